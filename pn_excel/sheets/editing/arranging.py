"""Indent, Outdent, Move up and Move down.

A heading takes its rows along, and no other row changes its heading. A *run* is some selected rows
that follow one another under the same heading, and move as one.
"""

from collections.abc import Collection, Iterator, Sequence

from pn_excel.plan import PlanError
from pn_excel.sheets.editing.crew_order import about_crew_order
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Change, Editor
from pn_excel.sheets.editing.finishing import finished, settle_outline
from pn_excel.sheets.editing.headings import make_heading
from pn_excel.sheets.editing.ids import check_ids_stay, ensure_id_column
from pn_excel.sheets.editing.link_store import remove_links
from pn_excel.sheets.editing.link_text import link_label
from pn_excel.sheets.editing.loops import Event, Precedence
from pn_excel.sheets.editing.outline_marks import OutlineStyle, OutlineWriter
from pn_excel.sheets.editing.table import ancestors_in
from pn_excel.sheets.edits import MoveRows
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Text

_Run = list[RowKey]


def indent(cells: Cells, rows: Collection[int]) -> Change:
    """Put the selected rows under the row above them, which becomes a heading if it is not one.

    Links between that heading and its new rows are removed, since they could not be scheduled.
    """
    editor = Editor(cells)
    selected = editor.selected(rows)
    runs = _runs(editor, selected)
    for run in runs:
        _indent_run(editor, run)
    return _finished(editor, selected, runs, Text("Indented {subjects}."))


def outdent(cells: Cells, rows: Collection[int]) -> Change:
    """Take the selected rows out of their heading, to just below the rows that stay in it."""
    editor = Editor(cells)
    selected = editor.selected(rows)
    runs = _runs(editor, selected)
    inner_runs = [run for run in runs if editor.positions[run[0]].parent is not None]
    if not inner_runs:
        raise _refusal(editor, "edit_cannot_outdent", runs[0])
    for run in reversed(inner_runs):
        _outdent_run(editor, run)
    return _finished(editor, selected, inner_runs, Text("Outdented {subjects}."))


def move_up(cells: Cells, rows: Collection[int]) -> Change:
    """Move the selected rows above their neighbour. At the top of a heading, they leave it."""
    editor = Editor(cells)
    selected = editor.selected(rows)
    runs = _runs(editor, selected)
    for run in runs:
        _move_run_up(editor, run)
    return _finished(editor, selected, runs, Text("Moved {subjects} up."))


def move_down(cells: Cells, rows: Collection[int]) -> Change:
    """Move the selected rows below their neighbour. At the end of a heading, they leave it."""
    editor = Editor(cells)
    selected = editor.selected(rows)
    runs = _runs(editor, selected)
    for run in reversed(runs):
        _move_run_down(editor, run)
    return _finished(editor, selected, runs, Text("Moved {subjects} down."))


def _runs(editor: Editor, selected: Collection[RowKey]) -> list[_Run]:
    """Gather the selected rows into runs, leaving out those that go with a selected heading."""
    chosen = set(selected)
    runs: list[_Run] = []
    for siblings in editor.children().values():
        follows_chosen = False
        for key in siblings:
            is_chosen = key in chosen and chosen.isdisjoint(editor.ancestors(key))
            if is_chosen and follows_chosen:
                runs[-1].append(key)
            elif is_chosen:
                runs.append([key])
            follows_chosen = is_chosen
    return sorted(runs)


def _neighbour(editor: Editor, key: RowKey, offset: int) -> RowKey | None:
    """Give the row before (-1) or after (1) this one under the same heading."""
    siblings = editor.children()[editor.positions[key].parent]
    index = siblings.index(key) + offset
    return siblings[index] if 0 <= index < len(siblings) else None


def _indent_run(editor: Editor, run: _Run) -> None:
    parent = editor.positions[run[0]].parent
    if parent is not None and _is_flat(editor, parent):
        # The reader has the rows under this heading already, though they do not look it.
        OutlineWriter(editor).restate()
        return
    heading = _neighbour(editor, run[0], -1)
    if heading is None:
        raise _refusal(editor, "edit_cannot_indent", run)
    _unlink_from(editor, heading, run)
    if not editor.positions[heading].is_heading:
        make_heading(editor, heading)
    _put_under(editor, run, heading)


