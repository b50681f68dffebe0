"""Export: write the schedule as a P6 or Microsoft Project file."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import run_inputs, run_plan
from pn_excel.exchange.files import WRITERS, FileKind
from pn_excel.exchange.formats import read_again
from pn_excel.exchange.imported import Imported, Remarks
from pn_excel.exchange.origin import ACTUAL_COST, Program
from pn_excel.exchange.restate.plan import restate
from pn_excel.exchange.unshown import (
    forget_own_numbers,
    forget_resource_only_calendars,
    forget_unshown,
    restore_parts,
    restore_titles,
)
from pn_excel.hosts.file import check_extension
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import NOWHERE, Plan, PlanError, Problem
from pn_excel.plan.dates import next_monday
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import ACTIVITIES, RESOURCES
from pn_excel.sheets.reading.finder import SheetFinder
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.own_columns import filled_own_titles
from pn_excel.sheets.reading.workbook import Inputs, read_inputs
from pn_excel.sheets.source import read_source_page, source_page_was_deleted

# The first workbook format whose import shows priorities, parts and the like.
_FORMAT_WITH_PARTS = 3


class ExportOutcome(NamedTuple):
    """A note on all that an export substituted or left behind, and the language to say it in."""

    say: Language
    notes: list[Problem]


def export_file(cells: Cells, path: Path, overwrite: bool, for_p6: bool = False) -> ExportOutcome:
    """Write the plan to an .xer or an .xml file. An .xml is Project's, unless `for_p6`."""
    kind = _file_kind(path, for_p6)
    program: Program = "msproject" if kind == "project_xml" else "p6"
    source, notes = _kept_source(cells, program)
    inputs = _read_with_source_columns(cells, source)
    run = run_inputs(inputs)
    report = run.report
    if not report.is_dated:
        monday = next_monday(report.computed.date())
        notes.append(Problem("export_start_assumed", NOWHERE, {"date": monday}, "note"))
        run = run_plan(replace(report.plan, start=monday), report.options)
    with errors_in(run.language):
        outgoing = restate(run.forward_pass, run.schedule, program, report.computed)
        if source and source.origin and not source.origin.shows_parts:
            restore_parts(outgoing, run.report.plan, source)
            forget_own_numbers(outgoing, source)
        exported = WRITERS[kind](outgoing, run.report.plan, source)
        save_bytes(path, exported.data, overwrite)
    notes += _left_behind(inputs, source, program)
    return ExportOutcome(run.say, [*notes, *exported.notes])


def _file_kind(path: Path, for_p6: bool) -> FileKind:
    check_extension(path, ".xer", ".xml")
    if path.suffix.lower() == ".xer":
        return "xer"
    if for_p6:
        return "p6_xml"
    return "project_xml"


def _kept_source(cells: Cells, program: Program) -> tuple[Imported | None, list[Problem]]:
    """Import again the file that the plan came in, if that was this program's.

    If a file was kept and cannot be used, a note says why.
    """
    if source_page_was_deleted(cells):
        return None, [Problem("export_source_deleted", severity="warning")]
    try:
        kept = read_source_page(cells)
        if kept is None:
            return None, []
        if kept.program != program:
            return None, [Problem("export_other_program", severity="note")]
        source = read_again(program, kept.text, kept.project, kept.language)
        assert source.origin
        source.origin.current_ids = kept.current_ids
        source.origin.shows_parts = kept.import_format >= _FORMAT_WITH_PARTS
        source.origin.encoding = kept.encoding
        return source, []
    except (PlanError, LookupError, ValueError):
        return None, [Problem("export_source_damaged", severity="warning")]


def _read_with_source_columns(cells: Cells, source: Imported | None) -> Inputs:
    """Read the plan, including the columns that Import made from `source`.

    Changes `source`: it forgets the columns that the planner has deleted, so that their fields
    stay in the file as they were.
    """
    if source is None:
        return read_inputs(cells)
    origin = source.origin
    assert origin
    if not origin.shows_parts:
        restore_titles(source)
        forget_resource_only_calendars(source)
    inputs = read_inputs(cells, [*source.own_titles, ACTUAL_COST])
    origin.keep_columns(inputs.own_titles)
    shown = _later_columns_in(cells, inputs) if origin.shows_parts else set()
    forget_unshown(source, inputs.plan, shown)
    return inputs


def _later_columns_in(cells: Cells, inputs: Inputs) -> set[str]:
    """The keys of the later columns that Activities and Resources have."""
    keys = [column.key for column in ACTIVITIES.later_columns]
    present = set(later_rows(inputs.activity_rows, keys, []).columns)
    resource_rows = SheetFinder(cells, []).later_sheet(RESOURCES, [])
    if resource_rows:
        present.update(later_rows(resource_rows, ["calendar"], [], RESOURCES).columns)
    return present


def _left_behind(inputs: Inputs, source: Imported | None, program: Program) -> list[Problem]:
    """A note that names what the planner typed and the file will not hold, if there is any."""
    plan = inputs.plan
    say = Language(inputs.options.language)
    titles = _unexported_own_titles(inputs, source)
    if source is None and any(activity.cost for activity in plan.activities):
        titles.append(say("Cost"))
    if program == "p6" and _has_new_baseline(plan, source):
        titles.append(say("Baseline"))
    elif plan.baseline_pauses:
        titles.append(say("Baseline pauses"))
    if _loses_ids(plan, source):
        titles.append(say("ID"))
    remarks = Remarks()
    for title in titles:
        remarks.add("export_stays_here", title)
    return remarks.problems()


def _unexported_own_titles(inputs: Inputs, source: Imported | None) -> list[str]:
    """The titles of the planner's filled columns for which the file has no field."""
    exported_titles = source.origin.titles if source and source.origin else []
    exported_keys = [
        key
        for key in ("priority", "physical_percent")
        if any(getattr(activity, key) is not None for activity in inputs.plan.activities)
    ]
    if any(activity.pauses for activity in inputs.plan.activities):
        exported_keys.append("pauses")
    filled = filled_own_titles(inputs.activity_rows, "needs", *exported_keys)
    return [title for title in filled if title not in exported_titles]


def _has_new_baseline(plan: Plan, source: Imported | None) -> bool:
    """Whether the plan's baseline has dates or costs that did not come from `source`."""
    if source and not set(source.plan.baseline_costs.values()) >= set(plan.baseline_costs.values()):
        return True
    imported = set(source.plan.baseline.values()) if source else set()
    return not imported.issuperset(plan.baseline.values())


def _loses_ids(plan: Plan, source: Imported | None) -> bool:
    """Whether the planner has typed new IDs, and the file has no field for them."""
    if source is None or source.origin is None or source.origin.holds_ids:
        return False
    imported_ids = {activity.id for activity in source.plan.activities}
    return any(activity.id not in imported_ids for activity in plan.activities)
