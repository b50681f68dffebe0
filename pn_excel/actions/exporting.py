"""Export: the schedule as a P6 or Microsoft Project file."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import compute, run_plan
from pn_excel.exchange.msproject.write import mspdi_bytes
from pn_excel.exchange.p6.write import xer_bytes
from pn_excel.exchange.restate import restate
from pn_excel.hosts.file import check_extension
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import NOWHERE, Problem
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language


def export_file(cells: Cells, path: Path, overwrite: bool) -> tuple[Language, list[Problem]]:
    """Returns every substitution that the format needed."""
    check_extension(path, ".xer", ".xml")
    run, notes = compute(cells), []
    report, is_p6 = run.report, path.suffix.lower() == ".xer"
    if not report.dated:
        monday = report.computed.date() + timedelta(7 - report.computed.weekday())
        notes.append(Problem("export_start_assumed", NOWHERE, {"date": monday}, "note"))
        run = run_plan(replace(report.plan, start=monday), report.options)
    with errors_in(report.say.code):
        out = restate(run.feasible, run.schedule, "p6" if is_p6 else "msproject", report.computed)
        data, encoding = xer_bytes(out) if is_p6 else (mspdi_bytes(out), "")
        save_bytes(path, data, overwrite)
    if encoding not in ("", "cp1252"):
        notes.append(Problem("export_encoding", NOWHERE, {"encoding": encoding}, "note"))
    return report.say, [*notes, *out.substitutions]
