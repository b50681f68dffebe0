"""The end of every edit: make sure that Recompute will read the outline and links that are meant.

The reader infers headings from looks, so an edit in one place can change what it infers in
another. A heading whose duration sums up its rows, for one, stops being a heading when a row is
added. So the draft is read again, and marked more plainly until the reader agrees.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from pn_excel.plan import PlanError, Relation
from pn_excel.plan.span import as_span
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Change, Editor
from pn_excel.sheets.editing.headings import make_activity, mark_as_heading
from pn_excel.sheets.editing.outline_marks import OutlineWriter


def settle_outline(editor: Editor) -> None:
    """Write the outline that is meant. Raises PlanError if the sheet cannot show it."""
    for key in _emptied_headings(editor):
        if editor.entry(key).id:
            make_activity(editor, key)
    writer = OutlineWriter(editor)
    old_positions = editor.before.positions
    writer.place([key for key, now in editor.positions.items() if old_positions.get(key) != now])
    _mark_doubtful_headings(editor)
    if not _misplaced(editor):
        return
    _settle_empty_headings(editor, writer)
    if misplaced := _misplaced(editor):
        writer.place(misplaced)
    if _misplaced(editor):
        writer.restate()
        _mark_doubtful_headings(editor)
    if misplaced := _misplaced(editor):
        key = misplaced[0]
        raise PlanError.of("edit_outline", editor.place(key), activity=editor.label(key))


def finished(editor: Editor, summary: str, keys: Sequence[RowKey], column: str = "") -> Change:
    """Give the change, which selects the rows `keys` in the column with the key `column`.

    Raises PlanError if a link would break.
    """
    _check_links(editor)
    entries = sorted(map(editor.entry, keys), key=lambda entry: entry.row)
    return Change(
        edits=editor.draft.edits,
        summary=summary,
        notes=editor.notes,
        sheet=editor.sheet,
        rows=[entry.row for entry in entries],
        ids=[entry.id for entry in entries],
        column=editor.table.rows.columns.get(column),
        added_links=editor.added_links,
        removed_links=editor.removed_links,
    )


def _misplaced(editor: Editor) -> list[RowKey]:
    """List the rows that the reader does not put where they are meant to be."""
    found = editor.table.positions
    return [key for key, position in found.items() if editor.positions.get(key) != position]


def _emptied_headings(editor: Editor) -> list[RowKey]:
    """List the headings that had rows under them, and are meant to have none."""
    old_parents = {position.parent for position in editor.before.positions.values()}
    return [key for key in _empty_headings(editor) if key in old_parents]


def _empty_headings(editor: Editor) -> list[RowKey]:
    parents = {position.parent for position in editor.positions.values()}
    return [key for key, now in editor.positions.items() if now.is_heading and key not in parents]


def _mark_doubtful_headings(editor: Editor) -> None:
    """Mark the headings that the reader takes for work, or would newly warn of."""
    table = editor.table
    has_type_column = "type" in table.rows.columns
    questioned_cells = {
        problem.place.cell
        for problem in table.problems
        if problem.key == "taken_as_heading" and (has_type_column or problem.severity != "note")
    }
    doubtful = []
    for key, entry in table.entries.items():
        if not editor.positions[key].is_heading:
            continue
        old_entry = editor.before.entries.get(key)
        is_newly_so = old_entry is None or old_entry.type != "summary" or old_entry.id != entry.id
        is_questioned = table.rows.source(entry.row).place("duration").cell in questioned_cells
        if entry.type != "summary" or (is_newly_so and is_questioned):
            doubtful.append(key)
    mark_as_heading(editor, doubtful)


def _settle_empty_headings(editor: Editor, writer: OutlineWriter) -> None:
    """Deal with headings that hold nothing, and so take in the work right below them.

    One that has just lost its rows becomes an activity. One that never had any was waiting for
    some, and keeps them.
    """
    emptied = _emptied_headings(editor)
    for heading in _empty_headings(editor):
        taken = [key for key, now in editor.table.positions.items() if now.parent == heading]
        if not taken:
            continue
        if heading in emptied:
            make_activity(editor, heading)
            writer.place([heading])
            continue
        for key in taken:
            editor.put_under(key, heading)
        subjects = list(map(editor.label, taken))
        editor.note("edit_heading_took", heading=editor.label(heading), subjects=subjects)


def _check_links(editor: Editor) -> None:
    meant = _by_meaning(list(editor.links.elements()))
    found = _by_meaning(editor.table.sound_links)
    if lost := meant - found:
        raise PlanError.of("edit_changes_links", subjects=[link.label for link in lost])
    if gained := found - meant:
        editor.note("edit_links_now_read", subjects=[link.label for link in gained])


def _by_meaning(links: Collection[Relation]) -> Counter[Relation]:
    """Count links, whether a lag is spelled 2 or 2d, and whether one of 0 is spelled at all."""
    counts: Counter[Relation] = Counter()
    for link in links:
        lags = (link.least_lag, link.max_lag)
        min_lag, max_lag = (None if lag is None else as_span(lag) for lag in lags)
        counts[replace(link, min_lag=min_lag, max_lag=max_lag)] += 1
    return counts
