"""How much of each piece of work is done, where a chart has percentages by period."""

from collections.abc import Sequence
from math import isclose

from pn_excel.exchange.tables.bars.amounts import WHOLES, amount_in
from pn_excel.exchange.tables.bars.chart import BarChart

_ROUNDING = 0.015  # three thirds may be typed as 33, 33 and 33


def shares_done(chart: BarChart) -> dict[int, float]:
    """Give each started lane's actual amounts as a share of its planned ones, by its first row.

    The planned amounts must add up to 100%, in each lane or over the whole chart. Others may be
    people or money spent, which say nothing of the work done.
    """
    planned = {lane.row: _sum_of(lane.texts) for lane in chart.lanes}
    amounts = [amount for amount in planned.values() if amount]
    if not (all(map(_is_whole, amounts)) or _is_whole(sum(amounts))):
        return {}

    shares = {}
    for lane in chart.lanes:
        row = lane.row
        actual = _sum_of(lane.actual_texts)
        if actual and planned[row]:
            share = actual / planned[row]
            shares[row] = 1.0 if share > 1 - _ROUNDING else share
    return shares


def _sum_of(texts: Sequence[str]) -> float:
    return sum(amount_in(text) or 0 for text in texts)


def _is_whole(amount: float) -> bool:
    return any(isclose(amount, whole, rel_tol=_ROUNDING) for whole in WHOLES)
