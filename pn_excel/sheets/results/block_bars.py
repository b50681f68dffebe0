"""The bar in a row of several lines of text, which is written in block characters.

A fill would be as high as the row. A text is as high as its letters, and runs on over empty cells
until it meets a filled one. So each stretch of one colour is a long run of blocks in its first
cell, which the next stretch cuts off.
"""

from collections.abc import Mapping
from itertools import groupby

from pn_excel.sheets.page import Style, Value

_BLOCK = "█"
_STOPPER = " "
_SIZE = 13  # points, which makes a block about as high as the bar in a row of one line
_LEAST_BLOCK_PIXELS = 7  # in any font


def draw_in_blocks(
    cells: dict[int, tuple[Value, Style]], colours: Mapping[int, str], plain: Style, pixels: int
) -> None:
    """Add a bar to a row's `cells`. It has these `colours`, in adjoining columns `pixels` wide."""
    if not colours:
        return
    for colour, group in groupby(sorted(colours), colours.__getitem__):
        first, *others = group
        for column in cells.keys() & others:
            _, style = cells[column]
            cells[column] = None, style
        count = (1 + len(others)) * pixels // _LEAST_BLOCK_PIXELS + 1
        _, style = cells.get(first, (None, plain))
        cells[first] = _BLOCK * count, style.but(colour=colour, size=_SIZE, align="left")
    after = max(colours) + 1
    _, style = cells.get(after, (None, plain))
    cells[after] = _STOPPER, style
