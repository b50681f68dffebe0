"""The hidden sheet that stores the closed periods. Its format is fixed for ever.

    A1        a line for whoever unhides the sheet
    A2, B2    "periods", and how many there are
    then      the period's number | "figures" or "plan" | the piece's number | the piece
    F2, G2... the IDs that were changed since, as `renames.py` describes

Each period has two *parts*, which are read apart, so that a damaged plan loses no figure. A part is
JSON, compressed with zlib and written in Base64. That text is cut into *pieces* of one cell each,
which begin with an x. zlib's checksum shows any edit. Only values count, and in any order of rows,
so that any program may save the workbook.

The figures are a `ClosedPeriod`, as `records.py` spells it. A `Plan` is spelled in the same way,
with a line for each activity, relation and so on. Its part holds the `delta` that makes those lines
from the plan before or, if it `is_whole`, from nothing. `checksum` is the CRC-32 of the result.
"""

import base64
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.plan import Place, Plan, PlanError, Problem, limits
from pn_excel.sheets import look
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.history.line_delta import apply_delta, delta_between
from pn_excel.sheets.history.records import Malformed, from_json, to_json
from pn_excel.sheets.history.renames import chained, put_renames, read_renames
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import ColumnFormat, Page, Row

PERIODS_ROLE = "periods"
HISTORY_ROLE = "history"

_FIGURES = "figures"
_PLAN = "plan"
_COUNT_LABEL = "periods"
_COLUMN_WIDTHS = (10, 10, 10, 60)
_CHARACTERS_PER_CELL = 8_000  # some ways of reading a cell from Excel fail on longer text
_CELL_PREFIX = "x"  # so that a cell is never taken for a formula or a number
_MOST_ROWS = 100_000
_MOST_DAYS = 10**9  # far beyond any movement of a finish, and any share
# Every so many periods the plan is stored whole, so damage reaches no further than the next such.
_PERIODS_PER_WHOLE_PLAN = 12
# What decoding raises on a text that we did not write. Deep nesting exhausts the JSON parser.
_DAMAGE = (ValueError, zlib.error, RecursionError)


class _Part(NamedTuple):
    """The figures or the plan of one period, still packed."""

    text: str = ""
    cell: str = "A1"  # where it begins, for an error


class _PackedPeriod(NamedTuple):
    """The two parts of one period."""

    figures: _Part
    plan: _Part


