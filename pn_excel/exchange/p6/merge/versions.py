"""The three versions of a file's tables from which a merge works."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pn_excel.exchange.p6.xer import Record, Records


class Versions(NamedTuple):
    source: Records  # as it came
    before: Records  # our export of the plan as it was imported
    now: Records  # our export of the plan as it is

    def edited(self, table: str, owner: str) -> set[str]:
        """The values of the field `owner` whose records differ between our two exports."""
        old, new = (grouped(each.get(table, ()), owner) for each in (self.before, self.now))
        return {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}


def grouped(records: Iterable[Record], field: str) -> defaultdict[str, list[Record]]:
    groups = defaultdict[str, list[Record]](list)
    for each in records:
        groups[each.get(field, "")].append(each)
    return groups


def by_key(records: Iterable[Record], field: str) -> dict[str, Record]:
    return {each.get(field, ""): each for each in records}
