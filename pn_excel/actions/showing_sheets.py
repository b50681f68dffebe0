"""Show a hidden sheet: because it has come into use, or because the planner asks for it."""

from collections.abc import Sequence

from pn_excel.hosts import Host
from pn_excel.plan import Problem
from pn_excel.sheets.grid import Previewer
from pn_excel.sheets.layout import CALENDARS, Table
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.finder import sheets_named_like
from pn_excel.sheets.reading.workbook import Inputs
from pn_excel.sheets.unused import unused_sheets, uses_calendars

_ROWS_PREVIEWED = 30


def show_sheets_in_use(host: Host, inputs: Inputs | None, problems: Sequence[Problem]) -> None:
    """Show each sheet that we hid and that now has content, and any that has an error."""
    wanted = {problem.place.sheet for problem in problems if problem.severity == "error"}
    wanted |= _no_longer_unused(host, inputs, problems)
    titles = [sheet for sheet in host.markers.sheets if sheet in wanted]
    if titles:
        host.show_sheets(titles)


def _no_longer_unused(host: Host, inputs: Inputs | None, problems: Sequence[Problem]) -> set[str]:
    """Find the sheets that we hid for being unused, and that now have content or a problem."""
    unused = unused_sheets(host.markers)
    if not unused:
        return set()
    in_use = {problem.place.sheet for problem in problems}
    problems_sheet = host.markers.sheet("problems") or ""
    if problems:
        in_use.add(problems_sheet)
    if inputs:
        tables = [sheet for sheet in unused if sheet != problems_sheet]
        in_use |= _filled_sheets(host, inputs, tables)
    return in_use.intersection(unused)


def _filled_sheets(host: Host, inputs: Inputs, titles: Sequence[str]) -> set[str]:
    """Find the input sheets that hold more than a blank plan's. Of `titles`, none is missed."""
    filled = set()
    for table, rows in inputs.tables.items():
        is_filled = uses_calendars(inputs.plan) if table is CALENDARS else bool(list(rows))
        if is_filled:
            filled.add(rows.grid.name)
    read = {rows.grid.name for rows in inputs.tables.values()}
    unread = [title for title in titles if title not in read]  # Recompute does not read Risks
    if unread and isinstance(host, Previewer):
        for title, preview in zip(unread, host.previews(unread, _ROWS_PREVIEWED), strict=True):
            if any(preview[1:]):
                filled.add(title)
    return filled


def offer_sheet(host: Host, table: Table) -> None:
    """Show the sheet that a feature takes its inputs from, if it is we who keep it hidden."""
    if titles := sheets_named_like(table, unused_sheets(host.markers)):
        host.show_sheets(titles)


def show_tables(host: Host, inputs: Inputs, tables: Sequence[Table]) -> list[str]:
    """Show the sheets of these tables, adding any that the workbook lacks. Give their titles."""
    from pn_excel.sheets.template import blank_table_page

    say = inputs.options.say
    titles = []
    present = []
    missing: list[Page] = []
    for table in tables:
        sheets = sheets_named_like(table, host.markers.planners_sheets)
        if table in inputs.tables:
            sheets = [inputs.tables[table].grid.name]
        if sheets:
            present.append(sheets[0])
            titles.append(sheets[0])
        else:
            page = blank_table_page(table, inputs.plan, say)
            missing.append(page)
            titles.append(host.markers.free_title(page.title))
    host.show_sheets(present)
    if missing:
        host.write(missing, {})
    return titles
