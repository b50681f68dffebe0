"""From typed rows to a plan whose first schedule shows their dates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from pn_excel.cells.links import IdIndex
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.validate import validate_plan
from pn_excel.exchange.imported import Choices, Remarks, with_two_constraints
from pn_excel.exchange.tables.build import data_date
from pn_excel.exchange.tables.build.activities import Work, reaching_its_finish, work_of
from pn_excel.exchange.tables.build.calendars import calendars_of
from pn_excel.exchange.tables.build.crews import Finishes
from pn_excel.exchange.tables.build.data_date import DataDate
from pn_excel.exchange.tables.build.holding import starts_within_their_days, with_typed_starts_held
from pn_excel.exchange.tables.build.moments import is_exact_start, start_count
from pn_excel.exchange.tables.build.own_columns import OwnColumns, own_columns
from pn_excel.exchange.tables.build.suggestions import suggested_links
from pn_excel.exchange.tables.columns.corrections import adopts_suggested_links
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import LINK_ROLES
from pn_excel.exchange.tables.locate.titles import date_above, project_name
from pn_excel.exchange.tables.rows.read import TypedRows
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import NOWHERE, Plan, PlanError, Problem, Relation, limits
from pn_excel.plan.dates import day_of, earliest, is_on_later_day, next_monday
from pn_excel.plan.wbs import with_headings_applied
from pn_excel.sheets.input_records import shorthand_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import SUGGESTED_LINKS
from pn_excel.sheets.reading.activities import ActivityTable
from pn_excel.sheets.reading.workbook import plan_of


@dataclass(frozen=True)
class Built:
    """A valid plan, with what was assumed to make it."""

    plan: Plan
    settled: Sequence[Row]  # for each activity, its row with the dates that it should show
    own_columns: OwnColumns
    own_titles: Sequence[str]
    suggested: Sequence[Relation]
    problems: Sequence[Problem]


class _Problems(NamedTuple):
    about_headings: Sequence[Problem]  # links that a heading cannot take
    about_progress: Sequence[Problem]  # where the data date comes from


def build_plan(
    file: str, reading: Reading, typed: TypedRows, choices: Choices, say: Language
) -> Built:
    """Make the plan. Raises PlanError if it, or the rows, have errors."""
    remarks = Remarks()
    try:
        frame, all_work = _frame_and_work(reading, typed, say, remarks)
    except OverflowError:  # a finish was worked out from an absurd duration
        raise PlanError.of(
            "beyond_horizon", first=limits.FIRST_YEAR, last=limits.LAST_YEAR
        ) from None
    suggested = _suggested_links(typed, all_work, frame)
    is_adopted = bool(suggested) and adopts_suggested_links(choices.columns)
    has_stated_start = "start" in typed.other_sheets.settings.values
    plan = replace(
        frame,
        name=frame.name or _name_of(file, reading, typed),
        start=frame.start if has_stated_start else _start_of(reading, all_work, remarks),
        relations=suggested if is_adopted else typed.relations,
    )
    plan, problems = _with_typed_dates_shown(plan, all_work, reading, typed, say, remarks)

    incomplete = set(typed.incomplete)
    if problems.about_headings:
        incomplete.update(reading.roles.columns(*LINK_ROLES))
    own = own_columns(reading, typed.work, plan.activities, incomplete, say)
    offered = [] if is_adopted else suggested
    plan = _with_own_cells(plan, typed, own, offered, say, remarks)
    own_titles = [say(SUGGESTED_LINKS), *own.values] if offered else list(own.values)
    assumed = [*problems.about_headings, *problems.about_progress, *remarks.problems()]
    if offered:
        assumed.append(Problem("import_links_suggested", NOWHERE, {"count": len(offered)}, "note"))
    return Built(plan, [work.row for work in all_work], own, own_titles, suggested, assumed)


def _suggested_links(typed: TypedRows, all_work: Sequence[Work], frame: Plan) -> list[Relation]:
    """Give the links that the dates suggest, if the table has neither links nor arrows."""
    if typed.relations or "from_node" in typed.work[0].details:
        return []
    return suggested_links([work.row for work in all_work], Clocks(frame).project)


def _with_typed_dates_shown(
    plan: Plan,
    all_work: Sequence[Work],
    reading: Reading,
    typed: TypedRows,
    say: Language,
    remarks: Remarks,
) -> tuple[Plan, _Problems]:
    """Add the activities, with the durations, progress and constraints that show their dates."""
    late_starters = _may_start_late_in_the_day(all_work, plan.relations)
    all_work = [
        work if work.row.id in late_starters else _from_its_opening(work, remarks)
        for work in all_work
    ]
    plan, about_progress = _with_progress(plan, all_work, reading, say, remarks)
    plan, about_headings = _validated(plan, typed.problems)
    if late_starters:
        plan = _with_late_starters_fitted(plan, all_work, late_starters, remarks)
    plan = with_typed_starts_held(plan, {work.row.id: work.row for work in all_work}, remarks)
    return plan, _Problems(about_headings, about_progress)


def _frame_and_work(
    reading: Reading, typed: TypedRows, say: Language, remarks: Remarks
) -> tuple[Plan, list[Work]]:
    """Make a plan of all but the activities, and the work on that plan's clocks."""
    others = typed.other_sheets
    follow_duration = reading.fit.ends_day_after and not reading.timeline.is_numbered
    finishes = Finishes(
        follow_duration,
        are_day_after=follow_duration and _hand_over_on_their_finish(typed),
        are_sundays=reading.ends_on_sundays,
    )
    calendars, names = calendars_of(typed.work, reading, others, finishes, say, remarks)
    frame = plan_of(
        ActivityTable([], [], list(typed.headings), IdIndex(())), others.settings, calendars
    )
    first_typed = earliest(row.start or row.actual_start or row.finish for row in typed.work)
    frame = replace(
        frame,
        start=frame.start or (first_typed and day_of(first_typed)),
        baseline=others.baseline.dates,
        baseline_costs=others.baseline.costs,
        baseline_pauses=others.baseline.pauses,
        places={},
    )
    clocks = Clocks(frame)
    work = []
    for row in typed.work:
        calendar = names.get(row.id, "")
        work.append(work_of(row, calendar, clocks.named(calendar), finishes, remarks))
    return frame, work