def _is_flat(editor: Editor, heading: RowKey) -> bool:
    """Whether nothing on the sheet shows that the rows below a heading are under it."""
    style = OutlineStyle(editor.before)
    if style.has_levels or style.has_wbs_codes or style.has_dotted_ids or style.has_groups:
        return False
    entries = editor.before.entries
    first_child = editor.children()[heading][0]
    return entries[first_child].indent <= entries[heading].indent


def _outdent_run(editor: Editor, run: _Run) -> None:
    parent = editor.positions[run[0]].parent
    assert parent is not None
    if _neighbour(editor, run[-1], 1) is not None:
        _move(editor, run, _row_after(editor, parent))
    _put_under(editor, run, editor.positions[parent].parent)


def _move_run_up(editor: Editor, run: _Run) -> None:
    neighbour = _neighbour(editor, run[0], -1)
    if neighbour is not None:
        _move(editor, run, editor.entry(neighbour).row)
        return
    parent = editor.positions[run[0]].parent
    if parent is None:
        raise _refusal(editor, "edit_cannot_move", run)
    new_parent = _heading_beside(editor, parent, -1)
    _move(editor, run, editor.entry(parent).row)
    _put_under(editor, run, new_parent)


def _move_run_down(editor: Editor, run: _Run) -> None:
    neighbour = _neighbour(editor, run[-1], 1)
    if neighbour is not None:
        _move(editor, run, _row_after(editor, neighbour))
        return
    parent = editor.positions[run[0]].parent
    if parent is None:
        raise _refusal(editor, "edit_cannot_move", run)
    new_parent = _heading_beside(editor, parent, 1)
    if new_parent is not None and new_parent != editor.positions[parent].parent:
        _move(editor, run, editor.entry(new_parent).row + 1)
    _put_under(editor, run, new_parent)


def _heading_beside(editor: Editor, heading: RowKey, offset: int) -> RowKey | None:
    """Give the heading for rows that leave this one: its neighbour, or else the one above both."""
    neighbour = _neighbour(editor, heading, offset)
    if neighbour is not None and editor.positions[neighbour].is_heading:
        return neighbour
    return editor.positions[heading].parent


def _row_after(editor: Editor, key: RowKey) -> int:
    """Give the index of the row below this one and all that are under it."""
    return editor.entry(editor.with_members([key])[-1]).row + 1


def _move(editor: Editor, run: _Run, before: int) -> None:
    """Move a run, with its members and the empty rows among them, to just above a row."""
    moved = set(editor.with_members(run))
    first_moved_row = min(editor.entry(key).row for key in moved)
    check_ids_stay(editor, min(before, first_moved_row))
    ensure_id_column(editor)

    spans = _spans_to_move(editor, moved, before)
    spans_above = [span for span in spans if span.start < before]
    spans_below = [span for span in spans if span.start >= before]
    # The nearest span moves first, so that those further off keep their indexes.
    top = before
    for span in reversed(spans_above):
        if span.stop != top:
            editor.draft.apply(MoveRows(editor.sheet, span.start, len(span), top))
        top -= len(span)
    bottom = before
    for span in spans_below:
        if span.start != bottom:
            editor.draft.apply(MoveRows(editor.sheet, span.start, len(span), bottom))
        bottom += len(span)
    editor.reread()


def _spans_to_move(editor: Editor, moved: Collection[RowKey], before: int) -> list[range]:
    """Gather the moved rows, with the empty rows among them. No span reaches across `before`."""
    spans: list[range] = []
    follows_moved = False
    for key, entry in editor.table.entries.items():
        if key in moved:
            if follows_moved and entry.row != before:
                spans[-1] = range(spans[-1].start, entry.row + 1)
            else:
                spans.append(range(entry.row, entry.row + 1))
        follows_moved = key in moved
    return spans


