"""Tell bars from what only lies behind them.

Banding and the fill of a heading run along a whole row. Weekends, holidays and a line for today run
down a whole column. A bar does neither, as a rule.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from pn_excel.exchange.tables.bars.ink.layers import Looks, Paints
from pn_excel.exchange.tables.bars.lanes import Lane
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.vocabulary import listed, words_of

_WHOLE = 0.9  # the share of a row or column that counts as all of it
_MOST = 0.75
_TALL = 0.6
_LEAST_LANES = 3
_FEW_LANES = 5
_PALEST_BAR = 0xD0  # a colour with more of red, green and blue than this is pale
_WIDEST_GREY = 24  # the spread between the three
_DAYS_IN_WEEK = 7


def without_banding(fills: Looks, paints: Paints, columns: Collection[int]) -> Looks:
    """Drop the fill that lies behind each row which is filled from end to end."""
    first_column = min(columns)
    beside = {
        row: {paint.fill for column, paint in paints[row].items() if column < first_column}
        for row, looks in fills.items()
        if looks
    }
    whole_rows = _whole_rows(fills, beside, columns)
    filled_width = len({column for looks in fills.values() for column in looks})
    widths: defaultdict[str, Counter[int]] = defaultdict(Counter)  # cells, by look and row
    for row, looks in fills.items():
        for look in looks.values():
            widths[look][row] += 1

    def is_banding(look: str) -> bool:
        rows = widths[look].keys()
        is_wide = 2 * max(widths[look].values()) >= filled_width
        if len(rows & whole_rows) < _MOST * len(rows) or not is_wide:
            return False
        return _is_quiet(look) or _covers_ends(look, fills, rows, columns)

    # A long bar may fill more of its row than the banding does, but seldom more of the chart.
    banding = sorted(filter(is_banding, widths), key=lambda look: -widths[look].total())
    kept = {}
    for row, looks in fills.items():
        behind = _backdrop(looks, banding, beside[row]) if row in whole_rows else None
        kept[row] = {column: look for column, look in looks.items() if look != behind}
    return kept


def shaded_cells(looks: Looks, lanes: Sequence[Lane], width: int) -> set[tuple[int, str]]:
    """Find each column and look of the shading that runs down a chart of `width` columns."""
    inked_lanes = [lane for lane in lanes if any(looks.get(row) for row in lane.rows)]
    lane_count = len(inked_lanes)
    if lane_count < _LEAST_LANES:
        return set()
    heights: defaultdict[str, Counter[int]] = defaultdict(Counter)  # lanes, by look and column
    covered: Counter[int] = Counter()
    for lane in inked_lanes:
        cells = {cell for row in lane.rows for cell in looks.get(row, {}).items()}
        covered.update({column for column, _ in cells})
        for column, look in cells:
            heights[look][column] += 1
    whole = {column for column, count in covered.items() if count >= _WHOLE * lane_count}

    shaded: set[tuple[int, str]] = set()
    for look, height in heights.items():
        is_striped = _is_in_stripes(height, lane_count, width, has_rivals=len(heights) > 1)
        if is_striped or _is_behind_bars(height, whole, lane_count):
            columns = set(height)
        else:
            columns = _weekly({column for column, count in height.items() if count == lane_count})
        shaded.update((column, look) for column in columns)
    return shaded


def _is_behind_bars(height: Counter[int], whole_columns: Collection[int], lane_count: int) -> bool:
    """Whether a look keeps to columns that are inked all the way down, and fills half of those.

    Bars may be painted over the shading, so that it shows in only some lanes. `height` counts its
    lanes in each column.
    """
    cell_count = sum(count for column, count in height.items() if column in whole_columns)
    return cell_count >= max(_WHOLE * height.total(), len(height) * lane_count / 2)


def block_columns(sheet: Sheet, lanes: Sequence[Lane], columns: Collection[int]) -> set[int]:
    """Find the columns of each cell that is merged down several lanes, as a holiday often is."""
    lane_of = {row: lane for lane in lanes for row in lane.rows}
    blocked: set[int] = set()
    for area in sheet.merged_areas:
        if area.left not in columns or area.bottom == area.top:
            continue
        rows = range(area.top, min(area.bottom, lanes[-1].rows[-1]) + 1)
        crossed = {lane_of[row] for row in rows if row in lane_of}
        if len(crossed) >= max(_LEAST_LANES, len(lanes) / 2):
            blocked.update(range(area.left, area.right + 1))
    return blocked


def legend_looks(sheet: Sheet, paints: Paints, rows: Collection[int], meaning: str) -> set[str]:
    """Find the fills that a legend in these rows explains by a word of the list `meaning`."""
    looks = set()
    for row in rows:
        row_paints = paints.get(row, {})
        for column, cell in sheet.filled(row, range(sheet.width)).items():
            words = words_of(cell)
            if len(words) > 2 or not any(len(word) > 1 for word in listed(meaning) & set(words)):
                continue
            for swatch in (column - 1, column, column + 1):
                is_free = swatch == column or sheet.cell(row, swatch) == ""
                if is_free and swatch in row_paints and row_paints[swatch].fill:
                    looks.add(row_paints[swatch].fill)
                    break
    return looks


def _whole_rows(fills: Looks, beside: Mapping[int, set[str]], columns: Collection[int]) -> set[int]:
    """Find the rows that are filled from end to end, but for columns that no row fills.

    A quiet fill that runs on from the name's cell need only reach as far as any other does. One
    that is in just the same columns of several rows may have gaps too.
    """
    filled = {column for looks in fills.values() for column in looks}
    inside = range(min(filled, default=0), max(filled, default=0))
    width = len(filled.union(column for column in columns if column not in inside))
    twins = Counter(frozenset(looks) for looks in fills.values())
    whole = set()
    for row, looks in fills.items():
        if not looks:
            continue
        reach = max(looks) - min(looks) + 1
        is_pattern = twins[frozenset(looks)] > 1 and any(map(_is_quiet, looks.values()))
        runs_on = any(map(_is_quiet, beside.get(row, set()).intersection(looks.values())))
        needed = _WHOLE * (len(filled) if runs_on else width)
        if len(looks) >= needed or (is_pattern and reach >= needed):
            whole.add(row)
    return whole


def _backdrop(looks: dict[int, str], banding: Sequence[str], beside: set[str]) -> str | None:
    """Choose what lies behind a whole row: quiet banding, its name's fill, or other banding."""
    counts = Counter(looks.values())
    present = [look for look in banding if look in counts]
    shared_with_name = [look for look, _ in counts.most_common() if look in beside]
    return next(iter([*filter(_is_quiet, present), *shared_with_name, *present]), None)


