"""Decide which layers of a chart draw its bars, and give each lane its strokes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pn_excel.exchange.tables.bars.ink import background
from pn_excel.exchange.tables.bars.ink.layers import Layer, Looks, Paints, cell_layers
from pn_excel.exchange.tables.bars.ink.strokes import (
    Stroke,
    is_milestone_mark,
    strokes_of_cells,
    strokes_of_shapes,
)
from pn_excel.exchange.tables.bars.lanes import Body, Lane
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.timescale.header import Timescale
from pn_excel.exchange.tables.bars.vocabulary import listed, says_only, words_of

_LEAST_PAIRS = 2  # of lanes, for a second line of another look to be a habit
# Beside a layer on the left, those on the right are remarks, such as a date written over a line.
_REMARKS_BESIDE = {
    Layer.SHAPE: (Layer.WORDS, Layer.AMOUNT, Layer.BORDER),
    Layer.FILL: (Layer.WORDS, Layer.BORDER),
    Layer.MARK: (Layer.WORDS, Layer.BORDER),
    Layer.AMOUNT: (Layer.WORDS, Layer.BORDER),
    Layer.BORDER: (Layer.WORDS,),
}
# In a lane with nothing else, these are a bar even if few lanes use them.
_PLAIN_LAYERS = (Layer.FILL, Layer.MARK, Layer.SHAPE, Layer.AMOUNT)

_Strokes = Mapping[int, Sequence[Stroke]]  # by row


class LaneInk(NamedTuple):
    """The strokes of one lane."""

    lane: Lane
    planned: Sequence[Stroke]
    actual: Sequence[Stroke] = ()
    second: Sequence[Stroke] = ()  # under the planned bar and of another look, with no word for it
    texts: Sequence[str] = ()  # the words and amounts in its cells and shapes
    actual_texts: Sequence[str] = ()  # those in its rows that are marked as actual, kept apart


@dataclass(frozen=True)
class Drawing:
    """What a chart draws, with its background taken away."""

    lanes: Sequence[LaneInk]
    layers: Sequence[Layer]  # those in which most bars are drawn
    shaded_columns: frozenset[int]
    rows_without_name: Sequence[int]  # that hold a bar

    def idle_columns(self, columns: range) -> set[int]:
        """Give the columns in which no lane has a planned bar."""
        idle = set(columns)
        for ink in self.lanes:
            idle -= _columns_of(ink.planned)
        return idle


def drawing_of(sheet: Sheet, timescale: Timescale, body: Body) -> Drawing:
    """Read the fills, values, borders and shapes under a timescale."""
    height = max(sheet.height, body.lanes[-1].rows[-1] + 1)
    paints = sheet.formats.paints(height, timescale.columns.stop)
    columns = _bar_columns(timescale)
    rows = [*(row for lane in body.lanes for row in lane.rows), *body.unnamed_rows]
    legend_rows = [*range(timescale.rows.start), *body.unnamed_rows, *range(body.end, height)]

    looks = cell_layers(sheet, paints, rows, columns)
    days_off = background.legend_looks(sheet, paints, legend_rows, "day_off")
    shaded = _remove_background(sheet, looks, paints, body.lanes, columns, days_off)
    strokes = _strokes_by_layer(looks)
    shapes = sheet.formats.shapes(height + 1, timescale.columns.stop + 1)
    strokes[Layer.SHAPE] = strokes_of_shapes(shapes, body.lanes, timescale.columns)
    main_layers = _main_layers(strokes, body.lanes)

    actual_looks = background.legend_looks(sheet, paints, legend_rows, "actual")
    actual_columns = _columns_headed(timescale, "actual")
    inks = []
    for lane in body.lanes:
        by_row = _strokes_in(lane, strokes, main_layers)
        ink = _sorted_strokes(lane, by_row, actual_looks, actual_columns)
        planned_rows = [row for row in lane.rows if row not in lane.actual_rows]
        texts = _texts_in(planned_rows, looks, ink.planned)
        actual_texts = _texts_in(lane.actual_rows, looks, strokes=())
        inks.append(ink._replace(texts=texts, actual_texts=actual_texts))
    inks = _with_rare_second_bars_joined(inks)

    last_row = body.lanes[-1].rows[-1]
    unnamed = [
        row
        for row in body.unnamed_rows
        if row < last_row
        and any(0 < len(strokes[layer].get(row, ())) < len(columns) / 2 for layer in main_layers)
    ]
    return Drawing(inks, main_layers, frozenset(shaded), unnamed)


def _columns_headed(timescale: Timescale, meaning: str) -> set[int]:
    """Find the columns within a period whose own header has a word of the list `meaning`."""
    return {
        column
        for column, cell in timescale.subheaders.items()
        if "$" not in str(cell) and not listed(meaning).isdisjoint(words_of(cell))
    }


def _bar_columns(timescale: Timescale) -> set[int]:
    return set(timescale.columns) - _columns_headed(timescale, "cumulative")


def _remove_background(
    sheet: Sheet,
    looks: dict[Layer, Looks],
    paints: Paints,
    lanes: Sequence[Lane],
    columns: Collection[int],
    days_off: Collection[str],
) -> set[int]:
    """Take banding and shading out of `looks`, and give the columns that are shaded.

    `days_off` are the fills that a legend explains as such.
    """
    blocked = background.block_columns(sheet, lanes, columns)
    for by_row in looks.values():
        _erase_columns(by_row, blocked)
    fills = background.without_banding(looks[Layer.FILL], paints, columns)
    looks[Layer.FILL] = fills

    shaded_fills = background.shaded_cells(fills, lanes, len(columns))
    for cells in fills.values():
        shaded_fills.update((column, look) for column, look in cells.items() if look in days_off)
    shaded_marks = background.shaded_cells(looks[Layer.MARK], lanes, len(columns))
    shaded_words = background.shaded_cells(looks[Layer.WORDS], lanes, len(columns))

    _erase_words_on(shaded_fills, looks[Layer.WORDS], fills)
    _erase(shaded_words, looks[Layer.WORDS])
    _erase(shaded_marks, looks[Layer.MARK])
    _erase(shaded_fills, fills)
    return blocked | {column for column, _ in shaded_fills | shaded_marks | shaded_words}


def _erase_columns(by_row: Looks, columns: set[int]) -> None:
    for cells in by_row.values():
        for column in columns & cells.keys():
            del cells[column]


def _erase(shading: set[tuple[int, str]], by_row: Looks) -> None:
    """Delete each cell whose column and look are those of the shading."""
    for cells in by_row.values():
        for column, _ in shading.intersection(cells.items()):
            del cells[column]


def _erase_words_on(shading: set[tuple[int, str]], words: Looks, fills: Looks) -> None:
    """Delete the words that stand on a shaded fill. They belong to it, as a holiday's name does."""
    for row, cells in words.items():
        for column, _ in shading.intersection(fills.get(row, {}).items()):
            cells.pop(column, None)


