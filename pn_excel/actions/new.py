"""Workbooks that are made from nothing: a blank plan, an example, the help, and a list of notes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path

from pn_excel.actions.beside import with_results_beside
from pn_excel.examples import EXAMPLES, Example, reporting
from pn_excel.examples.translated import (
    events_in_language,
    in_language,
    own_title_in_language,
    route_in_language,
    texts_in_language,
)
from pn_excel.hosts.file import check_extension, new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import Calendar, Plan, Problem
from pn_excel.sheets.help import help_page
from pn_excel.sheets.language import Language
from pn_excel.sheets.monthly.notes import notes_page
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.baseline import baseline_page
from pn_excel.sheets.results.problems import problems_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.template import input_pages
from pn_excel.sheets.unused import tabs_of_new_plan


def plan_workbook(
    example: str | None = None, language: str = "en", solved_at: datetime | None = None
) -> bytes:
    """Make a blank plan, or the example of that name. With `solved_at`, an example has results."""
    options = Options(language=language, bars_beside=True)
    if example is not None:
        return _example_workbook(EXAMPLES[example], options, solved_at)
    blank = in_language(Plan((), calendars=[Calendar()]), language)
    return _unsolved_workbook(blank, options, input_pages(blank, options))


def _unsolved_workbook(plan: Plan, options: Options, inputs: Sequence[Page]) -> bytes:
    report = Report(plan, options, datetime.now())
    return with_results_beside(new_workbook(tabs_of_new_plan(report, inputs)))


def _example_workbook(example: Example, options: Options, solved_at: datetime | None) -> bytes:
    plan = in_language(example.plan(), options.language)
    colour_by = own_title_in_language(example.colour_by, options.language)
    sort_by = Language(options.language)(example.sort_by)
    options = replace(options, colour_by=colour_by, sort_by=sort_by)
    uncertainty = events_in_language(example.uncertainty(), options.language)
    route = route_in_language(example.locations(), options.language)
    if route.locations and route.notation.prefix:
        options = replace(options, station_pitch=f"{route.notation.pitch:g}")
    inputs = input_pages(plan, options, example.inline, _own_titles(plan), uncertainty, route)
    if plan.baseline:
        stored_at = datetime.combine(plan.start or date.today(), time())
        inputs.append(baseline_page(Report(plan, options, stored_at)))
    if closed_plans := example.closed_plans():
        from pn_excel.actions.closing import history_pages_of  # Pyomo is slow to load

        translated = [in_language(closed, options.language) for closed in closed_plans]
        inputs += history_pages_of(translated, options)
    if example.has_notes:
        inputs.append(_example_notes(plan, options))
    if solved_at is None:
        return _unsolved_workbook(plan, options, inputs)

    from pn_excel.actions.recompute import result_pages, run_plan  # Pyomo is slow to load

    run = run_plan(plan, options, now=solved_at, own_titles=_own_titles(plan))
    results = result_pages(run, activities=inputs[0])
    pages = tabs_of_new_plan(run.report, [*inputs, *results])
    return with_results_beside(new_workbook(pages), run.report)


def _example_notes(plan: Plan, options: Options) -> Page:
    language = options.language
    parties = texts_in_language(reporting.PARTIES, language)
    words = {month: texts_in_language(texts, language) for month, texts in reporting.WORDS.items()}
    return notes_page(Report(plan, options, datetime.now()), parties, words)


def _own_titles(plan: Plan) -> list[str]:
    """The titles of the planner's own columns, in the order in which they first appear."""
    titles: list[str] = []
    for activity in plan.activities:
        titles.extend(activity.own_cells or ())
    return list(dict.fromkeys(titles))


def new_plan(path: Path, example: str | None, language: str, overwrite: bool) -> None:
    """Save a blank plan, or the example of that name, at `path`."""
    check_extension(path, ".xlsx")
    save_bytes(path, plan_workbook(example, language), overwrite)


def help_workbook(language: str) -> bytes:
    """Make a workbook of the Help sheet alone."""
    return new_workbook([help_page(Language(language))], marked=False)


def notes_workbook(title: str, notes: Sequence[Problem], language: str) -> bytes:
    """Make a workbook that lists `notes`, for a list that is too long for a message box."""
    report = Report(Plan((), name=title), Options(language=language), datetime.now())
    return new_workbook([problems_page(report, notes)], marked=False)
