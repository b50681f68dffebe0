"""Sort what the cells of a chart show into layers: fills, marks, amounts, words and borders."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from enum import Enum
from itertools import pairwise

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.bars.amounts import WHOLES, amount_in
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.vocabulary import says_only, simplified
from pn_excel.sheets.paint import Paint

Paints = Mapping[int, Mapping[int, Paint]]
Looks = dict[int, dict[int, str]]  # what each inked cell looks like, by row and column

# What a chart shows in a cell that has no bar.
_NOTHING = re.compile(r"[-–—_.·・□☐░⬜|/\s]*|false|no|n/a|[^\d]{0,4}0+([.,]0+)?\s*%?|r\$\s*-")
_OPENING_MARKS = tuple("<←⇐◀◁├[")
_CLOSING_MARKS = tuple(">→⇒▶▷┤]")
_RESIDUE = 1e-9  # what a formula may leave in place of 0
_ROUNDING = 0.005


class Layer(Enum):
    """A way to draw a bar."""

    FILL = "fills"
    MARK = "marks"
    AMOUNT = "amounts"
    WORDS = "words"
    BORDER = "borders"
    SHAPE = "shapes"


def cell_layers(
    sheet: Sheet, paints: Paints, rows: Sequence[int], columns: Collection[int]
) -> dict[Layer, Looks]:
    """Read these rows and columns. A merged cell shows the same in all its columns."""
    layers: dict[Layer, Looks] = {layer: defaultdict(dict) for layer in Layer}
    extent = range(min(columns), max(columns) + 1)
    for row in rows:
        for column, cell in sheet.filled(row, extent).items():
            if column in columns and (layer := _layer_of(cell)):
                layers[layer][row][column] = as_text(cell)
        for column, paint in paints.get(row, {}).items():
            if column in columns and paint.fill:
                layers[Layer.FILL][row][column] = paint.fill
        if borders := _border_line(paints, row, columns):
            layers[Layer.BORDER][row] = borders
    _spread_merged_cells(sheet, layers, columns)
    _join_arrows(layers)
    _drop_running_totals(layers[Layer.AMOUNT], max(columns))
    return layers


def _layer_of(cell: Cell) -> Layer | None:
    """Say whether a cell's value is a mark, an amount or words. None means that it draws no bar."""
    if isinstance(cell, UnusableCell) or cell in (0, False):
        return None
    if isinstance(cell, bool):
        return Layer.MARK
    if isinstance(cell, int | float):
        return Layer.AMOUNT if abs(cell) > _RESIDUE else None
    if not isinstance(cell, str):
        return Layer.WORDS
    text = simplified(cell)
    if _NOTHING.fullmatch(text) and not text.startswith("--"):
        return None
    if says_only(cell, "day_off"):
        return None
    if amount_in(cell) is not None:
        return Layer.AMOUNT
    letters = {character for character in text if character.isalnum()}
    is_one_letter_repeated = len(letters) == 1 and len(set(text)) <= 2  # x, xxx, x-x
    return Layer.MARK if not letters or is_one_letter_repeated else Layer.WORDS


def _border_line(paints: Paints, row: int, columns: Collection[int]) -> dict[int, str]:
    """Give the heavy border under a row, or over it. One along the whole chart is its ruling."""
    under, over = {}, {}
    above = paints.get(row - 1, {})
    for column, paint in paints.get(row, {}).items():
        if column not in columns:
            continue
        if paint.bottom_border:
            under[column] = paint.bottom_border
        if paint.top_border and not above.get(column, Paint()).bottom_border:
            over[column] = paint.top_border
    return next((line for line in (under, over) if 0 < len(line) < len(columns)), {})


def _spread_merged_cells(
    sheet: Sheet, layers: Mapping[Layer, Looks], columns: Collection[int]
) -> None:
    extent = range(min(columns), max(columns) + 1)
    for area in sheet.merged_areas:
        if area.left not in extent:
            continue
        merged = [column for column in range(area.left, area.right + 1) if column in columns]
        for looks in layers.values():
            if look := looks.get(area.top, {}).get(area.left):
                looks[area.top].update(dict.fromkeys(merged, look))


def _join_arrows(layers: Mapping[Layer, Looks]) -> None:
    """Mark the cells between one that opens a bar, such as ← or Start, and one that closes it."""
    marks, words = layers[Layer.MARK], layers[Layer.WORDS]
    for row in {*marks, *words}:
        texts = words.get(row, {}) | marks.get(row, {})
        for first, last in pairwise(sorted(texts)):
            if _enclose_a_bar(texts[first], texts[last]):
                marks[row].update(dict.fromkeys(range(first, last + 1), "-"))


def _enclose_a_bar(opening: str, closing: str) -> bool:
    """Whether two cells are the ends of one arrow, or say "Start" and "End"."""
    if says_only(opening, "opening") and says_only(closing, "closing"):
        return True
    opens = opening.startswith(_OPENING_MARKS) and not opening.endswith(_CLOSING_MARKS)
    closes = closing.endswith(_CLOSING_MARKS) and not closing.startswith(_OPENING_MARKS)
    return opens and closes


def _drop_running_totals(amounts: Looks, last_column: int) -> None:
    """Where every row climbs to 100% and stays there, keep only the periods in which it climbs."""
    numbers = {row: _numbers_of(texts) for row, texts in amounts.items() if texts}
    if not all(_climbs_to_the_whole(by_column, last_column) for by_column in numbers.values()):
        return
    if all(len(set(by_column.values())) == 1 for by_column in numbers.values()):  # marks of 1
        return
    for row, by_column in numbers.items():
        for before, column in pairwise(by_column):
            if by_column[column] == by_column[before]:
                del amounts[row][column]


def _numbers_of(texts: Mapping[int, str]) -> dict[int, float]:
    """Read a row's amounts. They are by column, from left to right."""
    return {column: amount_in(text) or 0.0 for column, text in sorted(texts.items())}


def _climbs_to_the_whole(by_column: Mapping[int, float], last_column: int) -> bool:
    """Whether a row's amounts never fall, and are 100% in the chart's last column."""
    values = list(by_column.values())
    is_whole = any(abs(values[-1] - whole) < _ROUNDING * whole for whole in WHOLES)
    return max(by_column) == last_column and is_whole and values == sorted(values)
