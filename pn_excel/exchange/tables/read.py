"""A workbook or text file that holds a table, as a Plan."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Protocol

from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.validate import all_problems
from pn_excel.exchange.imported import Choices, Imported, Remarks, Stored, TableRefused, with_two_constraints
from pn_excel.exchange.tables import selecting
from pn_excel.exchange.tables.accounting import OwnColumns, column_readings, what_is_left
from pn_excel.exchange.tables.activities import ActivityMaker, day_reached, lasting_to_its_finish, with_remaining
from pn_excel.exchange.tables.calendars import calendar_for, implied_calendar
from pn_excel.exchange.tables.doubts import doubts_about, start_above
from pn_excel.exchange.tables.finding import SourceColumn
from pn_excel.exchange.tables.holding import with_typed_dates_held
from pn_excel.exchange.tables.judging import Judged, best_sheet
from pn_excel.exchange.tables.lines import Line, LineReader
from pn_excel.exchange.tables.progress import data_date_of, is_behind
from pn_excel.exchange.tables.relations import ColumnLinks
from pn_excel.exchange.tables.roles import headers_of, is_suggested_links, role_named
from pn_excel.exchange.tables.sheets import OtherSheets
from pn_excel.exchange.tables.sources import TextFile
from pn_excel.exchange.tables.suggesting import suggested_links
from pn_excel.exchange.tables.weeks import SEVEN_DAYS
from pn_excel.plan import Activity, Constraint, Heading, Plan, PlanError, Problem, Relation
from pn_excel.plan.dates import day_of, earliest
from pn_excel.plan.wbs import with_headings_applied
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import SUGGESTED_LINKS
from pn_excel.sheets.reading.activities import Activities, details_of, heading_of
from pn_excel.sheets.reading.links import Ids
from pn_excel.sheets.reading.table import Header, Rows
from pn_excel.sheets.reading.text import folded
from pn_excel.sheets.reading.workbook import check_format, options_of, plan_of
from pn_excel.sheets.results.reading import Reading
from pn_excel.sheets.template import shorthand

# Recompute's own reader reads these. The rest are read more leniently.
_READ_STRICTLY = {
    *(
        "id",
        "name",
        "duration",
        "predecessors",
        "link_type",
        "min_lag",
        "max_lag",
        "interruptible",
        "from_node",
        "to_node",
    ),
    *("calendar", "constraint", "constraint_date", "second_constraint", "second_constraint_date"),
    *("cost", "crash_duration", "crash_cost_per_day"),
}


class Book(Cells, Protocol):
    @property
    def hidden_sheets(self) -> Collection[str]: ...


def read_table(book: Book, file: str, choices: Choices, say: Language, remarks: Remarks) -> Imported:
    check_format(book)
    titles = book.markers.planners_sheets
    wanted = [each for each in titles if each == choices.sheet] or [
        each for each in titles if folded(each) == folded(choices.sheet or "")
    ]
    if choices.sheet and not wanted:
        raise PlanError.of("import_no_such_sheet", text=choices.sheet, sheets=titles)
    others = OtherSheets(book)
    judged, rivals = best_sheet(
        [each for each in others.grids if not choices.sheet or each.name == wanted[0]],
        book.hidden_sheets,
        book.uses_1904,
        choices,
    )
    if judged is None:
        raise others.unreadable or PlanError.of("import_foreign", file=file)
    table = judged.table
    if isinstance(book, TextFile):
        book.check_shape(table)
    others.leave_out(table.grid.name, rivals)
    reader = _TableReader(judged, others, choices, say, remarks)
    try:
        if judged.missing:
            raise _lacking(judged, file, judged.missing)
        return reader.imported(file)
    except PlanError as error:
        raise TableRefused(error.problems, reader.reading(file)) from None


def _lacking(judged: Judged, file: str, missing: str) -> PlanError:
    table = judged.table
    place = table.place_of("A")
    return PlanError(
        [
            *(each for each in doubts_about(judged, ()) if each.severity == "error"),
            Problem(
                "import_lacks_name" if missing == "name" else "import_lacks_duration",
                place,
                {"file": file, "found": headers_of(table) or "–"},
            ),
        ]
    )


class _TableReader:
    def __init__(self, judged: Judged, others: OtherSheets, choices: Choices, say: Language, remarks: Remarks) -> None:
        self.judged, self.table, self.others, self.choices, self.say, self.remarks = (
            judged,
            judged.table,
            others,
            choices,
            say,
            remarks,
        )
        self.problems: list[Problem] = []
        columns = {each.role: each for each in reversed(self.table.columns) if each.role in _READ_STRICTLY}
        header = Header(
            self.table.header,
            {role: each.index for role, each in columns.items()},
            units={role: each.habits.unit for role, each in columns.items()},
        )
        self.rows = Rows(self.table.grid, header, others.uses_1904, self.problems)
        self.rows.date_order = lambda _: judged.style.order
        self.also_carried: set[SourceColumn] = set(self.table.with_role("status", "unique_id"))
        self.carried: Collection[SourceColumn] = ()
        self.suggested: list[Relation] = []
        self.adopts = any(
            is_suggested_links(header) and role_named(role) == "predecessors"
            for header, role in choices.columns.items()
        )

    def reading(self, file: str) -> Reading:
        order = self.judged.style.order if self.judged.style.doubt or self.choices.date_order else None
        columns = list(column_readings(self.table, self.carried))
        return Reading(
            file, self.table.grid.name, columns, self.others.readings(), order, bool(self.suggested), self.adopts
        )

    def imported(self, file: str) -> Imported:
        reader = LineReader(self.judged)
        every_line = list(reader)
        lines = selecting.named_lines(self.table, every_line)
        selecting.give_ids(self.judged, lines, self.remarks)
        links = ColumnLinks(self.judged, self.rows, lines)
        relations = [*links.relations(), *self.others.relations(lines, self.problems)]
        self.also_carried |= links.incomplete
        linked = {end for each in relations for end in (each.predecessor, each.successor)}
        lines = selecting.outlined(
            self.rows, self.table, selecting.with_phase_headings(reader, self.table, lines), relations, linked
        )
        work = [line for line in lines if line.entry.type != "summary"]
        self.problems += doubts_about(self.judged, work, reader.estimates)
        if not work:
            raise _lacking(self.judged, file, "duration")

        plan = self._typed_plan(lines, work, relations, file)
        if reader.has_day_numbers:
            plan = _with_first_days(plan, work, self.remarks)
        plan = self._checked(plan)
        plan = with_typed_dates_held(plan, {line.entry.id: line for line in work}, self.remarks)
        plan, own_titles = self._with_own_columns(plan, lines)
        left = [*what_is_left(self.table, every_line, lines), *self.others.what_is_left()]
        stored = {
            line.entry.id: Stored(None if line.actual_start else line.start and day_of(line.start), line.finish)
            for line in work
        }
        options = options_of(self.others.settings)
        return Imported(
            plan, stored, [*self.problems, *self.remarks.problems()], left, self.reading(file), own_titles, options
        )

    def _typed_plan(self, lines: Sequence[Line], work: Sequence[Line], relations: list[Relation], file: str) -> Plan:
        settings, calendars = self.others.settings, self.others.calendars
        dated = (
            any(line.is_dated or line.deadline for line in work)
            or "start" in settings.values
            or bool(self.table.with_role("constraint_date"))
        )
        reported = len(self.problems)
        details = [
            details_of(self.rows, line.entry.row, dated) | {"source": self.rows.source(line.entry.row)} for line in work
        ]
        headings = [
            heading_of(self.rows, line.entry, dated)
            if line.place is not None
            else Heading(line.entry.wbs, line.entry.name)
            for line in lines
            if line.entry.type == "summary"
        ]
        self._pass_over(reported)
        spare = ""
        if not self.others.has_calendars:
            usual = implied_calendar(
                work,
                self.judged.timing,
                [day for each in calendars for day in each.special_days],
                self.say,
                self.remarks,
            )
            is_always = self.judged.timing.week == SEVEN_DAYS and not usual.special_days
            calendars = (
                [usual]
                if is_always
                else [usual, replace(calendar_for(SEVEN_DAYS, self.say), name=self.say("Every day"))]
            )
            spare = "" if is_always else calendars[1].name
        frame = plan_of(Activities([], relations, headings, Ids(())), settings, calendars)
        self._check_calendars(frame, details)
        clocks = Clocks(
            replace(
                frame, start=frame.start or earliest(line.start or line.actual_start or line.finish for line in work)
            )
        )
        maker = ActivityMaker(clocks, self.judged.timing, bool(relations), spare, self.remarks)
        activities = [
            maker.activity(line, self._with_dated_constraints(line, fields))
            for line, fields in zip(work, details, strict=True)
        ]
        if not relations and not self.table.with_role("from_node"):
            self.suggested = suggested_links(work, clocks.project)
        used = {each.calendar for each in activities}
        plan = replace(
            frame,
            activities=activities,
            relations=self.suggested if self.adopts and self.suggested else relations,
            calendars=[each for each in frame.calendars if each.name != spare or spare in used],
            name=frame.name or file.rpartition(".")[0] or file,
            start=frame.start or self._start(work, activities),
            baseline=self.others.baseline,
            places={},
        )
        return self._with_data_date(plan, work, clocks)

    def _pass_over(self, reported: int) -> None:
        """A cell that only refines the schedule must not stop the import. Its column is carried over as it is."""
        for index, problem in enumerate(self.problems[reported:], reported):
            self.problems[index] = replace(
                problem, severity="warning" if problem.severity == "error" else problem.severity
            )
            self.also_carried |= {
                each for each in self.table.columns if each.letter == problem.place.cell.rstrip("0123456789")
            }

    def _check_calendars(self, frame: Plan, details: Sequence[dict[str, Any]]) -> None:
        known = {folded(each.name): each.name for each in frame.calendars}
        for fields in details:
            if fields["calendar"] and folded(fields["calendar"]) not in known:
                self.remarks.add("import_calendar_missing", fields["calendar"])
                self.also_carried.update(self.table.with_role("calendar"))
            fields["calendar"] = known.get(folded(fields["calendar"]), "")

    def _with_dated_constraints(self, line: Line, fields: dict[str, Any]) -> dict[str, Any]:
        dated = tuple(
            each for each in fields["constraints"] if each.when is not None or each.type == "as late as possible"
        )
        if dated != fields["constraints"]:
            self.remarks.add("import_constraint_dropped", line.entry.id)
            self.also_carried.update(self.table.with_role("constraint", "second_constraint"))
        return fields | {"constraints": dated}

    def _start(self, work: Sequence[Line], activities: Sequence[Activity]) -> date | None:
        limited = (each.when for activity in activities for each in activity.constraints if isinstance(each.when, date))
        start = (
            earliest(when for line in work for when in (line.actual_start or line.start,))
            or start_above(self.judged)
            or earliest(limited)
        )
        if start:
            self.remarks.add("import_start_assumed", str(day_of(start)))
        return start and day_of(start)

    def _with_data_date(self, plan: Plan, work: Sequence[Line], clocks: Clocks) -> Plan:
        """Project's rules take the actual dates as they come, in whatever order."""
        if plan.data_date:
            return plan
        timed = [(each, line, clocks.named(each.calendar)) for each, line in zip(plan.activities, work, strict=True)]
        timed = [(lasting_to_its_finish(each, line, clock, self.remarks), line, clock) for each, line, clock in timed]
        reached = {line: day for each, line, clock in timed if (day := day_reached(each, line, clock))}
        found = data_date_of(work, reached)
        if found is None:
            return plan
        place, values = (
            self.rows.source(found.set_by.entry.row).place("name", "id"),
            {"date": found.day, "activity": found.set_by.entry.label},
        )
        self.problems.append(
            Problem(
                "import_data_date_next" if found.is_next_start else "import_data_date_reached", place, values, "note"
            )
        )
        for line in work:
            if (last := line.actual_finish or line.actual_start) and last > found.day:
                self.remarks.add(
                    "import_actuals_later",
                    f"{line.entry.label} ({last}, {self.say('row {row}', row=line.entry.row + 1)})",
                    "warning",
                )
        return replace(
            plan,
            activities=[with_remaining(*each, found.day) for each in timed],
            data_date=found.day,
            rules="Microsoft Project",
            move_to_data_date=not is_behind(work, reached, found.day),
        )

    def _checked(self, plan: Plan) -> Plan:
        """With its headings applied. A link that a heading cannot take is left out, and said."""
        plan, about_headings = with_headings_applied(plan)
        if any(each.severity == "error" for each in about_headings):
            self.also_carried.update(self.table.with_role("predecessors", "successors"))
        self.problems += (replace(each, severity="warning") for each in about_headings)
        _, problems = all_problems(plan, self.problems)
        if any(each.severity == "error" for each in problems):
            raise PlanError(problems)
        return plan

    def _with_own_columns(self, plan: Plan, lines: Sequence[Line]) -> tuple[Plan, list[str]]:
        by_id = {line.entry.id: line for line in lines}
        self._carry_what_is_not_shown(plan, by_id)
        own = OwnColumns(self.table, self.also_carried, self.say)
        self.carried, title = own.carried, self.say(SUGGESTED_LINKS)
        offered = {} if self.adopts else {each.successor: {title: shorthand(each)} for each in self.suggested}
        if offered:
            self.problems.append(Problem("import_links_suggested", values={"count": len(offered)}, severity="note"))
        activities = [
            with_two_constraints(
                replace(each, source=None, _own={**offered.get(each.id, {}), **own.of(by_id[each.id])}), self.remarks
            )
            for each in plan.activities
        ]
        by_branch = {line.entry.wbs: line for line in lines if line.entry.type == "summary"}
        headings = [replace(each, own=own.of(by_branch[each.wbs])) for each in plan.headings]
        return replace(plan, activities=activities, headings=headings), [title] * bool(offered) + own.titles

    def _carry_what_is_not_shown(self, plan: Plan, lines: dict[str, Line]) -> None:
        """A column that was read is carried over too, if the plan does not hold all that it says."""
        roles = set()
        for each in plan.activities:
            line = lines[each.id]
            self.also_carried.update(line.unread)
            roles |= {"duration"} if line.duration not in (None, each.duration) else set()
            roles |= (
                {"percent_complete"}
                if line.percent not in (None, 0, 100 * bool(each.actual_finish), each.percent_complete)
                else set()
            )
            roles |= {"remaining"} if line.remaining not in (None, 0, each.remaining, each.duration) else set()
            roles |= {"wbs"} if line.entry.code and line.entry.code[-1] not in (each.id, *each.wbs) else set()
        if self.table.with_role("actual_start", "actual_finish"):
            roles |= {"planned_start", "planned_finish"}
        if self.table.with_role("outline_level", "wbs"):
            roles |= {"heading"}
        self.also_carried.update(self.table.with_role(*roles, "type"))


def _with_first_days(plan: Plan, work: Sequence[Line], remarks: Remarks) -> Plan:
    def held(activity: Activity, line: Line) -> Activity:
        if not line.first_day:
            return activity
        remarks.add("import_starts_held", activity.id)
        return replace(
            activity, constraints=(Constraint("start no earlier than", line.first_day), *activity.constraints)
        )

    return replace(plan, start=None, activities=list(map(held, plan.activities, work)))
