"""Import: another program's file becomes an ordinary plan workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, result_pages, run_plan
from pn_excel.exchange.causes import causes_of
from pn_excel.exchange.comparison import Comparison, compare
from pn_excel.exchange.decoding import decoded
from pn_excel.exchange.imported import Imported, Remarks
from pn_excel.hosts.file import FileHost, new_workbook
from pn_excel.hosts.xlsx.package import COMPOUND_FILE, read_file
from pn_excel.plan import NOWHERE, PlanError, Problem, limits
from pn_excel.sheets.language import Language
from pn_excel.sheets.options import Options
from pn_excel.sheets.results.imported import Cause, import_page, stale_lines
from pn_excel.sheets.template import input_pages


@dataclass
class Outcome:
    workbook: bytes
    run: Run
    remarks: Sequence[Problem]
    comparison: Comparison
    causes: Sequence[Cause]
    verdict: Sequence[str]  # how the dates compare
    in_the_past: Sequence[Problem]


def read_source(path: Path, project: str | None = None, encoding: str | None = None) -> Imported:
    """The kind of file is known by its content. Each reader is loaded only when it is needed."""
    data, name, remarks = read_file(path, limits.TEXT_FILE_BYTES), path.name, Remarks()
    if (
        path.suffix.lower() in (".mpp", ".mpx")
        or data.startswith(b"MPX")
        or (data.startswith(COMPOUND_FILE) and b"M\0S\0P\0r\0o\0j" in data)
    ):
        raise PlanError.of("import_mpp", file=name)
    if data.startswith((b"PK", COMPOUND_FILE)):
        from pn_excel.exchange.table import read_table

        return read_table(FileHost(path), remarks)
    text = decoded(data, name, encoding, remarks)
    try:
        if text.lstrip().startswith("ERMHDR"):
            from pn_excel.exchange.p6.read import read_xer

            return read_xer(text, name, project, remarks)
        if text.lstrip().startswith("<"):
            from pn_excel.exchange.msproject.read import read_mspdi

            return read_mspdi(text, name, remarks)
    except (LookupError, ValueError, OverflowError) as error:
        raise PlanError.of("import_unreadable", file=name, reason=str(error)) from error
    from pn_excel.exchange.table import CsvCells, read_table

    try:
        return read_table(CsvCells(text, name), remarks)
    except PlanError as error:
        if error.problems[0].key == "not_a_plan":
            raise PlanError.of("import_foreign", file=name) from None
        raise


def _headline(comparison: Comparison, say: Language) -> str:
    if not comparison.compared:
        return say("The source holds no dates to compare with.")
    return say(
        "{same} of {count} unfinished activities have the same dates here as in the source.",
        same=comparison.same,
        count=comparison.compared,
    )


def import_file(path: Path, project: str | None = None, encoding: str | None = None, language: str = "en") -> Outcome:
    with errors_in(language):
        imported = read_source(path, project, encoding)
    plan, remarks, options = imported.plan, imported.problems, Options(language=language)
    is_refused = any(problem.severity == "error" for problem in remarks)
    run = run_plan(plan, options, remarks if is_refused else ())
    # These cells are the source's, and mean nothing in the new workbook.
    run.schedule.problems = [replace(problem, place=NOWHERE) for problem in run.schedule.problems]
    comparison = compare(run.schedule, imported.stored)
    causes = causes_of(run.feasible, imported.stored, comparison.differences, remarks)
    verdict = [_headline(comparison, run.report.say), *stale_lines(run.report.say, causes)]
    in_the_past = [each for each in run.schedule.problems if each.key.startswith("work_before_")]
    inputs = input_pages(plan, options)
    pages = [*inputs, import_page(run.report, verdict, in_the_past, remarks, causes), *result_pages(run)]
    workbook = new_workbook(pages, active=len(inputs))
    return Outcome(workbook, run, remarks, comparison, causes, verdict, in_the_past)
