"""Export: the schedule as a P6 or Microsoft Project file."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from xml.etree.ElementTree import Element

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import compute, run_plan
from pn_excel.exchange.imported import Imported
from pn_excel.exchange.msproject.write import mspdi_bytes
from pn_excel.exchange.origin import Program
from pn_excel.exchange.p6.pmxml import pmxml_bytes
from pn_excel.exchange.p6.xer import encoded, write_tables
from pn_excel.exchange.restate import restate
from pn_excel.exchange.sending import read_again, sent_anew, sent_back
from pn_excel.hosts.file import check_extension
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import NOWHERE, PlanError, Problem
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language
from pn_excel.sheets.source import read_source_page


def _source(cells: Cells, program: Program, notes: list[Problem]) -> Imported | None:
    """The file that the plan came in, if that was this program's."""
    try:
        kept = read_source_page(cells)
        notes += [Problem("export_other_program", severity="note")] * bool(kept and kept.program != program)
        return read_again(program, kept.text, kept.project, kept.language) if kept and kept.program == program else None
    except (PlanError, LookupError, ValueError):
        notes.append(Problem("export_source_damaged", severity="warning"))
        return None


def export_file(cells: Cells, path: Path, overwrite: bool, for_p6: bool = False) -> tuple[Language, list[Problem]]:
    """An .xml is Project's, unless `for_p6`. Returns every substitution that the format needed."""
    check_extension(path, ".xer", ".xml")
    is_xer, notes = path.suffix.lower() == ".xer", list[Problem]()
    program: Program = "p6" if is_xer or for_p6 else "msproject"
    source = _source(cells, program, notes)
    run = compute(cells, own_columns=source.own_titles if source else ())
    report = run.report
    if not report.dated:
        monday = report.computed.date() + timedelta(7 - report.computed.weekday())
        notes.append(Problem("export_start_assumed", NOWHERE, {"date": monday}, "note"))
        run = run_plan(replace(report.plan, start=monday), report.options)
    with errors_in(report.say.code):
        out = restate(run.feasible, run.schedule, program, report.computed)
        sent = sent_back(out, run.report.plan, run.schedule, source) if source else sent_anew(out, program)
        if isinstance(sent.content, Element):
            data, encoding = mspdi_bytes(sent.content), ""
        elif is_xer:
            data, encoding = encoded(write_tables(sent.content, report.computed.date(), sent.header))
        else:
            data, encoding = pmxml_bytes(sent.content), ""
        save_bytes(path, data, overwrite)
    if encoding not in ("", "cp1252"):
        notes.append(Problem("export_encoding", NOWHERE, {"encoding": encoding}, "note"))
    return report.say, [*notes, *sent.notes]