def _strokes_by_layer(looks: Mapping[Layer, Looks]) -> dict[Layer, _Strokes]:
    strokes: dict[Layer, _Strokes] = {}
    for layer, by_row in looks.items():
        has_milestones = layer is Layer.MARK and not _has_bars_of_diamonds(by_row)
        strokes[layer] = {
            row: strokes_of_cells(cells, has_milestones) for row, cells in by_row.items()
        }
    return strokes


def _has_bars_of_diamonds(marks: Looks) -> bool:
    return any(
        is_milestone_mark(mark) and cells.get(column + 1) == mark
        for cells in marks.values()
        for column, mark in cells.items()
    )


def _main_layers(strokes: Mapping[Layer, _Strokes], lanes: Sequence[Lane]) -> list[Layer]:
    """List the layers that at least half as many lanes use as use the commonest, less remarks."""
    counts = {
        layer: sum(any(by_row.get(row) for row in lane.rows) for lane in lanes)
        for layer, by_row in strokes.items()
    }
    # Heavy borders also frame tables, so they count for less.
    most = max(count / (1 + (layer is Layer.BORDER)) for layer, count in counts.items())
    common = [layer for layer, count in counts.items() if count and 2 * count >= most]
    remarks = {remark for layer in common for remark in _REMARKS_BESIDE.get(layer, ())}
    return [layer for layer in common if layer not in remarks]


def _strokes_in(
    lane: Lane, strokes: Mapping[Layer, _Strokes], main_layers: Sequence[Layer]
) -> dict[int, list[Stroke]]:
    """Gather a lane's strokes by row. A diamond is seen whatever the bars are drawn with."""

    def gathered(layers: Iterable[Layer]) -> dict[int, list[Stroke]]:
        by_row: defaultdict[int, list[Stroke]] = defaultdict(list)
        for layer in layers:
            for row in lane.rows:
                by_row[row] += strokes[layer].get(row, ())
        return {row: found for row, found in by_row.items() if found}

    by_row = gathered(main_layers) or gathered(_PLAIN_LAYERS)
    for row, found in gathered({Layer.MARK, Layer.SHAPE}.difference(main_layers)).items():
        by_row.setdefault(row, []).extend(stroke for stroke in found if stroke.is_point)
    return by_row


def _sorted_strokes(
    lane: Lane, by_row: _Strokes, actual_looks: Collection[str], actual_columns: Collection[int]
) -> LaneInk:
    """Sort a lane's strokes into the planned bar, the actual one, and an unexplained second one."""
    planned: list[Stroke] = []
    actual: list[Stroke] = []
    second: list[Stroke] = []
    for row in sorted(by_row):
        upper_looks = {stroke.look for stroke in planned}
        for stroke in by_row[row]:
            is_under = stroke.is_lower or bool(upper_looks and stroke.look not in upper_looks)
            is_marked = row in lane.actual_rows or stroke.left in actual_columns
            if is_marked or (is_under and stroke.look in actual_looks):
                actual.append(stroke)
            elif is_under and not stroke.is_point:
                second.append(stroke)
            else:
                planned.append(stroke)
    # An amount under a percentage, or a fill under either, is the same bar again.
    if _columns_of(second) == _columns_of(planned):
        second = []
    return LaneInk(lane, planned, actual, second)


def _columns_of(strokes: Iterable[Stroke]) -> set[int]:
    return {
        column for stroke in strokes for column in range(round(stroke.left), round(stroke.right))
    }


def _with_rare_second_bars_joined(inks: Sequence[LaneInk]) -> list[LaneInk]:
    """Where just one lane has a second line, take it as more of the same work."""
    if sum(bool(ink.second) for ink in inks) >= _LEAST_PAIRS:
        return list(inks)
    return [ink._replace(planned=[*ink.planned, *ink.second], second=()) for ink in inks]


def _texts_in(
    rows: Sequence[int], looks: Mapping[Layer, Looks], strokes: Sequence[Stroke]
) -> list[str]:
    """List the words and amounts in rows from left to right, and then those in the strokes."""
    cells = []
    for row in rows:
        written = looks[Layer.WORDS].get(row, {}) | looks[Layer.AMOUNT].get(row, {})
        cells += [text for _, text in sorted(written.items())]
    texts = [*cells, *(stroke.text for stroke in strokes if stroke.text)]
    return [
        text for text in texts if not says_only(text, "opening") and not says_only(text, "closing")
    ]
