"""A text as its difference from another: the copy-and-insert delta encoding, line by line.

A delta is a list. A text in it is a new line, and a pair `[first, count]` copies a run of lines
from the base. Runs may come in any order, so a sorted table costs little.
"""

from collections.abc import Sequence
from typing import Any

from pn_excel.sheets.history.records import Malformed

Delta = list[str | list[int]]


def delta_between(base: Sequence[str], lines: Sequence[str]) -> Delta:
    """Say how to make `lines` from `base`."""
    positions = {line: position for position, line in enumerate(base)}
    delta: Delta = []
    run: list[int] = []
    for line in lines:
        next_position = sum(run)
        if run and next_position < len(base) and base[next_position] == line:
            run[1] += 1
        elif line in positions:
            run = [positions[line], 1]
            delta.append(run)
        else:
            run = []
            delta.append(line)
    return delta


def apply_delta(base: Sequence[str], delta: Sequence[Any], most_characters: int) -> list[str]:
    """Make the lines that a delta stands for.

    Raises Malformed if it does not fit `base`, or gives more than `most_characters`. A short delta
    could otherwise fill the memory by copying the whole base over and over.
    """
    lines: list[str] = []
    characters = 0
    for step in delta:
        added = _lines_of(step, base)
        characters += len(added) + sum(map(len, added))
        if characters > most_characters:
            raise Malformed("size")
        lines += added
    return lines


def _lines_of(step: object, base: Sequence[str]) -> Sequence[str]:
    match step:
        case str(line):
            return [line]
        case [int(first), int(count)] if 0 <= first < first + count <= len(base):
            return base[first : first + count]
    raise Malformed("delta")
