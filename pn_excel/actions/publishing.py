"""Publish and the look-ahead: what leaves the planner's desk. Both are made from the client's view alone."""

from collections.abc import Collection, Iterator, Sequence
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
from pn_excel.plan.uncertainty import USUAL_ITERATIONS, USUAL_SEED
from pn_excel.sheets.diagram.choose import Part
from pn_excel.sheets.diagram.scene import Scene
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.options import titles_in
from pn_excel.sheets.page import Page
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


def _client_pdf(run: Run, report: Report, schedule: Schedule, floats: bool, more: Sequence[Page]) -> bytes:
    from pn_excel.sheets.printing.cells import sheet_scene
    from pn_excel.sheets.printing.gantt import Gantt

    columns, lines = arranged(report, schedule, floats)
    chart, title = Gantt(report, schedule, columns.fields, lines), report.say("Schedule")
    scenes = [sheet_scene(page, report, chart.paper) for page in (summary_page(report, schedule), *more)]
    return _as_pdf(run, report, [*scenes, *chart.scenes(title)], title)


def _client_workbook(run: Run, report: Report, schedule: Schedule, floats: bool, more: Sequence[Page]) -> bytes:
    from pn_excel.actions.handover import network_of

    pages = [
        summary_page(report, schedule),
        schedule_page(report, schedule, floats)[0],
        links_page(report, schedule, floats),
        network_of(replace(run, report=report, schedule=schedule), Part(), floats),
        *more,
    ]
    run.schedule.problems = [*run.schedule.problems, *(each for each in schedule.problems if "diagram" in each.key)]
    return new_workbook(pages, marked=False)


def _extra_pages(
    cells: Cells, report: Report, schedule: Schedule, floats: bool, extras: Collection[str]
) -> Iterator[Page]:
    if "progress" in extras:
        from pn_excel.actions.updates import measured
        from pn_excel.sheets.results.s_curve import progress_page

        yield progress_page(report, schedule, measured(cells)[1], floats)
    if "risk" in extras:
        from pn_excel.actions.risk import sampled
        from pn_excel.sheets.results.risk import risk_page

        yield risk_page(report, schedule, *sampled(cells, USUAL_ITERATIONS, USUAL_SEED, lambda done, whole: None)[1:])


def publish(
    cells: Cells, path: Path, floats: bool, overwrite: bool, paper: str | None = None, extras: Collection[str] = ()
) -> Run:
    """A new file: nothing of the planner's is copied. `extras` names further pages."""
    run = compute(cells)
    _check_target(run, path, overwrite)
    run.schedule.problems = [*run.schedule.problems, *Columns(run.report).unknown]
    write = _client_pdf if path.suffix.lower() == ".pdf" else _client_workbook
    view = _client_view(run, floats, paper)
    data = write(run, *view, floats, list(_extra_pages(cells, *view, floats, extras)))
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

    headings = {each.wbs: each.name for each in report.plan.headings if is_ours(header, "WBS")}

    def values(each: ScheduledActivity) -> list[str]:
        wbs, text = each.activity.wbs, report.say.format_field(field.value(Line(each)) or "", "whole")
        names = [headings.get(wbs[:depth], "") for depth in range(1, len(wbs) + 1)]
        return [*titles_in(text), *filter(None, names), *(wbs if headings else ())]

    found = {each.id: values(each) for each in run.schedule.activities}
    choices = {text.casefold(): text for texts in found.values() for text in texts}
    keys = [part for value in wanted for part in ([value] if value.casefold() in choices else titles_in(value))]
    if unknown := next((each for each in keys if each.casefold() not in choices), None):
        raise PlanError.of("no_such_value", text=unknown, title=field.title, choices=sorted(choices.values()) or "–")
    return {name for name, texts in found.items() if {*map(str.casefold, keys)} & {*map(str.casefold, texts)}}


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
