"""The look-ahead: the next few weeks at day scale, with what is late and what each waits for."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Row, Value
from pn_excel.sheets.results.bars import BarChart
from pn_excel.sheets.results.colouring import Colouring
from pn_excel.sheets.results.columns import OWN_PREFIX, Columns, Fields
from pn_excel.sheets.results.report import DAYS, Field, Report, finish_page, rounded
from pn_excel.sheets.results.schedule import add_chart_table
from pn_excel.sheets.results.timeline import window_timeline

_DAYS_PER_WEEK = 7
_MOST_PREDECESSORS_NAMED = 3
_HEADING_LEVELS_NAMED = 2
# Work with no open predecessor is free to start if it does so this soon after the first day.
_FREE_TO_START_WITHIN = timedelta(days=3)

_DAYS_WIDTH = 6
_WAITS_WIDTH = 40
_PREDECESSOR_NAME_WIDTH = 34
_MESSAGE_HEIGHT = 24
_LATE = DAYS.but(bold=True, colour=look.CRITICAL)


class Outlook(NamedTuple):
    """One activity in the look-ahead. `days_late` is against the baseline or the data date."""

    activity: ScheduledActivity
    days_late: float
    waits_for: Sequence[ScheduledActivity]


@dataclass
class Lookahead:
    """The weeks from `first` on, and the outlook of each activity in them, by its ID."""

    first: date
    weeks: int
    outlooks: dict[str, Outlook]
    choice: str = ""  # which work it is limited to, if any, such as "Trade: Steel"

    @property
    def last(self) -> date:
        """The last day of the last week."""
        return self.first + timedelta(_DAYS_PER_WEEK * self.weeks - 1)


def outlooks(schedule: Schedule, first: date, weeks: int) -> dict[str, Outlook]:
    """Find open work that starts before these weeks end, or was due to start before they begin."""
    drivers = _open_drivers(schedule)
    by_id = {}
    for activity in schedule.activities:
        if activity.status == "complete" or activity.activity.type == "level of effort":
            continue
        if _is_due(activity, first, weeks):
            days_late = _days_late(activity, schedule, first)
            by_id[activity.id] = Outlook(activity, days_late, drivers[activity.id])
    return by_id


def _open_drivers(schedule: Schedule) -> defaultdict[str, list[ScheduledActivity]]:
    """Find, by ID, the driving predecessors whose linked start or finish is still to come."""
    drivers = defaultdict(list)
    for link in schedule.relations:
        if not link.driving:
            continue
        predecessor = schedule[link.relation.predecessor]
        if link.relation.type.startswith("F"):
            is_open = predecessor.status != "complete"
        else:
            is_open = predecessor.status == "not started"
        if is_open:
            drivers[link.relation.successor].append(predecessor)
    return drivers


def _is_due(activity: ScheduledActivity, first: date, weeks: int) -> bool:
    baseline = activity.baseline
    if baseline and baseline.start and baseline.start.date() < first:
        return True
    start = activity.early_start
    return start is not None and start.date() < first + timedelta(weeks=weeks)


def _days_late(activity: ScheduledActivity, schedule: Schedule, today: date) -> float:
    """The greater of the working days by which work is overdue, and its slip from the baseline."""
    overdue = 0
    resumes = activity.resumes or activity.early_start
    if resumes:
        days = range(resumes.toordinal(), today.toordinal())
        overdue = sum(not schedule.is_day_off(day) for day in days)
    if activity.baseline:
        return max(overdue, activity.ef - activity.baseline.ef)
    return overdue


def lookahead_page(report: Report, schedule: Schedule, lookahead: Lookahead) -> Page:
    """Make the Look-ahead sheet."""
    say = report.say
    fields, lines, colouring = lookahead_table(report, schedule, lookahead)
    window = window_timeline(lookahead.first, _DAYS_PER_WEEK * lookahead.weeks, say)
    chart = BarChart(report, lines, len(fields), floats=False, window=window, colouring=colouring)
    page = report.new_page(
        "lookahead", say("Look-ahead"), heading=lookahead_title(report, lookahead)
    )
    add_chart_table(page, report, fields, fields.keys(), lines, chart)
    if not lines:
        message = say("No open work lies in these weeks.")
        page.rows.append(Row([message], [look.SUBTITLE], _MESSAGE_HEIGHT))
    page.one_page = True
    return finish_page(page)


def lookahead_title(report: Report, lookahead: Lookahead) -> str:
    """Name a look-ahead by its dates, and by what was chosen if it shows only some work."""
    title = report.say("Look-ahead, {first} to {last}", first=lookahead.first, last=lookahead.last)
    if lookahead.choice:
        return f"{title} ({lookahead.choice})"
    return title


class LookaheadTable(NamedTuple):
    """The columns and the rows of a look-ahead, and the colours of its bars."""

    fields: Fields
    lines: list[OutlineRow]
    colouring: Colouring | None


def lookahead_table(report: Report, schedule: Schedule, lookahead: Lookahead) -> LookaheadTable:
    """Make the columns and the rows, for the sheet or the PDF.

    `report` must be the client's, since a look-ahead is pinned up on site for anyone to read.
    """
    columns = Columns(report, floats=False)
    activities = [outlook.activity for outlook in lookahead.outlooks.values()]
    lines = columns.lines(replace(schedule, activities=activities), _nearest_heading(schedule))
    columns.fit_names(lines)
    return LookaheadTable(_fields(report.say, columns.fields, lookahead), lines, columns.colouring)


def _nearest_heading(schedule: Schedule) -> Callable[[ScheduledActivity], tuple[str, ...]]:
    """Make a grouping with one heading for each branch. A deep outline would fill the page."""
    names = {heading.wbs: heading.name for heading in schedule.plan.headings}

    def group_path(activity: ScheduledActivity) -> tuple[str, ...]:
        wbs = activity.activity.wbs
        if not wbs:
            return ()
        titles = []
        for depth, code in enumerate(wbs, 1):
            _, _, last_part = code.rpartition(" / ")
            titles.append(names.get(wbs[:depth]) or last_part)
        return (" / ".join(titles[-_HEADING_LEVELS_NAMED:]),)

    return group_path


def _fields(say: Language, schedule_fields: Fields, lookahead: Lookahead) -> Fields:
    def days_late(line: OutlineRow) -> Value:
        return rounded(lookahead.outlooks[line.item.id].days_late) or None

    waits_for = partial(_waits_for, say, lookahead)
    activity_fields = {
        "Early start": schedule_fields["Early start"]._replace(title=say("Start")),
        "Early finish": schedule_fields["Early finish"]._replace(title=say("Finish")),
        "Remaining": Field(
            say("Days left"), _DAYS_WIDTH, DAYS, lambda line: rounded(line.item.remaining)
        ),
        "Late": Field(say("Days late"), _DAYS_WIDTH, _LATE, days_late),
        "Waits": Field(say("Waits for"), _WAITS_WIDTH, look.PROSE, waits_for),
    }
    fields = {"ID": schedule_fields["ID"], "Name": schedule_fields["Name"]}
    fields |= {key: _blank_for_headings(field) for key, field in activity_fields.items()}
    fields |= {key: field for key, field in schedule_fields.items() if key.startswith(OWN_PREFIX)}
    return fields


def _blank_for_headings(field: Field) -> Field:
    def cell(line: OutlineRow) -> Value:
        if line.members:
            return None
        return field.value(line)

    return field._replace(value=cell)


def _waits_for(say: Language, lookahead: Lookahead, line: OutlineRow) -> str:
    """Name the predecessors that hold an activity back, or say why there are none."""
    activity = line.item
    predecessors = _predecessor_texts(say, lookahead.outlooks[activity.id])
    if predecessors:
        listed = "; ".join(predecessors[:_MOST_PREDECESSORS_NAMED])
        unlisted = len(predecessors) - _MOST_PREDECESSORS_NAMED
        if unlisted > 0:
            return say("{listed:whole} and {count} more", listed=listed, count=unlisted)
        return listed
    if activity.status == "in progress":
        return say("Under way")
    start = activity.early_start
    if start and start.date() > lookahead.first + _FREE_TO_START_WITHIN:
        return say("A set date or a lag")
    return say("Free to start")


def _predecessor_texts(say: Language, outlook: Outlook) -> list[str]:
    """Describe each predecessor once, by its name, its ID and the day on which it finishes."""
    texts = {}
    for predecessor in outlook.waits_for:
        if predecessor.early_finish:
            name = look.shorten_to_fit(predecessor.name or predecessor.id, _PREDECESSOR_NAME_WIDTH)
            finish = say.full_date(last_day(predecessor.early_finish))
            texts[predecessor.id] = f"{name} ({predecessor.id}, {finish})"
    return list(texts.values())
