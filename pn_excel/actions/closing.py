"""Close period: store the plan and its figures as reported. Also reopen, and take a history over.

A question goes to `confirm`, whose refusal raises PlanError. Nothing is written before that.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pn_excel.actions.comparing import compare_with_stored
from pn_excel.actions.history_sheet import history_sheet
from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, compute, run_inputs, run_plan, write_results
from pn_excel.actions.report_words import notes_taken_over
from pn_excel.actions.revision import restated_earned
from pn_excel.engine.history.figures import period_figures
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.history.month_ends import month_ends
from pn_excel.engine.history.succession import following, movement_of
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.solve import run_forward_pass
from pn_excel.engine.updates.matching import are_related, matched_ids, with_new_ids
from pn_excel.hosts import Host
from pn_excel.hosts.file import FileHost
from pn_excel.plan import NOWHERE, Place, Plan, PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.sheets.history.store import Store, read_store
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.actual_costs import read_actual_costs
from pn_excel.sheets.reading.workbook import Inputs, read_inputs
from pn_excel.sheets.results.baseline import baseline_page

Confirm = Callable[[str], bool]


class HistoryOutcome(NamedTuple):
    """A fresh schedule, and the closed periods that its workbook now has."""

    run: Run
    periods: Sequence[ClosedPeriod]


def close_period(host: Host, confirm: Confirm, progress: ProgressCallback) -> HistoryOutcome:
    """Close a period at the plan's data date, and recompute.

    If the last period has that date, `confirm` is asked whether to replace it.
    """
    inputs = read_inputs(host).using("physical_percent")
    run = run_inputs(inputs)
    with errors_in(run.language):
        actual_costs = read_actual_costs(inputs)
        store = _store_before(read_store(host), run, confirm)
        store = with_closed_period(store, run, actual_costs, confirm, progress)
        return _write_history(host, run, store)


def with_closed_period(
    store: Store,
    run: Run,
    actual_costs: Mapping[str, float],
    confirm: Confirm,
    progress: ProgressCallback,
) -> Store:
    """Copy a store with a period for `run`, whose data date is later than any of the store's."""
    revision = run.report.options.revision
    period = period_figures(len(store) + 1, run.schedule, actual_costs, revision)
    ends = month_ends(run.schedule, run.report.work_done, store.periods())
    period = replace(period, month_ends=ends)
    if store:
        period = replace(period, restated_earned=restated_earned(store, store.periods()[-1], run))
        period = _after_last_period(period, store, run, confirm, progress)
    return store.with_period(period, run.report.plan)


def history_pages_of(plans: Sequence[Plan], options: Options) -> list[Page]:
    """Close a period with each of these plans, and make the two sheets for a new workbook."""
    store = Store()
    for plan in plans:
        run = run_plan(plan, options)
        store = with_closed_period(store, run, {}, lambda _: True, lambda _done, _whole: None)
    return [history_sheet(run, store.periods()), store.page(run.report.say)]


def reopen_period(host: Host, confirm: Confirm) -> HistoryOutcome:
    """Forget the last closed period, if `confirm` agrees. The plan stays as it is.

    The period may be damaged, since this is the way to be rid of such a one.
    """
    run = compute(host)
    with errors_in(run.language):
        store = read_store(host)
        if not store:
            raise PlanError.of("history_empty")
        question = run.report.say(
            "Reopen period {number}? Its figures and its stored plan are deleted, and this cannot "
            "be undone. Today's plan stays as it is.",
            number=len(store),
        )
        if not confirm(question):
            raise PlanError.of("history_not_reopened", number=len(store))
        return _write_history(host, run, store.without_last())


def take_over_history(host: Host, earlier: Path, confirm: Confirm) -> HistoryOutcome:
    """Copy the closed periods of an `earlier` workbook of the same job, which is left as it is.

    A plan with no baseline gets that workbook's too, or its percentages would not follow on.
    """
    inputs = read_inputs(host)
    run = run_inputs(inputs)
    plan = inputs.plan
    with errors_in(run.language):
        store, earlier_plan = _read_earlier(earlier, run.language)
        pairs = matched_ids(earlier_plan, plan)
        if not are_related(earlier_plan, plan, pairs):
            raise PlanError.of("history_of_another_job", file=earlier.name)
        _check_not_before(store.periods()[-1], plan)
        question = run.report.say(
            "This plan has closed periods of its own. Replace them with those of {file}? "
            "This cannot be undone.",
            file=earlier.name,
        )
        if _has_own_periods(host) and not confirm(question):
            raise PlanError.of("history_exists")

        renames = {old_id: pairs.get(new_id, "") for old_id, new_id in store.renames.items()}
        store = replace(store, renames=renames)
        values = {"file": earlier.name, "count": len(store)}
        notes = [Problem("history_taken", NOWHERE, values, "note")]
        pages = []
        if earlier_plan.baseline and not plan.baseline:
            run = _run_with_baseline_of(with_new_ids(earlier_plan, plan, pairs), inputs)
            pages.append(baseline_page(run.report))
            notes.append(Problem("history_baseline_taken", NOWHERE, values, "note"))
        pages += notes_taken_over(host, run, earlier)
        run.add_problems(notes)
        return _write_history(host, run, store, pages)