def _hand_over_on_their_finish(typed: TypedRows) -> bool:
    """Whether most successors start on the very day of their predecessor's finish."""
    rows = {row.id: row for row in typed.work}
    gaps: Counter[int] = Counter()
    for relation in typed.relations:
        before, after = rows.get(relation.predecessor), rows.get(relation.successor)
        if before and before.finish and after and after.start and relation.type == "FS":
            gaps[after.start.toordinal() - before.finish.toordinal()] += 1
    return gaps[0] > gaps.total() / 2


def _name_of(file: str, reading: Reading, typed: TypedRows) -> str:
    """Name the project after the sheet's title, or its own summary row, or else the file."""
    summary = typed.project_row
    is_first_row = summary is not None and summary.place < typed.work[0].place
    by_summary = summary.name if summary and is_first_row else ""
    return project_name(reading.table) or by_summary or file.rpartition(".")[0] or file


def _start_of(reading: Reading, all_work: Sequence[Work], remarks: Remarks) -> date | None:
    """Give the earliest typed start, or one above the table. With none, the plan counts in days."""
    start = _first_typed_start(reading, all_work) or _first_constrained_day(all_work)
    if start:
        remarks.add("import_start_assumed", str(day_of(start)))
    elif any(work.activity.calendar for work in all_work):
        start = next_monday(date.today())  # day numbers cannot tell which is a Saturday
        remarks.add("import_start_for_calendars", str(start), "warning")
    return start


def _first_typed_start(reading: Reading, all_work: Sequence[Work]) -> date | None:
    """Find the first start in the rows, or if none is planned there, also above the table."""
    rows = [work.row for work in all_work]
    starts = [row.actual_start or row.start for row in rows]
    if not any(row.start for row in rows) and not reading.timeline.is_numbered:
        starts.append(date_above(reading.table, "start", reading.timeline.style))
    first = earliest(starts)
    # A time counts only if it was stated for the whole project.
    if first and any(row.is_dated for row in rows):
        return day_of(first)
    return first


def _first_constrained_day(all_work: Sequence[Work]) -> date | None:
    whens = (constraint.when for work in all_work for constraint in work.activity.constraints)
    return earliest(day_of(when) for when in whens if isinstance(when, date))


def _may_start_late_in_the_day(all_work: Sequence[Work], relations: Sequence[Relation]) -> set[str]:
    """Find the rows that a link may start after the opening of their day, as half days do."""
    has_part_days = any(
        work.clock.minutes(work.activity.duration) % work.clock.day for work in all_work
    )
    if not has_part_days:
        return set()
    successors = {relation.successor for relation in relations}
    return {
        row.id
        for activity, row, clock in all_work
        if row.id in successors
        and row.start
        and row.finish
        and not row.actual_start
        and not is_exact_start(clock, row.start)
        and _is_within_a_day(Work(activity, row, clock))
    }


