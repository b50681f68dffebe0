"""The `edit` command: the editing buttons, for rows that are named by their IDs or numbers."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.answer import add_answer_flags
from pn_excel.commands.common.declaration import Command
from pn_excel.commands.edit_buttons import BUTTONS, change_of
from pn_excel.plan import PlanError, column_letters

if TYPE_CHECKING:
    from pn_excel.actions.editing import Edited
    from pn_excel.hosts import Host
    from pn_excel.sheets.editing.editor import Change
    from pn_excel.sheets.edits import Edit
    from pn_excel.sheets.language import Language

_ROW_FLAGS = ("ids", "rows", "dry_run")
# The flags that each action takes, besides those for the output.
_FLAGS_BY_ACTION = {
    "insert": _ROW_FLAGS,
    "delete": (*_ROW_FLAGS, "join"),
    "indent": _ROW_FLAGS,
    "outdent": _ROW_FLAGS,
    "move-up": _ROW_FLAGS,
    "move-down": _ROW_FLAGS,
    "link": _ROW_FLAGS,
    "unlink": _ROW_FLAGS,
    "rename": (*_ROW_FLAGS, "to"),
    "fill-ids": _ROW_FLAGS,
    "undo": (),
}
_ROW_SPAN = re.compile(r" *([0-9]{1,7}) *(?:[-:] *([0-9]{1,7}) *)?")
_LAST_ROW = 1_048_576


def _row_indexes(text: str) -> list[int]:
    """Read rows as Excel numbers them, such as "4,7-9", and give their indexes from 0."""
    indexes: list[int] = []
    for piece in text.split(","):
        span = _ROW_SPAN.fullmatch(piece)
        if span is None or not 1 <= int(span[1]) <= int(span[2] or span[1]) <= _LAST_ROW:
            raise ArgumentTypeError("give row numbers as Excel shows them, such as 4,7-9")
        indexes += range(int(span[1]) - 1, int(span[2] or span[1]))
    return indexes


def add_selection_flags(parser: ArgumentParser, required: bool) -> None:
    """Add --ids and --rows, which stand for a selection in Excel."""
    selection = parser.add_mutually_exclusive_group(required=required)
    selection.add_argument("--ids", metavar="A,B,C", help="the rows to act on, by their IDs")
    selection.add_argument(
        "--rows", type=_row_indexes, metavar="4,7-9", help="or by their numbers in Excel"
    )


def selected_rows(host: Host, arguments: Namespace) -> list[int]:
    """Give the indexes of the rows that --ids or --rows names."""
    from pn_excel.sheets.editing.selection import rows_of_ids

    if arguments.ids is None:
        return arguments.rows or []
    return rows_of_ids(host, arguments.ids.split(","))


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "action", choices=list(_FLAGS_BY_ACTION), metavar="ACTION", help=", ".join(_FLAGS_BY_ACTION)
    )
    add_selection_flags(parser, required=False)
    parser.add_argument("--to", metavar="ID", help="for rename: the new ID")
    parser.add_argument(
        "--join", action="store_true", help="for delete: link the predecessors to the successors"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would change, and write nothing"
    )
    add_answer_flags(parser)


def _check_flags(arguments: Namespace) -> None:
    """Refuse a flag that the action would ignore. Undo with --dry-run must not undo."""
    for name in (*_ROW_FLAGS, "to", "join"):
        is_given = getattr(arguments, name) not in (None, False)
        if is_given and name not in _FLAGS_BY_ACTION[arguments.action]:
            flag = "--" + name.replace("_", "-")
            raise PlanError.of("edit_flag_unused", flag=flag, action=arguments.action)
    if arguments.action == "rename" and arguments.to is None:
        raise PlanError.of("edit_needs_new_id")


def _change(host: Host, arguments: Namespace) -> Change:
    from pn_excel.sheets.editing.deleting import delete
    from pn_excel.sheets.editing.naming import fill_ids, rename

    rows = selected_rows(host, arguments)
    if arguments.action == "delete":
        return delete(host, rows, arguments.join)
    if arguments.action == "rename":
        return rename(host, rows, arguments.to)
    if arguments.action == "fill-ids":
        return fill_ids(host, rows or None)
    return change_of(arguments.action.replace("-", "_"), host, rows)


def _edit_json(edit: Edit) -> as_json.Json:
    """Describe an edit, with rows as Excel numbers them and columns by their letters."""
    kind = re.sub(r"(?<=.)([A-Z])", r"_\1", type(edit).__name__).lower()
    described: as_json.Json = {"edit": kind}
    for name, value in asdict(edit).items():
        if name in ("row", "before", "like_row", "header_row") and value is not None:
            value += 1
        elif name == "column":
            value = column_letters(value)
        described[name] = value
    return described


def _json(change: Change | None, edited: Edited, say: Language) -> as_json.Json:
    schedule = edited.run.schedule if edited.run else None
    described: as_json.Json = {
        "summary": edited.summary,
        "duration": schedule.duration if schedule else None,
        "finish": as_json.iso(schedule.finish) if schedule else None,
        "problems": as_json.problems(edited.problems, say),
    }
    if change is None:
        return described
    return described | {
        "rows": [row + 1 for row in change.rows],
        "ids": list(change.ids),
        "added_links": list(map(as_json.relation, change.added_links)),
        "removed_links": list(map(as_json.relation, change.removed_links)),
        "edits": list(map(_edit_json, change.edits)),
    }


def _print(arguments: Namespace, change: Change | None, edited: Edited, say: Language) -> None:
    notes = list(change.notes) if change else []
    if arguments.json:
        with_notes = edited._replace(problems=[*notes, *edited.problems])
        output.print_json(_json(change, with_notes, say))
        return
    lines = [edited.summary, *(output.problem_line(note, say) for note in notes)]
    if arguments.dry_run:
        output.print_lines([*lines, say("No file was changed.")])
        return
    if edited.run:
        lines += edited.run.finish_lines()
    output.print_outcome(say, lines, edited.problems, files.written_file(arguments))


def run_edit(arguments: Namespace, work: Callable[[Host, Namespace], Change] | None) -> None:
    """Make the change that `work` gives, or with none undo the last, and print the outcome."""
    from pn_excel.actions import editing
    from pn_excel.actions.language import errors_in
    from pn_excel.sheets.editing.stored_values import stored_value_warnings

    host = files.plan_or_copy(arguments)
    say = editing.language_of(host)
    with errors_in(say.code):
        change = work(host, arguments) if work else None
        if change is None:
            edited = editing.undo(host)
        elif arguments.dry_run:
            edited = editing.Edited(change.summary, None, [])
        else:
            edited = editing.apply_change(host, change)
            if change.edits:
                warnings = stored_value_warnings(host)
                edited = edited._replace(problems=[*edited.problems, *warnings])
    _print(arguments, change, edited, say)


def _run(arguments: Namespace) -> None:
    _check_flags(arguments)
    run_edit(arguments, None if arguments.action == "undo" else _change)


COMMAND = Command(
    "edit", "insert, delete, indent, move, link or rename rows", _run, _flags, buttons=BUTTONS
)
