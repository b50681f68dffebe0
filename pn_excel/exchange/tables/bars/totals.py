"""Tell the rows of a chart that add up others, by their names and by their sums."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.amounts import amount_in
from pn_excel.exchange.tables.bars.vocabulary import listed, words_of

_ROUNDING = 0.01
_LEAST_SUMS = 3


class TotalFinder:
    """Judges a chart's rows from the top down, keeping the sum of each column so far."""

    def __init__(self) -> None:
        self._sums: dict[int, float] = {}
        self._counts: Counter[int] = Counter()
        self._follows_total = False

    def is_total(self, names: Sequence[str], cells: Mapping[int, Cell]) -> bool:
        """Judge the next row, given its names and its cells in the chart."""
        amounts = {column: amount for column, cell in cells.items() if (amount := amount_in(cell))}
        is_under_all_work = len(self._sums) > 1 and amounts.keys() >= self._sums.keys()
        values = list(amounts.values())
        if self._follows_total:
            climbs = is_under_all_work and values == sorted(values) and values[0] < values[-1]
            is_total = climbs or all(map(_names_no_work, names))
        else:
            is_summary = any(map(_names_no_work, names)) or self._adds_up(amounts)
            is_total = bool(names) and is_under_all_work and is_summary
        self._follows_total = is_total or any(map(_says_total, names))
        if not self._follows_total:
            self._counts.update(amounts.keys())
            for column, amount in amounts.items():
                self._sums[column] = self._sums.get(column, 0) + amount
        return self._follows_total

    def _adds_up(self, amounts: Mapping[int, float]) -> bool:
        """Whether each amount is the sum of its column. Marks of 1 may be that by chance."""
        if len(amounts) < _LEAST_SUMS or max(self._counts.values(), default=0) < 2:
            return False
        return all(
            math.isclose(amount, self._sums.get(column, 0), rel_tol=_ROUNDING)
            for column, amount in amounts.items()
        )


def _says_total(name: str) -> bool:
    """Whether a name is such as "Total", "Subtotal roof" or "Cumulative planned progress"."""
    words = words_of(name)
    if not words or listed("total").isdisjoint(words):
        return False
    other_words = [word for word in words if word not in listed("total")]
    return words[0] in listed("subtotal") or _names_no_work(" ".join(other_words))


def _names_no_work(name: str) -> bool:
    """Whether a name has only such words as "weekly", "plan" and "percent"."""
    lists = ("summing", "measure", "plan", "actual")
    words = words_of(name)
    if not words:  # it is a sign such as %, or too long to be looked at
        return not any(map(str.isalpha, name))
    return all(any(word in listed(list_name) for list_name in lists) for word in words)