@dataclass(frozen=True)
class Store:
    """The closed periods of a workbook, which count from 1. Each is unpacked when asked for."""

    sheet: str = ""
    packed: Sequence[_PackedPeriod] = ()
    renames: Mapping[str, str] = field(default_factory=dict)  # since the last period

    def __len__(self) -> int:
        return len(self.packed)

    def periods(self) -> list[ClosedPeriod]:
        """The figures of every period, oldest first. Raises PlanError if any are damaged."""
        periods = self.sound_periods()
        if len(periods) < len(self):
            raise PlanError([self.damage_of(len(periods) + 1)])
        return periods

    def sound_periods(self) -> list[ClosedPeriod]:
        """The figures of the periods before the first whose figures are damaged."""
        return list(self._sound_periods)

    def damage_of(self, number: int) -> Problem:
        """The error for a period whose figures are damaged."""
        return self._damage("history_damaged", number, self.packed[number - 1].figures)

    def plan_damage_of(self, number: int) -> Problem:
        """The error for a period whose plan is damaged."""
        return self._damage("history_plan_damaged", number, self.packed[number - 1].plan)

    def renamed_since(self, number: int) -> dict[str, str]:
        """Today's ID of the work that had another in this period. "" means that it was removed."""
        later_periods = self.periods()[number:]
        return chained([*(period.renamed for period in later_periods), self.renames])

    def used_ids(self) -> set[str]:
        """Every ID that work has had in a closed period, as far as the store is sound."""
        ids = {old_id for period in self.sound_periods() for old_id in period.renamed}
        if self:
            with suppress(PlanError):
                ids.update(activity.id for activity in self.plan(len(self)).activities)
        return ids

    def plan(self, number: int) -> Plan:
        """The plan of one period, as it was typed then. Raises PlanError if that is damaged."""
        try:
            return from_json(Plan, json.loads("".join(self._plan_lines(number))))
        except _DAMAGE:
            raise PlanError([self.plan_damage_of(number)]) from None

    def with_period(self, period: ClosedPeriod, plan: Plan) -> "Store":
        """Copy the store with one more period. The earlier ones stay as they are, to the letter.

        Raises PlanError if the new one could not be read back, as when it is over a limit.
        """
        base = self._base_for_next_plan()
        lines = _lines_of(to_json(plan))
        stored_plan = {
            "period": period.number,
            "is_whole": not base,
            "checksum": _checksum(lines),
            "delta": delta_between(base, lines),
        }
        added = _PackedPeriod(_Part(_pack(to_json(period))), _Part(_pack(stored_plan)))
        longer = Store(self.sheet, [*self.packed, added])
        if not longer._is_last_readable():
            raise PlanError.of("history_cannot_store")
        return longer

    def without_last(self) -> "Store":
        """Copy the store as it would be had its last period not been closed."""
        periods = self.sound_periods()
        renames = {}
        if len(periods) == len(self) > 1:
            renames = chained([periods[-1].renamed, self.renames])
        return Store(self.sheet, self.packed[:-1], renames)

    def page(self, say: Language) -> Page:
        """Make the hidden sheet."""
        warning = say("The closed periods, kept for History and Compare. Do not edit this sheet.")
        rows = [Row([warning], [look.SUBTITLE]), Row([_COUNT_LABEL, len(self)])]
        for number, (figures, plan) in enumerate(self.packed, start=1):
            rows += _rows_of(number, _FIGURES, figures.text)
            rows += _rows_of(number, _PLAN, plan.text)
        put_renames(rows, self.renames)
        widths = [ColumnFormat(width) for width in _COLUMN_WIDTHS]
        return Page(say("Stored periods"), PERIODS_ROLE, rows, widths, is_hidden=True)

    @cached_property
    def _sound_periods(self) -> Sequence[ClosedPeriod]:
        periods: list[ClosedPeriod] = []
        room = limits.STORED_FIGURES_BYTES
        for figures, _ in self.packed:
            try:
                text = _unpack(figures.text, room)
                period = from_json(ClosedPeriod, json.loads(text))
            except _DAMAGE:
                break
            if not _is_plausible(period, periods):
                break
            room -= len(text)
            periods.append(period)
        return periods

    def _is_last_readable(self) -> bool:
        try:
            self.plan(len(self))
        except PlanError:
            return False
        return len(self._sound_periods) == len(self)

    def _base_for_next_plan(self) -> list[str]:
        """The lines against which the next plan is stored. With none, it is stored whole."""
        if len(self) % _PERIODS_PER_WHOLE_PLAN == 0:
            return []
        try:
            return self._plan_lines(len(self))
        except _DAMAGE:
            return []

    def _plan_lines(self, number: int) -> list[str]:
        """Rebuild the text of one period's plan, from the last whole one up to it."""
        stored = json.loads(_unpack(self.packed[number - 1].plan.text, limits.STORED_PLAN_BYTES))
        match stored:
            case {"period": period, "is_whole": is_whole, "checksum": checksum, "delta": [*delta]}:
                must_be_whole = (number - 1) % _PERIODS_PER_WHOLE_PLAN == 0
            case _:
                raise Malformed("plan")
        if period != number or (must_be_whole and not is_whole):
            raise Malformed("period")
        base = [] if is_whole else self._plan_lines(number - 1)
        lines = apply_delta(base, delta, limits.STORED_PLAN_BYTES)
        if _checksum(lines) != checksum:
            raise Malformed("checksum")
        return lines

    def _damage(self, key: str, number: int, part: _Part) -> Problem:
        return Problem(key, Place(self.sheet, part.cell), {"number": number, "sheet": self.sheet})


def read_periods(cells: Cells) -> list[ClosedPeriod]:
    """Read the reported figures of a workbook's closed periods, oldest first.

    The list is empty if none was closed. Raises PlanError if any are damaged or lost.
    """
    return read_store(cells).periods()


def read_store(cells: Cells) -> Store:
    """Read the hidden sheet, without unpacking it. Raises PlanError if it is lost."""
    markers = cells.markers
    title = markers.sheet(PERIODS_ROLE)
    if title is not None:
        (grid,) = cells.read({title: _MOST_ROWS})
        return _store_of(grid)
    history_title = markers.sheet(HISTORY_ROLE)
    if history_title is not None:
        raise PlanError.of("history_store_deleted", Place(history_title), sheet=history_title)
    return Store()


