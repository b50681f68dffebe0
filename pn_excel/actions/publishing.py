"""Publish and the look-ahead: what leaves the planner's desk. Both are made from the client's view alone."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, compute, write_results
from pn_excel.actions.replacing import holds_plan
from pn_excel.engine.results.outline import Line
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.hosts import Host
from pn_excel.hosts.file import check_extension, new_workbook
from pn_excel.hosts.saving import check_writable, save_bytes
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.sheets.diagram.choose import Part
from pn_excel.sheets.diagram.scene import Scene
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.reading.own_columns import is_same_title
from pn_excel.sheets.results.bars import first_open_day
from pn_excel.sheets.results.client import for_client
from pn_excel.sheets.results.columns import Columns, is_ours, own_field
from pn_excel.sheets.results.links import links_page
from pn_excel.sheets.results.lookahead import Lookahead, lookahead_page, lookahead_table, lookahead_title, outlooks
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.schedule import arranged, schedule_page
from pn_excel.sheets.results.summary import summary_page

Where = Sequence[tuple[str, str]]  # headers and values


def _client_view(run: Run, floats: bool, paper: str | None) -> tuple[Report, Schedule]:
    report = for_client(run.report, floats)
    assert report.schedule is not None
    return replace(report, options=replace(report.options, paper=paper or report.options.paper)), report.schedule


def _check_target(run: Run, path: Path, overwrite: bool) -> None:
    with errors_in(run.report.say.code):
        check_extension(path, ".xlsx", ".pdf")
        if overwrite and holds_plan(path):
            raise PlanError.of("file_is_plan", file=path.name)
        check_writable(path, overwrite)


def _as_pdf(run: Run, report: Report, scenes: Sequence[Scene], title: str) -> bytes:
    from pn_excel.sheets.printing.frame import add_footers
    from pn_excel.sheets.printing.pdf import pdf

    add_footers(scenes, report)
    data, has_all_letters = pdf(scenes, report.heading(title))
    run.schedule.problems = [
        *run.schedule.problems,
        *[Problem("pdf_no_font", severity="warning")] * (not has_all_letters),
    ]
    return data


def _client_pdf(run: Run, report: Report, schedule: Schedule, floats: bool) -> bytes:
    from pn_excel.sheets.printing.cells import sheet_scene
    from pn_excel.sheets.printing.gantt import Gantt

    columns, lines = arranged(report, schedule, floats)
    chart, title = Gantt(report, schedule, columns.fields, lines), report.say("Schedule")
    scenes = [sheet_scene(summary_page(report, schedule), report, chart.paper), *chart.scenes(title)]
    return _as_pdf(run, report, scenes, title)


def _client_workbook(run: Run, report: Report, schedule: Schedule, floats: bool) -> bytes:
    from pn_excel.actions.handover import network_of

    pages = [
        summary_page(report, schedule),
        schedule_page(report, schedule, floats)[0],
        links_page(report, schedule, floats),
        network_of(replace(run, report=report, schedule=schedule), Part(), floats),
    ]
    run.schedule.problems = [*run.schedule.problems, *(each for each in schedule.problems if "diagram" in each.key)]
    return new_workbook(pages, marked=False)


def publish(cells: Cells, path: Path, floats: bool, overwrite: bool, paper: str | None = None) -> Run:
    """A new file: nothing of the planner's is copied."""
    run = compute(cells)
    _check_target(run, path, overwrite)
    run.schedule.problems = [*run.schedule.problems, *Columns(run.report).unknown]
    write = _client_pdf if path.suffix.lower() == ".pdf" else _client_workbook
    data = write(run, *_client_view(run, floats, paper), floats)
    with errors_in(run.report.say.code):
        save_bytes(path, data, overwrite)
    return run


def _matching(run: Run, header: str, wanted: Sequence[str]) -> set[str]:
    """The IDs of those that have one of these values. A cell may list several, with commas between."""
    report = run.report
    own = next((each for each in report.own_titles if is_same_title(each, header)), None)
    ours = (field for key, field in Columns(report).fields.items() if is_ours(header, key))
    if (field := next(ours, None) or (own_field(report, own) if own else None)) is None:
        raise PlanError.of("no_column_to_choose_by", text=header)

    def values(each: ScheduledActivity) -> list[str]:
        text = report.say.format_field(field.value(Line(each)) or "", "whole").strip()
        return [text, *(part.strip() for part in text.replace("、", ",").split(","))]

    found = {each.id: values(each) for each in run.schedule.activities}
    for value in wanted:
        if not any(text.casefold() == value.casefold() for texts in found.values() for text in texts):
            choices = sorted({texts[0] for texts in found.values()} - {""})
            raise PlanError.of("no_such_value", text=value, title=field.title, choices=choices or "–")
    keys = {value.casefold() for value in wanted}
    return {name for name, texts in found.items() if keys.intersection(map(str.casefold, texts))}


def _look_ahead(run: Run, report: Report, schedule: Schedule, weeks: int, where: Where) -> Lookahead:
    with errors_in(report.say.code):
        if report.plan.start is None:
            raise PlanError.of("lookahead_needs_start")
        first = day_of(first_open_day(report) or report.plan.start)
        found = outlooks(schedule, first, weeks)
        wanted = {header: [value for other, value in where if other == header] for header, _ in where}
        for header, values in wanted.items():
            kept = _matching(run, header, values)
            found = {name: each for name, each in found.items() if name in kept}
    return Lookahead(
        first, weeks, found, "; ".join(f"{header}: {', '.join(values)}" for header, values in wanted.items())
    )


def lookahead(host: Host, weeks: int, where: Where) -> tuple[Run, Lookahead]:
    """As a sheet of the plan."""
    run = compute(host, own_columns=[header for header, _ in where])
    view = _client_view(run, False, None)
    found = _look_ahead(run, *view, weeks, where)
    write_results(host, run, [lookahead_page(*view, found)])
    return run, found


def lookahead_file(
    cells: Cells, weeks: int, where: Where, path: Path, overwrite: bool, paper: str | None = None
) -> tuple[Run, Lookahead]:
    """As a file that holds nothing else."""
    run = compute(cells, own_columns=[header for header, _ in where])
    _check_target(run, path, overwrite)
    report, schedule = _client_view(run, False, paper)
    found = _look_ahead(run, report, schedule, weeks, where)
    if path.suffix.lower() == ".pdf":
        from pn_excel.sheets.printing.gantt import Gantt

        days, title = range(found.first.toordinal(), found.last.toordinal() + 1), lookahead_title(report, found)
        chart = Gantt(report, schedule, *lookahead_table(report, schedule, found), days)
        data = _as_pdf(run, report, list(chart.scenes(title)), title)
    else:
        data = new_workbook([lookahead_page(report, schedule, found)], marked=False)
    with errors_in(report.say.code):
        save_bytes(path, data, overwrite)
    return run, found
