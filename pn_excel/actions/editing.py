"""Edit: apply what an editing button has worked out, or take it back, and then recompute."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.actions.live import show_errors
from pn_excel.actions.recompute import Run, compute, write_results
from pn_excel.hosts import Host
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.last_update import Updates
from pn_excel.sheets.editing.editor import Change
from pn_excel.sheets.language import Language
from pn_excel.sheets.reading.workbook import read_language


class Edited(NamedTuple):
    """How a plan stands after an edit. One that has errors has no `run`, and is saved even so."""

    summary: str
    run: Run | None
    problems: Sequence[Problem]


def language_of(host: Host) -> Language:
    """The translator into the workbook's language."""
    return Language(read_language(host))


def apply_change(host: Host, change: Change) -> Edited:
    """Make a change as one step that can be undone, and recompute."""
    if change.edits:
        host.apply(change.edits, change.summary)
    return recomputed(host, change.summary)


def undo(host: Host) -> Edited:
    """Take back the last change, and recompute."""
    label = host.undo()
    say = language_of(host)
    return recomputed(host, say("Undone: {change:whole}", change=label))


def recomputed(host: Host, summary: str, updates: Updates | None = None) -> Edited:
    """Write the results, or else the errors, which a plan that is being built will often have.

    `updates` takes the place of those that the workbook remembers.
    """
    try:
        run = compute(host)
    except PlanError as error:
        show_errors(host, error)
        return Edited(summary, None, error.problems)
    if updates:
        run.report.options = replace(run.report.options, stored_updates=updates)
    write_results(host, run)
    return Edited(summary, run, run.schedule.problems)