def with_history_of(earlier: Path, workbook: bytes) -> tuple[bytes, list[Problem]]:
    """Let a workbook that is not yet saved take over a history. Also gives the notes on that."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "plan.xlsx")
        path.write_bytes(workbook)
        run, _ = take_over_history(FileHost(path), earlier, confirm=lambda _: False)
        notes = [problem for problem in run.schedule.problems if problem.key.startswith("history_")]
        return path.read_bytes(), notes


def _store_before(store: Store, run: Run, confirm: Confirm) -> Store:
    """Give the store that the plan's period is to follow: all of it, or all but the last period."""
    plan = run.report.plan
    if plan.data_date is None:
        raise PlanError.of("history_needs_data_date", _data_date_place(plan))
    if not store:
        return store
    last = store.periods()[-1]
    _check_not_before(last, plan)
    if day_of(plan.data_date) > last.day:
        return store
    values = {"number": last.number, "date": last.day}
    question = run.report.say(
        "Period {number} is already closed at {date}. Replace what was reported for it with the "
        "plan as it is now?",
        **values,
    )
    if not confirm(question):
        raise PlanError([Problem("history_already_closed", _data_date_place(plan), values)])
    return store.without_last()


def _check_not_before(last: ClosedPeriod, plan: Plan) -> None:
    """Raise PlanError if the plan's data date lies before that of the last closed period."""
    if plan.data_date and day_of(plan.data_date) < last.day:
        raise PlanError.of(
            "history_date_too_early",
            _data_date_place(plan),
            date=day_of(plan.data_date),
            number=last.number,
            closed=last.day,
        )


def _data_date_place(plan: Plan) -> Place:
    return plan.places.get("data_date", NOWHERE)


def _after_last_period(
    period: ClosedPeriod, store: Store, run: Run, confirm: Confirm, progress: ProgressCallback
) -> ClosedPeriod:
    """Tie a new period to the store's last. If that one's plan is damaged, the run is warned."""
    previous = store.periods()[-1]
    period = replace(period, renamed=dict(store.renames))
    try:
        previous_plan = store.plan(previous.number)
        compared = compare_with_stored(store, previous.number, run, progress)
    except PlanError as error:
        if error.problems[0].key != "compare_unrelated":
            run.add_problems(replace(problem, severity="warning") for problem in error.problems)
            return period
        _confirm_other_job(previous, run, confirm)
    else:
        period = replace(period, movement=movement_of(compared))
    pairs = matched_ids(previous_plan, run.report.plan, store.renames)
    return following(period, previous_plan, pairs)


def _confirm_other_job(previous: ClosedPeriod, run: Run, confirm: Confirm) -> None:
    """Ask before a workbook that was reused for another job adds to the old one's history."""
    question = run.report.say(
        "This plan has hardly an activity in common with period {number}. Add it to the same "
        "history all the same?",
        number=previous.number,
    )
    if not confirm(question):
        raise PlanError.of("history_unrelated", number=previous.number)


def _read_earlier(path: Path, language: str) -> tuple[Store, Plan]:
    """Read another workbook's periods and plan. An error says that it is in that file."""
    try:
        host = FileHost(path, None, language)
        inputs = read_inputs(host)
        run_forward_pass(inputs.plan, inputs.problems)  # a plan with errors may be read in part
        store = read_store(host)
        periods = store.periods()
    except PlanError as error:
        which_file = Problem("history_file_unreadable", values={"file": path.name})
        raise PlanError([which_file, *error.problems]) from None
    if not periods:
        raise PlanError.of("history_none_in_file", file=path.name)
    return store, inputs.plan


def _run_with_baseline_of(earlier_plan: Plan, inputs: Inputs) -> Run:
    return run_inputs(
        inputs,
        baseline=earlier_plan.baseline,
        baseline_costs=earlier_plan.baseline_costs,
        baseline_pauses=earlier_plan.baseline_pauses,
    )


def _has_own_periods(host: Host) -> bool:
    try:
        return bool(read_store(host))
    except PlanError:
        return True  # damaged ones, which this may well be meant to replace


def _write_history(
    host: Host, run: Run, store: Store, further_pages: Sequence[Page] = ()
) -> HistoryOutcome:
    """Write the store, History and the results. History ends before any damaged period."""
    periods = store.sound_periods()
    if len(periods) < len(store):
        run.add_problems([replace(store.damage_of(len(periods) + 1), severity="warning")])
    pages = [store.page(run.report.say), history_sheet(run, periods), *further_pages]
    write_results(host, run, pages)
    return HistoryOutcome(run, periods)