def _unlink_from(editor: Editor, heading: RowKey, run: _Run) -> None:
    """Remove the links between a heading and the rows that are about to go under it."""
    heading_id = editor.entry(heading).id
    member_ids = {editor.entry(key).id for key in editor.with_members(run)} - {""}

    def is_removed(*ends: str) -> bool:
        return bool(heading_id) and heading_id in ends and not member_ids.isdisjoint(ends)

    if removed := remove_links(editor, is_removed):
        subjects = list(map(link_label, removed))
        editor.note("edit_links_removed", heading=editor.label(heading), subjects=subjects)


def _put_under(editor: Editor, run: _Run, heading: RowKey | None) -> None:
    """Give a run another heading. Raises PlanError if links put it before or after that heading."""
    is_entering = heading is not None and heading not in editor.ancestors(run[0])
    for key in run:
        editor.put_under(key, heading)
    if heading is None or not is_entering:
        return
    precedence = Precedence(editor)
    heading_id = editor.entry(heading).id
    member_ids = {editor.entry(key).id for key in editor.with_members(run)}
    is_linked = any(
        heading_id in (link.predecessor, link.successor)
        and not member_ids.isdisjoint((link.predecessor, link.successor))
        for link in editor.table.sound_links
    )
    for key in run:
        starts_before = precedence.leads(Event(key, "S"), Event(heading, "S"))
        ends_after = precedence.leads(Event(heading, "F"), Event(key, "F"))
        if is_linked or starts_before or ends_after:
            labels = {"activity": editor.label(key), "heading": editor.label(heading)}
            raise PlanError.of("edit_outside_heading", editor.place(key), **labels)


def _refusal(editor: Editor, problem_key: str, run: _Run) -> PlanError:
    return PlanError.of(problem_key, editor.place(run[0]), activity=editor.label(run[0]))


def _finished(
    editor: Editor, selected: Sequence[RowKey], runs: Sequence[_Run], headline: Text
) -> Change:
    """Settle the outline, and say how many rows went along and which heading is the new one."""
    roots = [key for run in runs for key in run]
    say = editor.say
    sentences = [say(headline, subjects=list(map(editor.label, roots)))]
    if member_count := len(editor.with_members(roots)) - len(roots):
        sentences.append(say("Rows under it: {count}.", count=member_count))
    settle_outline(editor)
    moved = [key for key in roots if editor.positions[key] != editor.before.positions[key]]
    sentences += _about_new_headings(editor, moved)
    sentences += _about_links_of_headings(editor, moved)
    sentences += about_crew_order(editor)
    return finished(editor, " ".join(sentences), selected)


def _about_new_headings(editor: Editor, moved: Sequence[RowKey]) -> Iterator[str]:
    say = editor.say
    for parent in dict.fromkeys(editor.positions[key].parent for key in moved):
        if parent is None:
            yield say("Now under no heading.")
            continue
        yield say("Now under {heading}.", heading=editor.label(parent))
        if not editor.before.positions[parent].is_heading:
            yield say("That is now a heading, with no duration of its own.")


def _about_links_of_headings(editor: Editor, moved: Sequence[RowKey]) -> Iterator[str]:
    """Say whose links the rows have come under or left, since a heading's bind all its rows."""
    linked_ids: set[str] = set()
    for link in editor.table.sound_links:
        linked_ids.update((link.predecessor, link.successor))
    entered: set[RowKey] = set()
    left: set[RowKey] = set()
    for key in moved:
        old_headings = set(ancestors_in(editor.before.positions, key))
        new_headings = set(editor.ancestors(key))
        entered |= new_headings - old_headings
        left |= old_headings - new_headings
    for headings, sentence in (
        (entered, Text("The links of {subjects} now apply.")),
        (left, Text("The links of {subjects} no longer apply.")),
    ):
        linked = [key for key in sorted(headings) if editor.entry(key).id in linked_ids]
        if linked:
            yield editor.say(sentence, subjects=list(map(editor.label, linked)))
