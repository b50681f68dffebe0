"""Work out in which year a timescale begins, where its labels may not say."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.timescale.header import Timescale
from pn_excel.exchange.tables.bars.timescale.labels import (
    YEARS,
    Kind,
    labels_of,
    month_in,
    with_western_years,
    year_in,
)
from pn_excel.exchange.tables.bars.timescale.periods import DAY, WEEK, Period
from pn_excel.exchange.tables.bars.timescale.tiers import DATE_KINDS, weekdays_of
from pn_excel.exchange.tables.lenient.weeks import SATURDAY

YearSource = Literal["timescale", "sheet", "assumed"]
PeriodsIn = Callable[[int], Sequence[Period]]  # gives each column's period, for a first year

_TRIAL_YEAR = 2000
_YEARS_BACK = 11  # within so many years, every date falls on every weekday
_LEAST_WEEKDAYS = 5  # labels, for a row of them to rule out a year
_ROWS_SEARCHED = 40  # under the header, for a typed date


class Year(NamedTuple):
    """The year of a timescale's first label, and what it is known from."""

    number: int
    source: YearSource


class Mention(NamedTuple):
    """A year that the sheet names outside its timescale. What it does not say is 0."""

    year: int = 0
    month: int = 0
    day: int = 0


def mention_on(sheet: Sheet, timescale: Timescale) -> Mention:
    """Find a date typed in the table, or else a date or year in the titles or the sheet's name."""
    return _date_in_table(sheet, timescale) or _mention_in_titles(sheet, timescale)


def _date_in_table(sheet: Sheet, timescale: Timescale) -> Mention | None:
    """Find the first date with a year in the columns to the left of a chart."""
    below = range(timescale.rows.stop, timescale.rows.stop + _ROWS_SEARCHED)
    for row in below:
        for cell in sheet.filled(row, range(timescale.columns.start)).values():
            labels = labels_of(cell)
            label = labels.get(Kind.DAY_FIRST) or labels.get(Kind.MONTH_FIRST)
            if label and label.year in YEARS and not _is_plain_number(cell):
                return Mention(label.year, label.month, label.day)
    return None


def _mention_in_titles(sheet: Sheet, timescale: Timescale) -> Mention:
    """Find the first date or year above or beside a timescale, or else in the sheet's name."""
    titles: list[Cell] = []
    for row in range(timescale.rows.stop):
        width = timescale.columns.start if row in timescale.rows else sheet.width
        titles += sheet.filled(row, range(width)).values()
    for cell in (*titles, sheet.name):
        if isinstance(cell, date) and cell.year in YEARS:
            return Mention(cell.year, cell.month, cell.day)
        text = with_western_years(f"{cell:g}" if isinstance(cell, float) else str(cell))
        if year_in(text):
            return Mention(year_in(text), month_in(text))
    return Mention()


def first_year(
    timescale: Timescale,
    periods_in: PeriodsIn,
    mention: Mention,
    idle_columns: Collection[int],
    today: date,
) -> Year:
    """Take the year from the labels, or else from the sheet, or else assume one near `today`.

    An assumed year is the nearest in which the weekdays fit. `idle_columns` are those with no bar,
    which on a chart of days are likely to be weekends.
    """
    if stated := _stated_year(timescale, periods_in(_TRIAL_YEAR)):
        return Year(stated, "timescale")
    if mention.year:
        for year in _years_near(mention, periods_in):
            if _fits_weekdays(timescale, periods_in(year)):
                return Year(year, "sheet")

    idle = [column in idle_columns for column in timescale.columns]

    def merit(year: int) -> tuple[bool, float, int]:
        periods = periods_in(year)
        nearness = -abs(year - today.year)
        return _fits_weekdays(timescale, periods), _weekend_fit(periods, idle), nearness

    return Year(max(range(today.year + 1, today.year - _YEARS_BACK, -1), key=merit), "assumed")


def _is_plain_number(cell: Cell) -> bool:
    """Whether a cell is a number, which beside a chart is a cost sooner than a date."""
    return isinstance(cell, float) or str(cell).isdecimal()


def _stated_year(timescale: Timescale, trial: Sequence[Period]) -> int:
    """Count back from the first label of each tier that names a year. Give 0 if none does."""
    votes: Counter[int] = Counter()
    for tier in timescale.tiers:
        tick = next((tick for tick in tier.ticks if tick.label.year in YEARS), None)
        if tick is None:
            continue
        period = trial[max(0, tick.column - timescale.columns.start)]
        # A week under "January 2027" may begin in December.
        moment = period.start + min(period.length / 2, 3 * DAY)
        years_passed = moment.year - _TRIAL_YEAR
        if tick.label.month and abs(moment.month - tick.label.month) > 6:
            years_passed += 1 if moment.month > tick.label.month else -1
        votes[tick.label.year - years_passed] += 1 + (tier.kind in DATE_KINDS)
    return votes.most_common(1)[0][0] if votes else 0


def _years_near(mention: Mention, periods_in: PeriodsIn) -> list[int]:
    """List a mentioned year and its neighbours, by how near each puts the chart to the mention."""
    years = [mention.year, mention.year - 1, mention.year + 1]
    if not mention.month:
        return years
    mentioned = datetime(mention.year, mention.month, 1) + max(0, mention.day - 1) * DAY

    def distance(year: int) -> float:
        periods = periods_in(year)
        start, end = periods[0].start, periods[-1].end
        return max(0, (start - mentioned) / DAY, (mentioned - end) / DAY)

    return sorted(years, key=distance)


def _fits_weekdays(timescale: Timescale, periods: Sequence[Period]) -> bool:
    """Whether the first day falls on the weekday that the header gives it, if it gives one."""
    tier = timescale.tier(Kind.WEEKDAY)
    if tier is None or len(tier.ticks) < _LEAST_WEEKDAYS:
        return True
    period = periods[max(0, tier.first_column - timescale.columns.start)]
    return period.start.weekday() == weekdays_of(tier)[0]


def _weekend_fit(periods: Sequence[Period], idle: Sequence[bool]) -> float:
    """Score how well weeks begin on Mondays, or days with bars keep off the weekends."""
    if all(period.length == WEEK for period in periods):
        return round(sum(period.start.weekday() == 0 for period in periods) / len(periods), 1)
    if any(period.length > DAY for period in periods):
        return 0
    busy = [period for period, is_idle in zip(periods, idle, strict=True) if not is_idle]
    on_weekends = sum(period.start.weekday() >= SATURDAY for period in busy)
    on_sundays = sum(period.start.weekday() > SATURDAY for period in busy)
    # Bars that run through every day say nothing of the weekends.
    if on_sundays > len(busy) / 12:
        return -len(periods)
    return -on_weekends - on_sundays