def _store_of(grid: Grid) -> Store:
    """Gather the pieces of each part. A part with none is empty, and so fails when unpacked."""
    count = None
    pieces: dict[tuple[Cell, Cell], list[tuple[float, int, str]]] = defaultdict(list)
    for row_number, row in enumerate(grid.rows, start=1):
        match row:
            case [str(label), int(stated) | float(stated), *_] if label == _COUNT_LABEL:
                count = int(stated)
            case [number, part, int(position) | float(position), str(text), *_]:
                pieces[number, part].append((position, row_number, text))
    if count is None or not 0 <= count <= _MOST_ROWS or (count + 1, _FIGURES) in pieces:
        raise PlanError.of("history_store_unreadable", Place(grid.name, "B2"), sheet=grid.name)

    def part_of(number: int, name: str) -> _Part:
        in_order = sorted(pieces[number, name])
        if not in_order:
            return _Part()
        _, first_row, _ = in_order[0]
        text = "".join(piece.removeprefix(_CELL_PREFIX) for _, _, piece in in_order)
        return _Part(text, f"D{first_row}")

    numbers = range(1, count + 1)
    packed = [
        _PackedPeriod(part_of(number, _FIGURES), part_of(number, _PLAN)) for number in numbers
    ]
    return Store(grid.name, packed, read_renames(grid))


def _is_plausible(period: ClosedPeriod, earlier: Sequence[ClosedPeriod]) -> bool:
    """Whether a period can follow the `earlier` ones, with figures that a sheet can show."""
    if period.number != len(earlier) + 1 or (earlier and period.day <= earlier[-1].day):
        return False
    days = [period.data_date, period.finish, period.finish_day]
    days += [forecast.day for forecast in period.milestones]
    days += [month_end.month for month_end in period.month_ends]
    if not all(date.min.year < day.year < date.max.year for day in days):
        return False
    numbers = [period.earned, period.planned or 0]
    if period.movement:
        numbers += [period.movement.days, *(step.days for step in period.movement.steps)]
    return all(abs(number) < _MOST_DAYS for number in numbers)


def _rows_of(number: int, part: str, text: str) -> list[Row]:
    rows = []
    for position, offset in enumerate(range(0, len(text), _CHARACTERS_PER_CELL), start=1):
        piece = text[offset : offset + _CHARACTERS_PER_CELL]
        rows.append(Row([number, part, position, _CELL_PREFIX + piece]))
    return rows


def _lines_of(plan: dict[str, Any]) -> list[str]:
    """Write a plan's JSON with a line for each field, and for each entry of a list or a mapping."""
    lines = []
    opening = "{"
    for name, value in plan.items():
        lines.append(f"{opening}{_dumps(name)}:")
        opening = ","
        if isinstance(value, list):
            lines += _bracketed("[", [_dumps(item) for item in value], "]")
        elif isinstance(value, dict):
            entries = [f"{_dumps(key)}:{_dumps(entry)}" for key, entry in value.items()]
            lines += _bracketed("{", entries, "}")
        else:
            lines.append(_dumps(value))
    return [*lines, "}"]


def _bracketed(opening: str, entries: Sequence[str], closing: str) -> list[str]:
    return [opening, *entries[:1], *(f",{entry}" for entry in entries[1:]), closing]


def _dumps(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")  # a cell may hold half of a surrogate pair


def _checksum(lines: Sequence[str]) -> int:
    return zlib.crc32(_encoded("".join(lines)))


def _pack(value: object) -> str:
    return base64.b64encode(zlib.compress(_encoded(_dumps(value)))).decode()


def _unpack(text: str, most_bytes: int) -> str:
    """Undo `_pack` as far as the JSON text. Raises one of `_DAMAGE` beyond `most_bytes`."""
    decompressor = zlib.decompressobj()
    # To zlib a limit of 0 is no limit.
    unpacked = decompressor.decompress(base64.b64decode(text, validate=True), max(1, most_bytes))
    if not decompressor.eof or decompressor.unused_data:
        raise Malformed("length")
    return unpacked.decode(errors="surrogatepass")
