"""Runs of neighbouring rows or columns, which can be reached as one range."""

from collections.abc import Iterable


def runs_of(indexes: Iterable[int], longest_gap: int = 0) -> list[range]:
    """Gather indexes into sorted runs: 1, 2 and 5 give range(1, 3) and range(5, 6).

    A run also takes in a gap of up to `longest_gap` indexes.
    """
    runs: list[range] = []
    for index in sorted(indexes):
        if runs and index - runs[-1].stop <= longest_gap:
            runs[-1] = range(runs[-1].start, index + 1)
        else:
            runs.append(range(index, index + 1))
    return runs
