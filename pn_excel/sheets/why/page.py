"""The Why sheet: the chain behind one activity's dates, and its links with their slack.

Each row leads to its activity on Activities. A plain hyperlink would lead to a stranger once rows
have moved, so a formula looks the row up. It names that sheet in a text, for INDIRECT, since a real
reference would point at the scratch workbook from which live Excel copies our sheets.
"""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from pn_excel.cells.text import as_text
from pn_excel.engine.results.drivers import Step
from pn_excel.engine.results.explanation import Explanation, Neighbour
from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.plan import column_letters
from pn_excel.sheets import look
from pn_excel.sheets.beside.formulas import quoted
from pn_excel.sheets.editing.link_text import link_label
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.page import ColumnFormat, Page, Row
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_count_of_unlisted,
    add_prose,
    add_section,
    add_table,
    finish_page,
    rounded,
)
from pn_excel.sheets.why.words import WhyWords

ROLE = "why"
_MOST_LISTED = 200  # in each table
_SPARE_ROWS = 1000  # that may be inserted on Activities, and are still searched

# In characters.
_LINK_WIDTH = 12
_ID_WIDTH = 13
_NAME_WIDTH = 32
_REASON_WIDTH = 62
_FIGURE_WIDTH = 9

# The hidden columns, right of the tables, with what each row is known by and where it is now.
_KEY_COLUMN = 10
_ROW_COLUMN = 11
_LINK_COLUMN = 0
_ANSWER = look.PROSE.but(size=12, bottom=None)
_LINK = look.TEXT.but(colour="0563C1", bold=True)


def why_page(report: Report, explanation: Explanation, rows: Rows) -> Page:
    """Make the Why sheet. `rows` are those of Activities, to which it leads."""
    say = report.say
    words = WhyWords(report, explanation)
    sheet = _WhySheet(report, rows, say("Why this date? {activity}", activity=words.subject()))
    page = sheet.page
    add_prose(page, words.answer(), _ANSWER)

    sheet.add_neighbours(say("Predecessors"), explanation.predecessors)
    sheet.add_neighbours(say("Successors"), explanation.successors)
    sheet.add_chain(say("The chain that drives it"), explanation.chain, words)
    if explanation.finish_chain:
        sheet.add_chain(say("The chain that drives its finish"), explanation.finish_chain, words)
    finish_page(page)

    unused = _KEY_COLUMN - len(page.widths)
    page.widths += [ColumnFormat(_FIGURE_WIDTH)] * unused
    page.widths += [ColumnFormat(_FIGURE_WIDTH, hidden=True)] * 2
    return page


