"""Read the cells of every role into rows."""

import re
from dataclasses import replace
from datetime import date
from functools import cache, partial

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.numbers import WORKING_DAYS, NumberStyle, TimeUnit, length_of
from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.columns.evident import ROW_TYPES, STATUSES
from pn_excel.exchange.tables.columns.progress import percent_factor
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.values import (
    ThreeEstimates,
    answer_of,
    is_blank,
    length_in_any_unit,
    loose_number,
    period_of,
    three_estimates,
)
from pn_excel.exchange.tables.lenient.weeks import in_days
from pn_excel.exchange.tables.lenient.words import meaning_of, unit_named
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.column_parser import ColumnParser, Fields
from pn_excel.exchange.tables.rows.dates import actual_dates, planned_dates
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Length, as_span
from pn_excel.plan.dates import day_of
from pn_excel.sheets.reading.entries import wbs_path
from pn_excel.sheets.reading.pauses import pauses_of

_PERCENTAGE = re.compile(r"(?<![\d.,])(\d{1,2}|100) ?%")


def parse_rows(reading: Reading) -> list[Row]:
    """Read every row of the table, whether it belongs to the schedule or not."""
    cells = ColumnParser(reading)
    fields = _labels(cells) | _durations(cells) | _progress(cells)
    fields |= _periods(cells) if reading.timeline.is_numbered else planned_dates(cells)
    fields["unread"] = [tuple(cells.unread.get(place, ())) for place in cells.places]
    by_place = zip(*fields.values(), strict=True)
    return [Row(**dict(zip(fields, values, strict=True))) for values in by_place]


def names_by_depth(reading: Reading, place: int) -> list[tuple[int, str]]:
    """List what a row holds in the name's column and those of headings, each with its depth."""
    columns = reading.roles.columns("name", "heading")
    names = ((depth, _name_of(column.cells[place])) for depth, column in enumerate(columns))
    return [(depth, name) for depth, name in names if name]


def estimate_columns(reading: Reading) -> list[Column]:
    """Give the optimistic and pessimistic columns, if the duration is the likeliest of three."""
    duration = reading.roles.column("duration")
    if duration is None or not duration.hints_at("likely") or reading.roles.is_chosen(duration):
        return []
    filled = [
        column for column in reading.table.columns if column.filled and column is not duration
    ]
    lows = [column for column in filled if column.hints_at("optimistic")]
    highs = [column for column in filled if column.hints_at("pessimistic")]
    return [lows[0], highs[0]] if lows and highs else []


# Names and the outline


def _labels(cells: ColumnParser) -> Fields:
    """Read what each row is: its name, ID, WBS code, level and type."""
    fields: Fields = {"place": cells.places}
    names = [""] * len(cells.places)
    for column in cells.reading.roles.columns("name", "heading"):
        deeper = map(_name_of, column.cells)
        names = [name or outer for name, outer in zip(deeper, names, strict=True)]
    fields["name"] = names
    if column_of_ids := cells.column("id"):
        fields["id"] = column_of_ids.codes
    if wbs := cells.column("wbs"):
        fields["code"] = list(map(cache(wbs_path), wbs.codes))
    if levels := cells.column("outline_level"):
        fields["level"] = cells.mapped(levels, partial(loose_number, style=levels.style))

    kinds = cells.mapped(cells.column("type"), meaning_of)
    summaries = cells.mapped(cells.column("is_summary"), answer_of)
    milestones = cells.mapped(cells.column("milestone"), answer_of)
    fields["type"] = list(map(_type_of, kinds, summaries))
    fields["is_milestone"] = [
        "milestone" in kind or answer == "yes"
        for kind, answer in zip(kinds, milestones, strict=True)
    ]
    return fields


def _name_of(cell: Cell) -> str:
    if isinstance(cell, UnusableCell) or is_blank(cell):
        return ""
    return str(day_of(cell)) if isinstance(cell, date) else as_text(cell)


def _type_of(kind: str, is_summary: str | None) -> str:
    if is_summary == "yes":
        return "summary"
    return kind if kind in ROW_TYPES and kind != "milestone" else "task"


# Lengths


def _durations(cells: ColumnParser) -> Fields:
    reading = cells.reading
    fields: Fields = {
        "pauses": cells.mapped(cells.column("pauses"), lambda cell: pauses_of(as_text(cell)))
    }
    column = cells.column("duration")
    if column is None:
        return fields
    style = _style_of_lengths(column, reading)
    lengths = cells.parsed(column, partial(_length_of, style=style))
    styles = _styles_by_place(cells, style)
    if cells.column("unit"):
        lengths = list(map(_length_of, column.cells, styles))
    if ends := estimate_columns(reading):
        lows, highs = (map(_length_of, end.cells, styles) for end in ends)
        lengths = list(map(_mean_of, lows, lengths, highs))
    fields["duration"] = lengths
    fields["estimates"] = list(map(cache(three_estimates), column.cells, styles))
    return fields


