"""Look-ahead: the next weeks, day by day.

Like a published copy it leaves the planner's desk, so it is made from the client's view alone.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.publishing import ClientView, as_pdf, check_target, client_view
from pn_excel.actions.recompute import Run, compute, write_results
from pn_excel.engine.results.outline import OutlineRow
from pn_excel.hosts import Host
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import PlanError
from pn_excel.plan.dates import day_of
from pn_excel.plan.natural_order import text_key
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.options import titles_in
from pn_excel.sheets.reading.own_columns import is_same_title
from pn_excel.sheets.results.bars import first_open_day
from pn_excel.sheets.results.columns import Columns, names_column, own_field
from pn_excel.sheets.results.lookahead import (
    Lookahead,
    lookahead_page,
    lookahead_table,
    lookahead_title,
    outlooks,
)
from pn_excel.sheets.results.report import Field, Report

# Pairs of a header and a value, such as ("Trade", "Steel"). An activity is shown if under every
# header it has one of the values.
Conditions = Sequence[tuple[str, str]]


class LookaheadOutcome(NamedTuple):
    """A run, and the work of it that the look-ahead shows."""

    run: Run
    window: Lookahead


def lookahead(host: Host, weeks: int, conditions: Conditions) -> LookaheadOutcome:
    """Write the look-ahead as a sheet of the plan, and recompute."""
    run = compute(host, own_columns=[header for header, _ in conditions])
    view = client_view(run, floats=False, paper=None)
    window = select_work(run, view, weeks, conditions)
    write_results(host, run, [lookahead_page(view.report, view.schedule, window)])
    return LookaheadOutcome(run, window)


def lookahead_file(
    cells: Cells,
    weeks: int,
    conditions: Conditions,
    path: Path,
    overwrite: bool,
    paper: str | None = None,
) -> LookaheadOutcome:
    """Write the look-ahead as a workbook or a PDF that holds nothing else."""
    run = compute(cells, own_columns=[header for header, _ in conditions])
    check_target(run, path, overwrite)
    view = client_view(run, floats=False, paper=paper)
    window = select_work(run, view, weeks, conditions)
    if path.suffix.lower() == ".pdf":
        data = _lookahead_pdf(run, view, window)
    else:
        data = new_workbook([lookahead_page(view.report, view.schedule, window)], marked=False)
    with errors_in(run.language):
        save_bytes(path, data, overwrite)
    return LookaheadOutcome(run, window)


def _lookahead_pdf(run: Run, view: ClientView, window: Lookahead) -> bytes:
    from pn_excel.sheets.printing.gantt import Gantt

    days = range(window.first.toordinal(), window.last.toordinal() + 1)
    title = lookahead_title(view.report, window)
    fields, lines, colouring = lookahead_table(view.report, view.schedule, window)
    chart = Gantt(view.report, view.schedule, fields, lines, days, colouring)
    return as_pdf(run, view.report, list(chart.scenes(title)), title)


def select_work(run: Run, view: ClientView, weeks: int, conditions: Conditions) -> Lookahead:
    """Choose the work of the next `weeks` that meets the conditions."""
    values_by_header: dict[str, list[str]] = {}
    for header, value in conditions:
        values_by_header.setdefault(header, []).append(value)
    with errors_in(run.language):
        start = view.report.plan.start
        if start is None:
            raise PlanError.of("lookahead_needs_start")
        first_day = day_of(first_open_day(view.report) or start)
        shown = outlooks(view.schedule, first_day, weeks)
        for header, values in values_by_header.items():
            matching = _matching_ids(run, header, values)
            shown = {
                activity_id: outlook
                for activity_id, outlook in shown.items()
                if activity_id in matching
            }
    captions = [f"{header}: {', '.join(values)}" for header, values in values_by_header.items()]
    return Lookahead(first_day, weeks, shown, "; ".join(captions))


def _matching_ids(run: Run, header: str, wanted: Sequence[str]) -> set[str]:
    """The IDs of the activities that have one of the `wanted` values under `header`, in any case.

    Raises PlanError for a value that no activity has.
    """
    field = _field_under(run.report, header)
    values_by_id = _values_by_id(run, header, field)
    choices = {}  # as they are spelled, by their case-folded form
    for values in values_by_id.values():
        for value in values:
            choices[value.casefold()] = value
    sought = set()
    for value in _split_lists(wanted, choices):
        if value.casefold() not in choices:
            listed = sorted(choices.values(), key=text_key) or "–"
            raise PlanError.of("no_such_value", text=value, title=field.title, choices=listed)
        sought.add(value.casefold())
    return {
        activity_id
        for activity_id, values in values_by_id.items()
        if not sought.isdisjoint(map(str.casefold, values))
    }


def _field_under(report: Report, header: str) -> Field:
    """Find the column with this header among ours, or else among the planner's own."""
    for key, field in Columns(report).fields.items():
        if names_column(header, key):
            return field
    for title in report.own_titles:
        if is_same_title(title, header):
            return own_field(report, title)
    raise PlanError.of("no_column_to_choose_by", text=header)


def _values_by_id(run: Run, header: str, field: Field) -> dict[str, list[str]]:
    """The values that each activity has in a column. A cell may list several, between commas.

    Under WBS, the names and the codes of the headings above an activity count too.
    """
    report = run.report
    heading_names = {}
    if names_column(header, "WBS"):
        heading_names = {heading.wbs: heading.name for heading in report.plan.headings}
    values_by_id = {}
    for scheduled in run.schedule.activities:
        text = report.say.with_iso_dates().format_field(
            field.value(OutlineRow(scheduled)) or "", "whole"
        )
        values = list(titles_in(text))
        if heading_names:
            wbs = scheduled.activity.wbs
            names = [heading_names.get(wbs[:depth]) for depth in range(1, len(wbs) + 1)]
            values += [name for name in names if name]
            values += wbs
        values_by_id[scheduled.id] = values
    return values_by_id


def _split_lists(wanted: Iterable[str], choices: Mapping[str, str]) -> list[str]:
    """Split each wanted value at its commas, unless it is one of the `choices` as it stands."""
    values = []
    for value in wanted:
        if value.casefold() in choices:
            values.append(value)
        else:
            values += titles_in(value)
    return values
