"""The editing buttons. Each is a pure function from cells and selected rows to a `Change`.

    inserting.py    insert
    deleting.py     delete, with `joining.py` for the links across the gap
    arranging.py    indent, outdent, move_up, move_down
    linking.py      link, unlink
    naming.py       rename, fill_ids
    repeating/      repeat

Each works in the same way. It opens an `Editor`, makes its edits on a `Draft` of the workbook, and
records the outline and the links that it means to leave. `finishing.py` then reads the draft as
Recompute would. If that finds another outline or other links, the change is mended or refused.

    selection.py      from IDs to rows, for the command line
    stored_values.py  the warning that a closed workbook's formulas were not recalculated
    table.py          the table of activities, as the reader understands it
    link_text.py      one cell of links, cut up so that the rest keeps its spelling
    link_store.py     adds, removes and renames links, wherever the plan keeps them
    loops.py          whether one activity already waits for another
    ids.py            the next free ID, and which IDs can be used
    other_uses.py     IDs on Risks, Baseline, Levelled order and Imported file
    headings.py       turns an activity into a heading, and back
    outline_marks.py  writes the outline as indents, row groups, levels or codes

A `row` is an index into the grid, from 0. A `key` stands for a row wherever the edits move it.
"""
