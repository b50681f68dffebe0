"""Our block of columns on a planner's sheet, which is known by its titles alone.

    pn_excel row | pn_excel bar | Early start | ... | pn_excel message | the chart | pn_excel end

So it is found again after another program has inserted or deleted rows or columns, and has
adjusted no formula or name. A title such as Early start is ours only next to those that bear our
name. The planner may have put columns of their own among ours, and those stay theirs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pn_excel.cells.cell import Cell
from pn_excel.sheets.grid import Block, Cells, Grid
from pn_excel.sheets.language import LANGUAGES, Language, Text

# These are the same in every language, and the planner does not see them.
ROW_TITLE = "pn_excel row"
BAR_TITLE = "pn_excel bar"
MESSAGE_TITLE = "pn_excel message"
END_TITLE = "pn_excel end"
RESULT_TITLES = (Text("Early start"), Text("Early finish"), Text("Total float"), Text("Driven by"))
# This one is there only while some duration is worked out. It comes last, so that its coming and
# going moves none of the others from under the planner's formulas.
DAYS_TITLE = Text("Days from quantity")
# Each label of the chart begins with a no-break space.
LABEL_PREFIX = "\u00a0"
# The title of the empty column that names a group of folded inputs begins with an arrow.
GROUP_PREFIX = "◂ "

_ANCHOR_TITLES = frozenset((ROW_TITLE, BAR_TITLE, MESSAGE_TITLE, END_TITLE))
LONGEST_LABEL = 40  # characters
_ROWS_SEARCHED = 101  # as far down as a table's header is looked for


def read_as_typed(cells: Cells, most_rows: Mapping[str, int]) -> list[Grid]:
    """Read the planner's sheets as `Cells.read` does, but without our columns."""
    return [without_block(grid) for grid in cells.read(most_rows)]


def without_block(grid: Grid) -> Grid:
    """Give a sheet as the planner typed it: our columns are empty, and `block` says where they are.

    The names of the groups of folded inputs are left out too.
    """
    if grid.block:
        return grid
    grid = _without_group_names(grid)
    for row, cells in enumerate(grid.rows[:_ROWS_SEARCHED]):
        if not _ANCHOR_TITLES.isdisjoint(cells):
            block = _block_in(grid, row)
            return replace(grid, rows=_rows_without(grid, block), block=block)
    return grid


def _without_group_names(grid: Grid) -> Grid:
    for row, cells in enumerate(grid.rows[:_ROWS_SEARCHED]):
        names = [cell for cell in cells if type(cell) is str and cell.startswith(GROUP_PREFIX)]
        if not names:
            continue
        titles = list(cells)
        for column, title in enumerate(cells):
            if title in names and all(below[column] == "" for below in grid.rows[row + 1 :]):
                titles[column] = ""
        return replace(grid, rows=[*grid.rows[:row], titles, *grid.rows[row + 1 :]])
    return grid


def _block_in(grid: Grid, header_row: int) -> Block:
    """Tell our columns from the planner's, in a header that has one of our own titles."""
    titles = grid.rows[header_row]
    titled: dict[str, int] = {}
    columns = []
    for column, title in enumerate(titles):
        if isinstance(title, str) and title in _ANCHOR_TITLES:
            titled.setdefault(title, column)
            columns.append(column)
    results = _result_columns(titles, titled)
    titled |= results
    columns += results.values()
    columns += _chart_columns(titles, titled)
    return Block(header_row, sorted(columns), titled, grid.rows)


def _result_columns(titles: Sequence[Cell], anchors: dict[str, int]) -> dict[str, int]:
    """Find Early start and the rest, by their English titles, between the anchors around them."""
    before = anchors.get(BAR_TITLE, anchors.get(ROW_TITLE))
    after = anchors.get(MESSAGE_TITLE)
    most_columns = len(RESULT_TITLES) + 1
    if before is not None:
        stop = after if after is not None else before + 1 + most_columns
        candidates = range(before + 1, min(stop, len(titles)))
    elif after is not None:
        candidates = range(after - 1, max(-1, after - 1 - most_columns), -1)
    else:
        return {}
    columns = {}
    for title in (*RESULT_TITLES, DAYS_TITLE):
        for column in candidates:
            if _is_title(titles[column], title):
                columns[str(title)] = column
                break
    return columns


def _is_title(cell: Cell, title: str) -> bool:
    # English comes first, so that an English plan loads no other language.
    return any(cell == Language(code)(title) for code in LANGUAGES)


def _chart_columns(titles: Sequence[Cell], titled: dict[str, int]) -> list[int]:
    """List the columns up to the block's end that have a label of the chart, or no title."""
    if BAR_TITLE not in titled and END_TITLE not in titled:
        return []
    labelled = [
        column
        for column, title in enumerate(titles)
        if isinstance(title, str) and title.startswith(LABEL_PREFIX) and len(title) <= LONGEST_LABEL
    ]
    others = [column for title, column in titled.items() if title != END_TITLE]
    end = titled.get(END_TITLE, max(labelled, default=0) + 1)
    first = max(others) + 1 if others else min(labelled, default=end)
    return [column for column in range(first, end) if titles[column] == "" or column in labelled]


def _rows_without(grid: Grid, block: Block) -> list[list[Cell]]:
    """Empty our columns from the header down, and drop them where nothing lies beyond."""
    ours = set(block.columns)
    above = grid.rows[: block.header_row]
    width = len(grid.rows[0])
    while width - 1 in ours and all(cells[width - 1] == "" for cells in above):
        width -= 1
    rows = [cells[:width] for cells in grid.rows]
    inner_columns = [column for column in block.columns if column < width]
    if inner_columns:
        for cells in rows[block.header_row :]:
            for column in inner_columns:
                cells[column] = ""
    # Our formulas may outlast the row's own cells.
    while len(rows) > block.header_row + 1 and rows[-1].count("") == width:
        rows.pop()
    return rows