class _WhySheet:
    """Adds the tables to `page`. All have the same first columns, which name an activity."""

    def __init__(self, report: Report, rows: Rows, heading: str) -> None:
        assert report.schedule is not None
        self._report = report
        self._schedule = report.schedule
        self._rows = rows
        widths = [field.width for field in self._neighbour_fields()]
        self.page = report.new_page(ROLE, report.say("Why"), widths, heading)

    def add_chain(self, title: str, chain: Sequence[Step], words: WhyWords) -> None:
        """Add a row for each step, from the activity back to where the chain begins."""

        def activity_of(step: Step) -> ScheduledActivity:
            return self._schedule[step.event.id]

        sentence = partial(words.step, is_short=True)
        reason = Field(self._report.say("Because"), _REASON_WIDTH, look.PROSE, sentence)
        self._add(title, [*self._activity_fields(activity_of), reason], chain, activity_of)

    def add_neighbours(self, title: str, neighbours: Sequence[Neighbour]) -> None:
        """Add a row for each link, with its slack."""
        self._add(title, self._neighbour_fields(), neighbours, attrgetter("activity"))

    def _activity_fields(self, activity_of: Callable[[Any], ScheduledActivity]) -> list[Field]:
        report = self._report
        say = report.say
        return [
            Field(say("Go to"), _LINK_WIDTH, look.TEXT, lambda _: None),
            Field(say("ID"), _ID_WIDTH, look.TEXT, lambda row: activity_of(row).id),
            Field(say("Name"), _NAME_WIDTH, look.PROSE, lambda row: activity_of(row).name),
            report.time_field(say("Early start"), lambda row: report.early_start(activity_of(row))),
            report.time_field(
                say("Early finish"), lambda row: report.early_finish(activity_of(row))
            ),
        ]

    def _neighbour_fields(self) -> list[Field]:
        report = self._report
        say = report.say

        def figure(title: str, value: Callable[[Neighbour], Any]) -> Field:
            return Field(title, _FIGURE_WIDTH, DAYS, value)

        return [
            *self._activity_fields(attrgetter("activity")),
            Field(say("Relation"), _REASON_WIDTH, look.PROSE, self._link_text),
            figure(say("Slack to min"), lambda neighbour: rounded(neighbour.link.min_slack)),
            figure(say("Slack to max"), lambda neighbour: rounded(neighbour.link.max_slack)),
            figure(say("Driving"), lambda neighbour: report.yes_or_blank(neighbour.drives)),
        ]

    def _link_text(self, neighbour: Neighbour) -> str:
        relation = neighbour.link.relation
        ends = f"{relation.predecessor} → {relation.successor}"
        if relation.crew:
            return f"{ends}  {relation.crew}"
        if relation.handover:
            return f"{ends}  {relation.handover.resource}"
        return link_label(relation)

    def _add(
        self,
        title: str,
        fields: Sequence[Field],
        items: Sequence[Any],
        activity_of: Callable[[Any], ScheduledActivity],
    ) -> None:
        page = self.page
        say = self._report.say
        add_section(page, title)
        if not items:
            add_prose(page, say("There are none."))
            return
        listed = items[:_MOST_LISTED]
        add_table(page, fields, listed)
        for index, item in enumerate(listed, len(page.rows) - len(listed)):
            self._lead_to(activity_of(item), page.rows[index], index + 1)
        add_count_of_unlisted(page, say, len(items), _MOST_LISTED)

    def _lead_to(self, scheduled: ScheduledActivity, row: Row, number: int) -> None:
        """Give the sheet's row with this `number` a link to wherever the activity is by then."""
        source = scheduled.activity.source
        assert source is not None
        rows = self._rows
        say = self._report.say
        column = rows.columns.get("id", rows.columns.get("name", min(rows.columns.values())))
        cells = f"{quote_sheet_title(rows.grid.name)}!{column_letters(column)}"
        searched = f"{cells}1:{column_letters(column)}{len(rows.grid.rows) + _SPARE_ROWS}"
        searched = f"INDIRECT({quoted(searched)})"
        key = f"${column_letters(_KEY_COLUMN)}{number}"
        found = f"${column_letters(_ROW_COLUMN)}{number}"

        is_in_place = f"EXACT(INDIRECT({quoted(f'{cells}{source.row}')}),{key})"
        is_match = f"EXACT({searched},{key})"
        moved_to = f"IF(SUMPRODUCT(--{is_match})=1,SUMPRODUCT({is_match}*ROW({searched})),0)"
        link = f"HYPERLINK({quoted(f'#{cells}')}&{found},{found})"

        # A row can have formulas only among its extra cells.
        for index, (value, style) in enumerate(zip(row.values, row.styles, strict=True)):
            row.put(index, value, style or look.TEXT)
        row.values = row.styles = ()
        link_format = f"{quoted(say('Row') + ' ')}0"
        row.put(_LINK_COLUMN, source.row, _LINK.but(format=link_format))
        typed = rows.grid.rows[source.row - 1][column]
        if not isinstance(typed, str):  # EXACT compares a number as its text
            typed = as_text(typed)
        row.put(_KEY_COLUMN, typed, look.SUBTITLE)
        row.put(_ROW_COLUMN, source.row, look.SUBTITLE)
        row.formulas = {
            _LINK_COLUMN: f"IF({found}=0,{quoted(say('Not found'))},{link})",
            _ROW_COLUMN: f"IFERROR(IF({is_in_place},{source.row},{moved_to}),0)",
        }