def _is_quiet(look: str) -> bool:
    """Whether a fill is pale or a light grey, as a background is."""
    channels = bytes.fromhex(look[:6])
    is_grey = max(channels) - min(channels) <= _WIDEST_GREY and min(channels) > _PALEST_BAR * 0.8
    return is_grey or min(channels) >= _PALEST_BAR


def _covers_ends(look: str, fills: Looks, rows: Collection[int], columns: Collection[int]) -> bool:
    """Whether a fill is in several rows, and in most of them reaches an end of the chart."""
    ends = (min(columns), max(columns))
    reaching = sum(any(fills[row].get(end) == look for end in ends) for row in rows)
    return len(rows) >= _LEAST_LANES and reaching >= _WHOLE * len(rows)


def _is_in_stripes(height: Counter[int], lane_count: int, width: int, has_rivals: bool) -> bool:
    """Whether a look keeps to a few tall columns, as shading does that leaves out some lanes.

    `height` counts its lanes in each column. If another look could be the bars, and the columns lie
    apart, then some of its cells may be elsewhere.
    """
    tall = {column for column, count in height.items() if count >= _TALL * lane_count}
    if lane_count <= _FEW_LANES or len(tall) > width / 3:
        return False
    stripes = sum(column - 1 not in tall for column in tall)
    least_share = _TALL if has_rivals and stripes > 2 else _WHOLE
    return sum(height[column] for column in tall) >= least_share * height.total()


def _weekly(columns: Collection[int]) -> set[int]:
    """Keep the columns that recur every seventh, at most two side by side, as weekends do."""
    return {
        column
        for column in columns
        if (column + _DAYS_IN_WEEK in columns or column - _DAYS_IN_WEEK in columns)
        and column + 2 not in columns
        and column - 2 not in columns
    }
