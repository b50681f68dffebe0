"""The buttons of the Edit group, which act on the selected rows and then recompute."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common.declaration import Button
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import Place, PlanError

if TYPE_CHECKING:
    from pn_excel.actions.editing import Edited
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.editing.editor import Change
    from pn_excel.sheets.grid import Cells
    from pn_excel.sheets.language import Language

    # Works out a button's change for the selected rows. None means that the planner cancelled.
    _Work = Callable[[Excel, Cells, Sequence[int]], Change | None]

_REFUSALS = ("link_became_number", "missing_column")
# In characters. The status bar is one line, and must have room left for the finish or an error.
_LONGEST_SUMMARY = 150


def change_of(action: str, cells: Cells, rows: Sequence[int]) -> Change:
    """Work out the change of an action that needs nothing but the selected rows."""
    from pn_excel.sheets.editing import arranging, inserting, linking

    actions: dict[str, Callable[[Cells, Sequence[int]], Change]] = {
        "insert": inserting.insert,
        "indent": arranging.indent,
        "outdent": arranging.outdent,
        "move_up": arranging.move_up,
        "move_down": arranging.move_down,
        "link": linking.link,
        "unlink": linking.unlink,
    }
    return actions[action](cells, rows)


def _without_questions(action: str) -> _Work:
    return lambda _excel, cells, rows: change_of(action, cells, rows)


def _delete(excel: Excel, cells: Cells, rows: Sequence[int]) -> Change | None:
    """Ask before deleting rows that are not selected, and offer to join the neighbours."""
    from pn_excel.sheets.editing.deleting import delete
    from pn_excel.sheets.editing.link_text import link_label

    say = excel.say
    change = delete(cells, rows)
    if change.unselected_rows:
        question = say(
            "Delete the rows under it too? There are {count}.", count=change.unselected_rows
        )
        if not excel.confirm(question):
            return None
    if not change.removed_links:
        return change
    joined = delete(cells, rows, join=True)
    if not joined.added_links:
        return joined  # its notes say what could not be joined
    subjects = list(map(link_label, joined.added_links))
    question = say("Join the neighbours? This adds {subjects}.", subjects=subjects)
    return joined if excel.confirm(question) else change


def _rename(excel: Excel, cells: Cells, rows: Sequence[int]) -> Change | None:
    from pn_excel.sheets.editing.naming import rename
    from pn_excel.sheets.editing.selection import label_to_rename

    say = excel.say
    new_id = excel.ask_text(say("New ID for {activity}:", activity=label_to_rename(cells, rows)))
    if not new_id:
        return None
    return rename(cells, rows, new_id)


def _fill_ids(_excel: Excel, cells: Cells, _rows: Sequence[int]) -> Change:
    from pn_excel.sheets.editing.naming import fill_ids

    return fill_ids(cells)


def status_line(edited: Edited, say: Language) -> str:
    """Say what was done, and then the finish or else the first error."""
    from pn_excel.sheets.results.problems import sorted_problems

    summary = edited.summary
    if len(summary) > _LONGEST_SUMMARY:
        summary = summary[:_LONGEST_SUMMARY].rsplit(" ", 1)[0] + " …"
    if edited.run:
        return "   ".join([summary, *edited.run.finish_lines()])
    return f"{summary}   {say.line(sorted_problems(edited.problems)[0])}"


def _click(work: _Work, excel: Excel) -> None:
    """Make a change. The plan's errors get no message box, since each click would bring one."""
    from pn_excel.actions.editing import apply_change, language_of
    from pn_excel.actions.language import errors_in
    from pn_excel.sheets.editing.selection import activities_sheet

    with open_plan(excel, _REFUSALS) as plan:
        host = plan.host
        say = language_of(host)
        selection = host.selection()
        with errors_in(say.code):
            sheet = activities_sheet(host)
            if selection.sheet != sheet:
                raise PlanError.of("edit_no_rows", Place(sheet))
            change = work(excel, host, selection.rows)
            if change is None:
                return
            edited = apply_change(host, change)
        column = selection.column if change.column is None else change.column
        if change.rows:
            host.select(sheet, change.rows, column)
        plan.status = status_line(edited, say)
    if change.notes:
        excel.tell("\n\n".join(map(say.message, change.notes)))


def _undo(excel: Excel) -> None:
    from pn_excel.actions.editing import language_of, undo

    with open_plan(excel, _REFUSALS) as plan:
        plan.status = status_line(undo(plan.host), language_of(plan.host))


def edit_button(
    function: str, label: str, tip: str, icon: str, work: _Work | None = None
) -> Button:
    """Declare a button that makes a change. With no `work`, that is `change_of(function)`."""
    click = partial(_click, work or _without_questions(function))
    return Button(function, click, "Edit", label, tip, icon)


_LABELLED = (
    edit_button(
        "insert",
        "Insert",
        "Add an activity below the selection, with the next free ID.",
        "SheetRowsInsert",
    ),
    edit_button(
        "delete",
        "Delete",
        "Delete the selected rows and their links, and offer to join their neighbours.",
        "SheetRowsDelete",
        _delete,
    ),
    edit_button(
        "rename_id",
        "Rename ID",
        "Change the selected row's ID everywhere that it is used.",
        "ReplaceDialog",
        _rename,
    ),
    edit_button(
        "link", "Link", "Link the selected rows in a chain, finish to start.", "HyperlinkInsert"
    ),
    edit_button(
        "unlink",
        "Unlink",
        "Remove the links between the selected rows, or all the links of one row.",
        "HyperlinkRemove",
    ),
    edit_button(
        "fill_ids", "Fill IDs", "Give an ID to each activity that has none.", "Numbering", _fill_ids
    ),
)
_ICONS_ALONE = (
    edit_button(
        "outdent", "Outdent", "Take the selected rows out of their heading.", "IndentDecreaseExcel"
    ),
    edit_button(
        "indent", "Indent", "Put the selected rows under the row above.", "IndentIncreaseExcel"
    ),
    Button("undo", _undo, "Edit", "Undo", "Take back the last of these edits.", "Undo"),
    edit_button(
        "move_up", "Move up", "Move the selected rows up. Their links stay.", "OutlineMoveUp"
    ),
    edit_button(
        "move_down",
        "Move down",
        "Move the selected rows down. Their links stay.",
        "OutlineMoveDown",
    ),
)
# The ribbon stacks them in threes.
BUTTONS = (*_LABELLED, *(button._replace(shows_label=False) for button in _ICONS_ALONE))