def _styles_by_place(cells: ColumnParser, usual: NumberStyle) -> list[NumberStyle]:
    """Give the style of each row's lengths, with the unit that a column of units names for it."""

    def style_for(word: Cell) -> NumberStyle:
        return replace(usual, unit=unit_named(as_text(word)) or usual.unit)

    return cells.mapped(cells.column("unit"), style_for)


def _style_of_lengths(column: Column, reading: Reading) -> NumberStyle:
    """Give a column's style with its unit: that which the dates show, or else a header's."""
    if reading.fit.unit:
        return replace(column.style, unit=TimeUnit(reading.fit.unit))
    return replace(column.style, unit=column.unit or reading.unit or WORKING_DAYS)


def _length_of(cell: Cell, style: NumberStyle) -> Length | None:
    """Read a length that is not negative. 0 has no unit."""
    length = length_in_any_unit(cell, style)
    if length is None or as_span(length).amount < 0:
        return None
    return length if as_span(length).amount else 0


def _mean_of(low: Length | None, likely: Length | None, high: Length | None) -> Length | None:
    if low is None or likely is None or high is None:
        return likely
    return ThreeEstimates(low, likely, high).mean


def _periods(cells: ColumnParser) -> Fields:
    """Turn the numbers of days, weeks or months into working days from the project start."""
    reading = cells.reading
    first_periods = cells.parsed(reading.timeline.start, period_of)
    last_periods = cells.parsed(reading.timeline.finish, partial(period_of, is_finish=True))
    firsts = [period.number if period else None for period in first_periods]
    lasts = [period.number if period else None for period in last_periods]
    starts = {first for first in firsts if first is not None}
    finishes = {last for last in lasts if last is not None}
    origin = min([1, *starts])
    includes_last = _is_last_period_worked(reading, starts, finishes)
    days_per_period = in_days(length_of(1.0, NumberStyle(unit=reading.unit or WORKING_DAYS)))

    def days_to(number: float | None, whole_periods: int) -> float | None:
        return None if number is None else (number - origin + whole_periods) * days_per_period

    return {
        "days_to_start": [days_to(first, 0) for first in firsts],
        "days_to_finish": [days_to(last, includes_last) for last in lasts],
    }


def _is_last_period_worked(reading: Reading, starts: set[float], finishes: set[float]) -> bool:
    """Whether a finish of 5 means the end of period 5, and not the start of the next work."""
    if reading.fit.share:
        return not reading.fit.ends_day_after
    if min(starts, default=1) != 0:
        return True
    # Counted from 0, a finish is mostly the next one's start.
    following_count = len(starts & {finish + 1 for finish in finishes})
    return following_count > len(starts & finishes)


# Progress


def _progress(cells: ColumnParser) -> Fields:
    fields: Fields = {
        **actual_dates(cells),
        "deadline": cells.dates(cells.column("deadline"), is_finish=True),
        "status": cells.mapped(cells.column("status"), status_of),
    }
    if percents := cells.column("percent_complete"):
        factor = percent_factor(cells.reading.table, percents)
        fields["percent"] = cells.parsed(percents, partial(_percent_of, percents.style, factor))
    else:
        fields["percent"] = cells.mapped(cells.column("status"), _percent_in_words)
    if remaining := cells.column("remaining"):
        style = _style_of_lengths(remaining, cells.reading)
        fields["remaining"] = cells.parsed(remaining, partial(_length_of, style=style))
    return fields


def status_of(cell: Cell) -> str:
    """Give the one of STATUSES that a word or a tick means, or ""."""
    meaning = meaning_of(cell)
    if meaning in STATUSES:
        return meaning
    if not isinstance(cell, str | bool):
        return ""
    percent = _percent_in_words(cell)
    if percent == 100:
        return "complete"
    if percent is not None:
        return "in progress" if percent else "not started"
    return {"yes": "complete", "no": "not started"}.get(answer_of(cell) or "", "")


def _percent_in_words(cell: Cell) -> float | None:
    """Find the percentage in a status such as "75% done" or "WIP 40%"."""
    found = _PERCENTAGE.search(cell) if isinstance(cell, str) else None
    return float(found[1]) if found else None


def _percent_of(style: NumberStyle, factor: float, cell: Cell) -> float | None:
    number = loose_number(cell, style)
    if number is None:
        return {"complete": 100, "not started": 0}.get(meaning_of(cell))
    percent = round(number if "%" in str(cell) else number * factor, 6)
    return percent if 0 <= percent <= 100 else None
