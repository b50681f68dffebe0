"""The Comparison sheet: why the finish moved between two versions of a plan."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.updates.findings import BridgeStep, Change, PlanComparison, Slip
from pn_excel.plan.dates import day_of
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.page import Area, Chart, Page, Row, Series, Style, Value
from pn_excel.sheets.results.changes import SIGNED, ChangeWording
from pn_excel.sheets.results.chart_data import DataColumn, add_chart_data, add_chart_room
from pn_excel.sheets.results.report import (
    ROW_HEIGHT,
    VERDICT,
    Field,
    Report,
    add_prose,
    add_section,
    add_table,
    finish_page,
    set_subtitle,
)

_NAME_WIDTH = 54
_MIDDLE_WIDTH = 16
_MIDDLE_COLUMNS = 4
_DAYS_WIDTH = 10
_INDENT_WIDTH = 2
_VERDICT_HEIGHT = 36
_WATERFALL_ROWS = 8
_WATERFALL_GAP = 60  # between its bars, in percent of one

_MOST_UNDER_CAUSE = 4
_MOST_FLAGGED = 12
_MOST_MILESTONES = 40
_LEAST_NOTICEABLE_DAYS = 0.005

_CAUSE_PHRASES = {
    "progress": Text("progress"),
    "scope": Text("work added or removed"),
    "logic": Text("changed logic"),
    "durations": Text("changed durations"),
    "calendars": Text("changed calendars"),
    "constraints": Text("changed constraints"),
    "settings": Text("changed settings"),
}
# The kinds of change that concern resources. Their cause is "constraints".
_RESOURCE_KINDS = {
    "levelling",
    "handover added",
    "handover removed",
    "resource limits",
    "resources",
}
_SLIP_TEXTS = {
    "complete": Text("Finished {now}, against {was}"),
    "in progress": Text("Under way. It was due to finish {was}"),
    "not started": Text("Not started. It was due to start {start}"),
}


class Contribution(NamedTuple):
    """What changed, how, and by how many days that moved the finish."""

    subject: str
    description: str
    days: float


class _WaterfallBar(NamedTuple):
    """A bar that floats between two numbers of days."""

    label: str
    colour: str
    low: float
    high: float

    @property
    def gap(self) -> float:
        """The distance from zero to the nearer end, with its sign, or 0 if the bar crosses zero."""
        return max(0, self.low) + min(0, self.high)

    @property
    def above_zero(self) -> float:
        """The length of the part that lies above zero."""
        return max(0, self.high) - max(0, self.low)

    @property
    def below_zero(self) -> float:
        """The length of the part that lies below zero, as a negative number."""
        return min(0, self.low) - min(0, self.high)


def comparison_page(report: Report, compared: PlanComparison, files: Sequence[str]) -> Page:
    """Make the Comparison sheet. `files` are the names of the old version and the new."""
    say = report.say
    words = ChangeWording(say, compared)
    widths = (_NAME_WIDTH, *[_MIDDLE_WIDTH] * _MIDDLE_COLUMNS, _DAYS_WIDTH)
    page = report.new_page("comparison", say("Comparison"), widths)
    old_file, new_file = files
    old_version = version_line(report, old_file, compared.old)
    new_version = version_line(report, new_file, compared.new)
    set_subtitle(page, f"{old_version}   →   {new_version}")
    add_prose(page, comparison_verdict(say, compared), VERDICT)
    page.rows[-1].height = _VERDICT_HEIGHT
    for problem in compared.problems:
        add_prose(page, say.message(problem), look.SUBTITLE.but(colour=look.CRITICAL))

    waterfall = None
    if _noticeable_steps(compared):
        waterfall = add_chart_room(page, _WATERFALL_ROWS)
    if compared.changes:
        _add_causes(page, report, compared, words)
        add_section(page, say("Critical path"))
        for sentence in _critical_path_sentences(say, compared):
            add_prose(page, sentence, look.SUBTITLE.but(colour=look.DONE))
        _add_milestones(page, report, compared)
        _add_flagged(page, say, compared, words)
    finish_page(page)
    if waterfall:
        _add_waterfall(page, waterfall, say, _waterfall_bars(say, compared, words))
    return page


def version_line(report: Report, name: str, schedule: Schedule) -> str:
    """Describe one version of the plan by its name, its finish and any data date."""
    finish = _without_time(report.project_finish(schedule))
    line = report.say("{file}: finish {finish}", file=name, finish=finish)
    if schedule.plan.data_date:
        line += report.say(", data date {date}", date=day_of(schedule.plan.data_date))
    return line


def comparison_verdict(say: Language, compared: PlanComparison) -> str:
    """Say in one sentence how far the finish moved, and how much of that each cause explains."""
    if not compared.changes:
        return say("The two plans are the same.")
    delays_first = sorted(_noticeable_steps(compared), key=lambda step: step.days < 0)
    if not delays_first:
        return say("The finish has not moved. Changes: {count}.", count=len(compared.changes))
    parts = [_step_phrase(say, compared, step) for step in delays_first]
    moved = compared.finish_moved
    if not _is_noticeable(moved):
        text = Text("The finish has not moved: {parts:whole}.")
    elif moved > 0:
        text = Text("The finish is {days:days} later: {parts:whole}.")
    else:
        text = Text("The finish is {days:days} earlier: {parts:whole}.")
    return say(text, days=abs(moved), parts=say(", ").join(parts))


def _step_phrase(say: Language, compared: PlanComparison, step: BridgeStep) -> str:
    cause = say(_cause_phrase(compared, step.cause))
    days = float(abs(step.days))
    if step.days > 0:
        return say("{days} from {cause}", days=days, cause=cause)
    return say("{days} won back by {cause}", days=days, cause=cause)


def _cause_phrase(compared: PlanComparison, cause: str) -> Text:
    """Name a cause within a sentence, mentioning crews and levelling where they are part of it."""
    changes = [change for change in compared.changes if change.cause == cause]
    if changes and all(map(_concerns_crews, changes)):
        return Text("changed crews") if cause == "logic" else Text("the Crews setting")
    if cause == "logic" and any(map(_concerns_crews, changes)):
        return Text("changed logic and crews")
    if cause == "constraints":
        kinds = {change.kind for change in changes}
        if kinds and kinds <= _RESOURCE_KINDS:
            return Text("resources and levelling")
        if "levelling" in kinds:
            return Text("changed constraints and levelling")
    return _CAUSE_PHRASES[cause]


def _concerns_crews(change: Change) -> bool:
    if change.kind == "setting":
        return change.id == "crews"
    return change.kind in ("crew", "crew order")


def main_contributions(
    report: Report, compared: PlanComparison, words: ChangeWording, step: BridgeStep
) -> list[Contribution]:
    """List the few changes under one cause that moved the finish most, the largest first."""
    if step.cause == "progress":
        contributions = [_slip_contribution(report, slip) for slip in compared.slips]
    else:
        contributions = [
            Contribution(words.subject(change), words.description(change), change.effect or 0)
            for change in compared.changes
            if change.cause == step.cause
        ]
    noticeable = [part for part in contributions if _is_noticeable(part.days)]
    noticeable.sort(key=lambda part: -abs(part.days))
    return noticeable[:_MOST_UNDER_CAUSE]


def _slip_contribution(report: Report, slip: Slip) -> Contribution:
    new = slip.activity
    old = slip.due
    description = report.say(
        _SLIP_TEXTS[new.status],
        now=_without_time(report.early_finish(new)),
        was=_without_time(report.early_finish(old)),
        start=_without_time(report.early_start(old)),
    )
    return Contribution(new.activity.label, description, slip.days)


def _without_time(when: Value) -> Value:
    if isinstance(when, date):
        return day_of(when)
    return when


def _is_noticeable(days: float) -> bool:
    return abs(days) >= _LEAST_NOTICEABLE_DAYS


def _noticeable_steps(compared: PlanComparison) -> list[BridgeStep]:
    return [step for step in compared.steps if _is_noticeable(step.days)]


def _add_row(
    page: Page, name: str, text: str, days: Value, style: Style, days_style: Style
) -> None:
    """Add a row with a name, a text across the middle columns, and days."""
    line_count = max(
        look.lines_needed(name, _NAME_WIDTH - _INDENT_WIDTH),
        look.lines_needed(text, _MIDDLE_WIDTH * _MIDDLE_COLUMNS),
    )
    row = len(page.rows)
    page.merged.append(Area(row, 1, row, _MIDDLE_COLUMNS))
    values = [name, text, *[None] * (_MIDDLE_COLUMNS - 1), days]
    styles = [style, *[style.but(indent=0)] * _MIDDLE_COLUMNS, days_style]
    page.rows.append(Row(values, styles, max(ROW_HEIGHT, look.row_height_for(line_count))))


def _add_causes(page: Page, report: Report, compared: PlanComparison, words: ChangeWording) -> None:
    say = report.say
    cause_style = look.PROSE.but(bold=True, fill=look.PALE)
    cause_days_style = SIGNED.but(bold=True, fill=look.PALE)
    part_style = look.PROSE.but(indent=1)
    _add_row(page, say("Cause"), say("Change"), say("Days"), look.HEADER_LEFT, look.HEADER)
    for step in compared.steps:
        count = sum(change.cause == step.cause for change in compared.changes)
        if not count:
            continue
        if step.counted_with:
            text = say(
                "Counted with {cause}, since the plan cannot be scheduled with this change alone",
                cause=words.causes[step.counted_with],
            )
        else:
            text = say("Changes: {count}", count=count)
        _add_row(page, words.causes[step.cause], text, step.days, cause_style, cause_days_style)
        for part in main_contributions(report, compared, words, step):
            _add_row(page, part.subject, part.description, part.days, part_style, SIGNED)
    explanation = say(
        "The causes are in working days, and add up to the change in the finish. The "
        "changes under a cause may not add up to it, since work on parallel paths overlaps."
    )
    add_prose(page, explanation)


def _critical_path_sentences(say: Language, compared: PlanComparison) -> Iterator[str]:
    """Say which open work has joined the critical path, and which has left it."""
    new = compared.new
    still_open = {activity.id for activity in new.activities if activity.status != "complete"}
    joined = _labels_on_path(new, still_open - set(compared.old.critical_path))
    left = _labels_on_path(compared.old, still_open - set(new.critical_path))
    if joined:
        yield say("It now runs through {activities}.", activities=joined)
    if left:
        yield say("It no longer runs through {activities}.", activities=left)
    if joined or left:
        return
    if new.critical_path:
        yield say("It runs through the same open work as before.")
    else:
        yield say("All work is finished.")


def _labels_on_path(schedule: Schedule, wanted_ids: set[str]) -> list[str]:
    return [
        schedule[activity_id].activity.label
        for activity_id in schedule.critical_path
        if activity_id in wanted_ids
    ]


def _add_milestones(page: Page, report: Report, compared: PlanComparison) -> None:
    """List the milestones that moved or are still open. Of too many, those that moved most."""
    days_moved = compared.milestone_moves
    milestones = [compared.new[activity_id] for activity_id in days_moved]
    listed = [
        milestone
        for milestone in milestones
        if _is_noticeable(days_moved[milestone.id]) or milestone.status != "complete"
    ]
    if not listed:
        return
    listed.sort(key=lambda milestone: -abs(days_moved[milestone.id]))
    by_date = sorted(listed[:_MOST_MILESTONES], key=attrgetter("ef"))
    add_section(page, report.say("Milestones"))
    add_table(page, _milestone_fields(report, compared), by_date)


def _milestone_fields(report: Report, compared: PlanComparison) -> list[Field]:
    say = report.say

    def critical(milestone: ScheduledActivity) -> Value:
        return report.yes_or_blank(milestone.id in compared.new.critical_path)

    def old_finish(milestone: ScheduledActivity) -> Value:
        return report.early_finish(compared.old[milestone.id])

    return [
        Field(say("Name"), _NAME_WIDTH, look.PROSE, attrgetter("name")),
        Field(say("ID"), _MIDDLE_WIDTH, look.PROSE, attrgetter("id")),
        Field(say("Critical"), _MIDDLE_WIDTH, SIGNED, critical),
        Field(say("Old"), _MIDDLE_WIDTH, report.time_style, old_finish),
        Field(say("New"), _MIDDLE_WIDTH, report.time_style, report.early_finish),
        Field(
            say("Days"),
            _DAYS_WIDTH,
            SIGNED,
            lambda milestone: compared.milestone_moves[milestone.id],
        ),
    ]


def _add_flagged(page: Page, say: Language, compared: PlanComparison, words: ChangeWording) -> None:
    """Add a section for each flag, with the changes that gained most time first."""
    for flag, title in words.flags.items():
        changes = [change for change in compared.changes if change.flag == flag]
        if not changes:
            continue
        changes.sort(key=lambda change: change.effect or 0)
        add_section(page, f"{title} ({len(changes)})")
        for change in changes[:_MOST_FLAGGED]:
            description = words.description(change)
            _add_row(page, words.subject(change), description, change.effect, look.PROSE, SIGNED)
        if len(changes) > _MOST_FLAGGED:
            add_prose(page, say("The Changes sheet has them all."))


def _waterfall_bars(
    say: Language, compared: PlanComparison, words: ChangeWording
) -> list[_WaterfallBar]:
    """Make a bar for each cause, which begins where the last one ended, and one for the total."""
    steps = _noticeable_steps(compared)
    running_totals = accumulate((step.days for step in steps), initial=0)
    bars = []
    for step, ends in zip(steps, pairwise(running_totals), strict=True):
        colour = look.CRITICAL if step.days > 0 else look.GOOD
        low, high = sorted(ends)
        bars.append(
            _WaterfallBar(f"{words.causes[step.cause]} {step.days:+.1f}", colour, low, high)
        )
    total = compared.finish_moved
    low, high = sorted((0, total))
    bars.append(_WaterfallBar(f"{say('Finish')} {total:+.1f}", look.NAVY, low, high))
    return bars


def _add_waterfall(page: Page, place: Area, say: Language, bars: Sequence[_WaterfallBar]) -> None:
    """Draw the bars as stacked columns.

    A stacked column grows away from zero. So a floating bar is an invisible gap, a part above
    zero and a part below it. A series has one colour, so each colour needs two series.
    """
    colours: list[str | None] = [None]
    stacks = [[bar.gap for bar in bars]]
    for colour in dict.fromkeys(bar.colour for bar in bars):
        colours += [colour, colour]
        stacks += _parts_in_colour(bars, colour)

    columns = [DataColumn(say("Cause"), [bar.label for bar in bars], "@")]
    columns += [DataColumn(str(number), stack, "0.0") for number, stack in enumerate(stacks, 1)]
    labels, *areas = add_chart_data(page, columns)
    series = [Series(area, colour, "column") for area, colour in zip(areas, colours, strict=True)]
    chart = Chart(
        place,
        labels,
        series,
        y_title=say("Days"),
        y_format="General",
        gap=_WATERFALL_GAP,
        has_legend=False,
    )
    page.charts.append(chart)


def _parts_in_colour(bars: Sequence[_WaterfallBar], colour: str) -> list[list[float]]:
    """Make the series above zero and the one below. Both are 0 for a bar of another colour."""
    above: list[float] = [0] * len(bars)
    below: list[float] = [0] * len(bars)
    for index, bar in enumerate(bars):
        if bar.colour == colour:
            above[index] = bar.above_zero
            below[index] = bar.below_zero
    return [above, below]
