"""Turning an activity into a heading, and a heading that has lost its rows into an activity."""

from pn_excel.cells.text import Unreadable, as_text, is_nothing
from pn_excel.plan import PlanError
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.ids import IdSupply, set_ids
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.reading.choices import choice_of
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.production import ProductionReader
from pn_excel.sheets.reading.settings import Settings

NEW_DURATION = 1.0  # in the unit of the Duration column

# What a heading cannot have, and a planner would miss.
_WORK_KEYS = (
    "actual_start",
    "actual_finish",
    "remaining",
    "percent_complete",
    "cost",
    "from_node",
    "needs",
    "pauses",
    "actual_cost",
    "physical_percent",
)
_LATER_KEYS = tuple(column.key for column in ACTIVITIES.later_columns)
_TITLES = {column.key: column.title for column in (*ACTIVITIES.columns, *ACTIVITIES.later_columns)}


def make_heading(editor: Editor, key: RowKey) -> None:
    """Make a heading of an activity, as Microsoft Project does when a row is indented under it.

    It keeps its ID and its links, and loses its duration. Raises PlanError if it would lose more.
    """
    _check_holds_no_work(editor, key)
    duration = editor.table.rows.cell(editor.entry(key).row, "duration")
    if not is_nothing(duration):
        editor.set_cell(key, "duration", None)
        if duration != NEW_DURATION:
            label = editor.label(key)
            editor.note("edit_became_heading", activity=label, duration=as_text(duration))
    elif _has_quantity_and_output(editor, key):
        editor.note("edit_quantity_on_heading", activity=editor.label(key))
    editor.positions[key] = editor.positions[key]._replace(is_heading=True)


def ensure_duration_column(editor: Editor) -> None:
    """Give a table of quantities alone a Duration column, for work that has no quantity."""
    if "duration" not in editor.table.rows.columns:
        editor.add_column(editor.table.rows, "duration")
        editor.reread()


def make_activity(editor: Editor, key: RowKey) -> None:
    """Make an activity of a heading that holds no rows, with an ID and a duration."""
    ensure_duration_column(editor)
    rows = editor.table.rows
    entry = editor.entry(key)
    for column in ("type", "is_summary"):
        if column in rows.columns and not _says_task(rows.cell(entry.row, column)):
            editor.set_cell(key, column, None)
    if is_nothing(rows.cell(entry.row, "duration")) and not _has_quantity_and_output(editor, key):
        editor.set_cell(key, "duration", NEW_DURATION)
    editor.positions[key] = editor.positions[key]._replace(is_heading=False)
    if rows.cell(entry.row, editor.table.id_key or "duration") == "":
        new_id = IdSupply(editor).like_neighbours(entry.row, editor.positions[key].parent)
        set_ids(editor, {key: new_id})
    editor.reread()
    editor.note("edit_became_activity", activity=editor.label(key))


def mark_as_heading(editor: Editor, keys: list[RowKey]) -> None:
    """Say in so many words that rows are headings, where their looks no longer tell the reader."""
    if not keys:
        return
    if {"type", "is_summary"}.isdisjoint(editor.table.rows.columns):
        editor.add_column(editor.table.rows, "type")
        editor.reread()
    rows = editor.table.rows
    say = editor.say
    for key in keys:
        if "is_summary" in rows.columns:
            editor.set_cell(key, "is_summary", say("yes"))
        elif _says_task(rows.cell(editor.entry(key).row, "type")):
            editor.set_cell(key, "type", say("summary"))
    editor.reread()


def _has_quantity_and_output(editor: Editor, key: RowKey) -> bool:
    """Whether a row needs no typed duration, if it is work."""
    production = ProductionReader(editor.table.rows, Settings())
    return production.gives_duration(editor.entry(key).row)


def _says_task(cell: object) -> bool:
    """Whether a cell of Activity type is empty, or means ordinary work."""
    if not isinstance(cell, str):
        return False
    try:
        return is_nothing(cell) or choice_of(cell, ("task",)) == "task"
    except Unreadable:
        return False


def _check_holds_no_work(editor: Editor, key: RowKey) -> None:
    rows = editor.table.rows
    entry = editor.entry(key)
    later = later_rows(rows, _LATER_KEYS, [])
    titles = []
    for column in _WORK_KEYS:
        cell = later.cell(entry.row, column) or rows.cell(entry.row, column)
        if cell != 0 and not is_nothing(cell):
            titles.append(_TITLES[column])
    if entry.type != "task":
        titles.append(_TITLES["type"])
    limited = [link for link in editor.table.relations if link.max_lag is not None]
    if any(entry.id in (link.predecessor, link.successor) for link in limited):
        titles.append("Max lag")
    if titles:
        place = editor.place(key, "name")
        raise PlanError.of("edit_holds_work", place, activity=editor.label(key), titles=titles)