def _is_within_a_day(work: Work) -> bool:
    """Whether a duration is as long as its dates, or less than two days shorter."""
    fitted = _from_its_opening(work, Remarks())
    clock = work.clock
    short = clock.minutes(fitted.activity.duration) - clock.minutes(work.activity.duration)
    return 0 <= short < 2 * clock.day


def _from_its_opening(work: Work, remarks: Remarks) -> Work:
    """Give work the duration with which it finishes as typed, if it starts as early as typed."""
    start = work.row.actual_start or work.row.start
    if start is None:
        return work
    return reaching_its_finish(work, start_count(work.clock, start), remarks)


def _with_late_starters_fitted(
    plan: Plan, all_work: Sequence[Work], ids: set[str], remarks: Remarks
) -> Plan:
    """Make these activities reach their finish from where their links start them."""
    starts = starts_within_their_days(plan, {work.row.id: work.row for work in all_work})
    activities = []
    for activity, work in zip(plan.activities, all_work, strict=True):
        current = work._replace(activity=activity)
        if activity.id in ids and activity.id in starts:
            current = reaching_its_finish(current, starts[activity.id], remarks)
        activities.append(current.activity)
    return replace(plan, activities=activities)


def _with_progress(
    plan: Plan, all_work: Sequence[Work], reading: Reading, say: Language, remarks: Remarks
) -> tuple[Plan, list[Problem]]:
    """Add the activities and a data date. Project's rules take actual dates in any order."""
    found = None
    if plan.start and not plan.data_date:
        found = data_date.implied_data_date(all_work, plan.start)
    if found is None:
        return replace(plan, activities=[work.activity for work in all_work]), []
    table = reading.table
    stated = date_above(table, "data_date", reading.timeline.style)
    today = day_of(stated) if stated else found.day
    for _, row, _ in all_work:
        last = row.actual_finish or row.actual_start
        if last and is_on_later_day(last, today):
            where = say("row {row}", row=table.rows[row.place] + 1)
            remarks.add("import_actuals_later", f"{row.label} ({day_of(last)}, {where})", "warning")
    plan = replace(
        plan,
        activities=[data_date.with_remainder(work, today).activity for work in all_work],
        data_date=today,
        rules="Microsoft Project",
        move_to_data_date=not data_date.is_behind(all_work, today),
    )
    return plan, [_about_data_date(found, today, is_stated=stated is not None)]


def _about_data_date(implied: DataDate, today: date, is_stated: bool) -> Problem:
    """Say where the data date comes from: above the table, or from the row that implies it."""
    row = implied.set_by
    values = {"date": today, "activity": row.label if row else ""}
    if is_stated or row is None:
        return Problem("import_data_date_stated", NOWHERE, values, "note")
    key = "import_data_date_next" if implied.is_next_start else "import_data_date_reached"
    return Problem(key, row.details["source"].place("name", "id"), values, "note")


def _validated(plan: Plan, reading_problems: Sequence[Problem]) -> tuple[Plan, list[Problem]]:
    """Apply the headings. A link that a heading cannot take is left out, with a warning."""
    plan, about_headings = with_headings_applied(plan)
    warnings = [replace(problem, severity="warning") for problem in about_headings]
    _, problems = validate_plan(plan, [*reading_problems, *warnings])
    if any(problem.severity == "error" for problem in problems):
        raise PlanError(problems)
    return plan, warnings


def _with_own_cells(
    plan: Plan,
    typed: TypedRows,
    own: OwnColumns,
    offered: Sequence[Relation],
    say: Language,
    remarks: Remarks,
) -> Plan:
    """Put the planner's own cells, and the links that are only suggested, beside each row."""
    title = say(SUGGESTED_LINKS)
    suggestions = {link.successor: {title: shorthand_text(link)} for link in offered}
    activities = []
    for activity, row in zip(plan.activities, typed.work, strict=True):
        cells = {**suggestions.get(activity.id, {}), **own.cells_of(row)}
        activities.append(
            with_two_constraints(replace(activity, source=None, own_cells=cells), remarks)
        )
    by_branch = {row.wbs: row for row in typed.heading_rows}
    headings = [
        replace(heading, own_cells=own.cells_of(by_branch[heading.wbs]))
        for heading in plan.headings
    ]
    return replace(plan, activities=activities, headings=headings)
