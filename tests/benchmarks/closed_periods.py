"""The row of the benchmark that weighs sixty closed periods of 2,000 activities."""

import random
import resource
import shutil
import statistics
from dataclasses import replace
from datetime import date, datetime, time

from pn_excel import Activity, Plan, Relation, solve
from pn_excel.actions.closing import history_pages_of
from pn_excel.actions.history_sheet import history_sheet
from pn_excel.actions.recompute import compute
from pn_excel.engine.updates.baseline import with_baseline
from pn_excel.hosts.file import FileHost, new_workbook
from pn_excel.plan import Heading
from pn_excel.sheets.history.store import read_store
from pn_excel.sheets.options import Options
from pn_excel.sheets.results.baseline import baseline_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.template import input_pages
from tests.benchmarks.bench import PRODUCT
from tests.benchmarks.excel_requests import generated
from tests.benchmarks.make_plan import network
from tests.support import tools
from tests.support.excel_counts import counted
from tests.support.office import running_office

SIZE = 2_000
PERIODS = 60
PAIRS = 11  # of runs, since the difference is a few hundredths of a second
PER_BRANCH = 20  # activities, of which the last is a milestone
RETYPED_SHARE = 0.05  # of the durations, in each period


def first_plan(rng):
    """The usual network with a WBS, costs, a baseline, and names that compress like real ones."""
    words = ["".join(rng.choices("aeioubcdfglmnprst", k=rng.randint(4, 9))) for _ in range(400)]
    durations, links = network(SIZE, 1)
    activities = [
        Activity(
            f"A{index}",
            days if (index + 1) % PER_BRANCH else 0,
            " ".join(rng.choices(words, k=5)),
            wbs=(str(index // PER_BRANCH + 1),),
            cost=rng.randrange(100_000),
        )
        for index, days in enumerate(durations)
    ]
    relations = [Relation(f"A{a}", f"A{b}", kind, lag) for a, b, kind, lag, _ in links]
    branches = dict.fromkeys(activity.wbs for activity in activities)
    headings = [Heading(wbs, " ".join(rng.choices(words, k=3))) for wbs in branches]
    plan = Plan(activities, relations, start=date(2027, 1, 4), headings=headings)
    return with_baseline(plan, solve(plan))


def updates():
    """Yield a plan for each period, with the progress that was due and some durations retyped."""
    rng = random.Random(1)
    plan = first_plan(rng)
    first = solve(plan)
    for number in range(PERIODS):
        data_date = first.date_after(1 + first.duration * number / PERIODS)
        now = datetime.combine(data_date, time())
        activities = []
        for activity in plan.activities:
            due = first[activity.id]
            if due.early_finish < now:
                dates = {"actual_start": due.early_start, "actual_finish": due.early_finish}
                activity = replace(activity, **dates)
            elif activity.duration and rng.random() < RETYPED_SHARE:
                activity = replace(activity, duration=rng.randint(1, 20))
            activities.append(activity)
        plan = replace(plan, activities=activities, data_date=data_date)
        yield plan


def write_workbooks(folder):
    """Write the last update with its history, and without."""
    plans = list(updates())
    options = Options()
    pages = input_pages(plans[-1], options, inline=True)
    pages.append(baseline_page(Report(plans[-1], options, datetime.now())))
    without = folder / "no_history.xlsx"
    without.write_bytes(new_workbook(pages))
    with_history = shutil.copy(without, folder / "history.xlsx")
    FileHost(with_history).write(history_pages_of(plans, options), {})
    return with_history, without


def processor_seconds(bench, plan):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    bench.once([*bench.command(plan), "--force"])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare_files(bench, label, plans):
    for plan in plans:
        bench.once([*PRODUCT, "solve", plan])
    pairs = [[processor_seconds(bench, plan) for plan in plans] for _ in range(PAIRS)]
    ratio = statistics.median(first / second for first, second in pairs)
    seconds = statistics.median(second for _, second in pairs)
    added = (plans[0].stat().st_size - plans[1].stat().st_size) / 2**20
    print(f"{label}: {added:.2f} MB more, and {ratio:.3f} times the {seconds:.2f} s", flush=True)


def compare_clicks(office, with_history):
    """Count what these periods add to a click. Their workbook's plan plays no part in that."""
    from tests.support.desk import Desk

    without = generated(with_history.with_name("small.xlsx"), bars=False, size=20)
    small = shutil.copy(without, with_history.with_name("small_history.xlsx"))
    store = read_store(FileHost(with_history))
    run = compute(FileHost(with_history))
    FileHost(small).write([store.page(run.say), history_sheet(run, store.periods())], {})
    desk = Desk(office)
    for plan in (small, without):
        desk.open(plan)
        with counted() as counts:
            desk.click("recompute")
        assert desk.app.alerts == []
        print(f"A click in {plan.name}: {counts.total:,} in all, {counts}", flush=True)
        desk.close()


def history(bench):
    """what sixty closed periods of 2,000 activities add to the file, and to Recompute"""
    plans = write_workbooks(bench.folder)
    compare_files(bench, "As we save it", plans)
    tools.is_whole_suite = True  # or LibreOffice would not be looked for
    with running_office() as office:
        for plan in plans:
            office.resave(plan)  # which, like Excel, moves all text to the shared strings
        compare_files(bench, "As LibreOffice saves it", plans)
        compare_clicks(office, plans[0])
