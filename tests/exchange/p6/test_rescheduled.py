"""After each kind of edit, a P6 file agrees with itself, and MPXJ schedules it to our dates."""

import shutil

import pytest

import pn_excel
from tests.exchange.test_sending_back import imported
from tests.support.books import run, succeeds
from tests.support.mpxj_p6_scheduler import rescheduled_finishes
from tests.support.p6_checker import amount, faults, tables_of
from tests.support.p6_edits import EDITS, edit
from tests.support.seeds import seeded, sized
from tests.together import generator, workbook

pytestmark = pytest.mark.slow


def mpxj_may_differ(task, links, options):
    """Whether MPXJ's scheduler has a rule of its own here. tests/README.md lists them.

    `links` pairs each relationship to the activity with its predecessor.
    """
    constraints = {task.get("cstr_type"), task.get("cstr_type2")} - {"", None}
    is_started = bool(task["act_start_date"])
    if is_started and (constraints or task.get("resume_date")):
        return True  # it ignores these once work has started
    if task.get("cstr_type2"):
        return True  # it ignores a secondary constraint
    if "CS_MEOA" in constraints and not links:
        return True  # it starts the work before the data date
    if is_started and links and options["sched_progress_override"] == "Y":
        return True  # it always retains the logic
    return any(_link_may_differ(*link, task, constraints, options) for link in links)


def _link_may_differ(link, predecessor, task, constraints, options):
    kind = link["pred_type"].removeprefix("PR_")
    lag = amount([link], "lag_hr_cnt")
    if kind in ("FF", "SF") and constraints and lag < 0:
        return True  # it lets the link overrule the constraint, and even the duration
    if kind == "SF":
        # It counts from the data date for started work, and from the start on another calendar.
        is_started = predecessor["act_start_date"] or task["act_start_date"]
        return bool(is_started or predecessor["clndr_id"] != task["clndr_id"])
    if kind == "SS" and predecessor["act_start_date"]:
        return options["sched_lag_early_start_flag"] == "N"  # it has no such option
    if predecessor["act_end_date"] and lag:
        # It adds an FF lag twice, and drops any lag to started work.
        return kind == "FF" or bool(task["act_start_date"])
    return False


def excused_ids(tables):
    """The activities that MPXJ has a rule of its own for, and all that follow them."""
    tasks = {task["task_id"]: task for task in tables["TASK"]}
    links = {key: [] for key in tasks}
    for link in tables["TASKPRED"]:
        if link["task_id"] in tasks and link["pred_task_id"] in tasks:
            links[link["task_id"]].append((link, tasks[link["pred_task_id"]]))
    options = tables["SCHEDOPTIONS"][0]
    excused = {key for key in tasks if mpxj_may_differ(tasks[key], links[key], options)}
    for _ in tasks:
        excused |= {
            key for key in tasks if any(link["pred_task_id"] in excused for link, _ in links[key])
        }
    return {tasks[key]["task_code"] for key in excused}


def edited_exports(plans):
    """Edit a copy of each workbook in each way, and export it as an .xer and as XML beside it."""
    for plan in plans:
        for kind in EDITS:
            book = plan.with_stem(f"{plan.stem} {kind}")
            shutil.copy(plan, book)
            if edit(book, kind):
                succeeds("export", book, "-o", book.with_suffix(".xer"))
                succeeds("export", book, "-o", book.with_suffix(".xml"), "--p6")
                assert not faults(tables_of(book.with_suffix(".xer"))), book.name
                yield book


def compared(books):
    """Each export, with the IDs of its open activities and of those that MPXJ dates otherwise."""
    files = [book.with_suffix(suffix) for book in books for suffix in (".xer", ".xml")]
    for file, finishes in zip(files, rescheduled_finishes(*files), strict=True):
        schedule = pn_excel.solve(pn_excel.read_plan(file.with_suffix(".xlsx")))
        differing = {
            key
            for key, finish in finishes.items()
            if schedule.working_minutes(key, schedule[key].early_finish, finish)
        }
        yield file, set(finishes), differing


def test_real_files_get_our_dates(data, tmp_path):
    workshops = data / "p6" / "ozbuild_workshops.xer"
    sources = [(workshops, "9033"), (workshops, "9045"), (data / "p6" / "airport.xer", None)]
    sources = sized(sources[:1], sources)
    plans = [
        imported(*source, tmp_path / f"{number}.xlsx") for number, source in enumerate(sources)
    ]
    books = list(edited_exports(plans))
    assert len(books) >= 5 * len(sources)
    for file, open_ids, differing in compared(books):
        assert open_ids and not differing, file.name


@pytest.mark.long
def test_generated_files_get_our_dates_but_for_mpxjs_own_rules(tmp_path):
    plans = []
    for seed in range(4):
        random = seeded(seed)
        plan = generator.new_plan(random)
        if plan.start and seed % 2:
            plan = generator.updated(plan, random)
        book, file = tmp_path / f"{seed}.xlsx", tmp_path / f"{seed}.xer"
        workbook.write(book, plan)
        if run("solve", book).code == 0:
            succeeds("export", book, "-o", file)
            assert not faults(tables_of(file)), seed
            plans.append(imported(file, None, book))

    judged = 0
    for file, open_ids, differing in compared(list(edited_exports(plans))):
        excused = excused_ids(tables_of(file.with_suffix(".xer")))
        assert not differing - excused, file.name
        judged += len(open_ids - excused)
    assert judged > 50
