"""The rows of the benchmark that time the other commands."""

import json
import os
import sys
from datetime import date
from pathlib import Path
from random import Random

from pn_excel.engine.levelling.budget import Budget
from pn_excel.engine.levelling.build import instance_of
from pn_excel.engine.levelling.multi_pass import MultiPass
from pn_excel.engine.solve import run_forward_pass
from tests.benchmarks.bench import HERE, PRODUCT, show
from tests.benchmarks.make_plan import network
from tests.benchmarks.plans import revised_plan, site_plan, write_plan
from tests.support.books import write_book
from tests.support.resource_sets import as_workbook, best_known, read_set, read_smoothing


def analyses(bench):
    """analyse and crash of 1,000 activities, and --help"""
    plan = write_plan(bench.folder / "costs.xlsx", *network(1_000, 1), costs=True)
    plain, *others = bench.median(
        *(bench.command(plan, verb) for verb in ("solve", "analyse", "crash"))
    )
    for verb, timing in zip(("analyse", "crash"), others, strict=True):
        show(
            f"1,000 activities, {verb}",
            timing,
            f"{timing.seconds / plain.seconds:.1f} times the time of solve",
        )
    show("pn-excel --help", bench.median([*PRODUCT, "--help"])[0])


def crews(bench):
    """20 trades over 200 locations, with Crews blank and under each rule"""
    rules = (None, "may wait", "wait least", "never wait")
    plans = [_trades_over_locations(bench.folder / f"{rule}.xlsx", rule) for rule in rules]
    plain, *others = bench.median(*map(bench.command, plans))
    show("20 trades over 200 locations, Crews blank", plain)
    for rule, timing in zip(rules[1:], others, strict=True):
        show(f"The same, {rule}", timing, f"{timing.seconds / plain.seconds:.2f} times as long")


def _trades_over_locations(path, rule):
    """Each trade follows the one before into each location, and takes 1 to 9 days there."""
    random = Random(1)
    rows = [["ID", "Duration", "Predecessors", "Crew", "Location"]]
    for location in range(200):
        for trade in range(20):
            before = f"T{trade - 1}L{location}" if trade else None
            days = random.randint(1, 9)
            rows.append([f"T{trade}L{location}", days, before, f"Trade {trade}", location])
    settings = {"Project start": date(2027, 3, 1), "Crews": rule}
    return write_book(path, settings=settings, Activities=rows)


def large_analyses(bench):
    """level of 5,000 activities, and risk of 1,000"""
    plan = site_plan(bench.folder / "site.xlsx", 5_000, resources=True)
    (timing,) = bench.median([*bench.command(plan, "level"), "--json"])
    found = json.loads(timing.out)
    overloads = sum(each["overloads"] for each in found["resources"])
    bounds = (
        found["duration"],
        found["levelling"]["lower_bound"],
        found["levelling"]["duration_before"],
    )
    show(
        "5,000 activities, level",
        timing,
        "{} days, at least {}, before {}".format(*bounds) + f", {overloads} overloads",
    )
    plan = site_plan(bench.folder / "site.xlsx", 1_000, calendars=3)
    for samples in (10_000, 50_000):
        (timing,) = bench.median([*bench.command(plan, "risk"), "--iterations", samples])
        show(f"1,000 on three calendars, risk by {samples:,}", timing)


def calendars(bench):
    """analyse and crash of 1,000 and 10,000 activities with calendars"""
    for count, verbs in ((2, ("solve", "analyse", "crash")), (1, ("crash",))):
        small, large = (
            site_plan(bench.folder / f"site{size}.xlsx", size, count) for size in (1_000, 10_000)
        )
        timings = bench.median(
            *(bench.command(plan, verb) for verb in verbs for plan in (small, large))
        )
        for verb, before, timing in zip(verbs, timings[::2], timings[1::2], strict=True):
            ratios = timing.seconds / timings[1].seconds, timing.seconds / before.seconds
            show(
                f"10,000, calendars: {count}, {verb}",
                timing,
                "{:.1f} times the first, {:.1f} times 1,000".format(*ratios),
            )


def _by_latest_finish(plan):
    """The duration from one pass by a priority rule, or None where that gets stuck."""
    instance = instance_of(run_forward_pass(plan))
    found = MultiPass(instance, Budget(10, lambda *_: None)).by_latest_finish()
    return found and round(instance.network.days(instance.finish(found)))


def levelling(bench):
    """the public sets for levelling, once each, since the answer does not vary"""
    folder, book = Path(os.environ["PN_EXCEL_DATA"]) / "levelling", bench.folder / "set.xlsx"
    for name, bounds in best_known(folder).items():
        plan = read_set(folder / name)
        timing = bench.once(
            [*bench.command(as_workbook(plan, book), "level"), "--json"], code=int(not bounds)
        )
        found = json.loads(timing.out)
        answer = (
            f"{found['duration']}, {found['levelling']['status']}"
            if bounds
            else found["problems"][0]["message"]
        )
        show(name, timing, f"known {bounds}, by rule {_by_latest_finish(plan)}, ours {answer[:60]}")
    for file in sorted(folder.rglob("*.dzn")):
        plan = read_smoothing(file)
        timing = bench.once(
            [*bench.command(as_workbook(plan, book), "level"), "--smooth", "--json"], code=0
        )
        peaks = json.loads(timing.out)["levelling"]["peaks"]
        show(
            file.name,
            timing,
            f"{sum(each.cost_per_day * peaks[each.name] for each in plan.resources)} smoothed",
        )


def hotel(bench):
    """a real P6 file: import against MPXJ, then risk, analyse and compare"""
    file = Path(os.environ["PN_EXCEL_DATA"]) / "p6" / "hotel.xer"
    importing = [*PRODUCT, "import", file, "--project", "2666", "-o", bench.output, "--force"]
    ours, theirs = bench.median(
        importing, [sys.executable, HERE / "mpxj_baseline.py", file, "2666"]
    )
    show("hotel.xer, MPXJ reading and scheduling", theirs)
    show(
        "hotel.xer, import and schedule", ours, f"{theirs.seconds / ours.seconds:.1f} times as fast"
    )
    plan = bench.output.rename(bench.folder / "hotel.xlsx")
    show("hotel, risk by 5,000", bench.solve(plan, "risk"))
    plain, timing = bench.median(bench.command(plan), bench.command(plan, "analyse"))
    show("hotel, analyse", timing, f"{timing.seconds / plain.seconds:.1f} times the time of solve")
    revised = revised_plan(plan, bench.folder / "revised.xlsx", 200)
    plain, timing = bench.median(
        bench.command(plan),
        [*PRODUCT, "compare", plan, revised, "-o", bench.folder / "why.xlsx", "--force"],
    )
    show(
        "hotel, compare 200 changes",
        timing,
        f"{timing.seconds / plain.seconds:.1f} times the time of solve",
    )
