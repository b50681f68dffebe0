"""The periods of a timescale that names days, weeks, months, quarters or years of the calendar.

Each function is given the year of the first label, which `years.py` works out.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.exchange.tables.bars.timescale.header import Timescale
from pn_excel.exchange.tables.bars.timescale.labels import Kind, Label
from pn_excel.exchange.tables.bars.timescale.periods import (
    DAY,
    WEEK,
    Period,
    day_in_month,
    divided,
    month_start,
)
from pn_excel.exchange.tables.bars.timescale.tiers import (
    DATE_KINDS,
    DAYS_IN_SHORTEST_MONTH,
    Tick,
    Tier,
    commonest,
)
from pn_excel.exchange.tables.bars.vocabulary import listed

_MOST_WEEKS_IN_MONTH = 6
_WEEKS_IN_YEAR = 52
_LATE_IN_MONTH = 15  # days of the month reach this before they begin again, and weeks do not
_LEAST_AGREEMENT = 0.7  # of the months, those that must stand over days of their own
# Under a month, these numbers mark where each part of it ends.
_ENDS_OF_PARTS = frozenset({5, 10, 15, 20, 25, 28, 29, 30, 31})


class Block(NamedTuple):
    """The period that a label names, and the columns under the label."""

    columns: range
    period: Period


def dated_blocks(timescale: Timescale, year: int, title_month: int = 0) -> list[Block]:
    """Read the finest tier that can be placed in the calendar. With no such tier, give []."""
    dates = timescale.tier(*DATE_KINDS)
    months = _month_tier(timescale)
    numbers = timescale.tier(Kind.NUMBER, Kind.COUNT)
    above = months or dates
    if dates and len(dates.ticks) > (len(months.ticks) if months else 1):
        return _date_blocks(timescale, dates, year)
    if numbers and (days := _day_blocks(timescale, numbers, above, year, title_month)):
        return days
    if months:
        return _week_blocks(timescale, months, year) or _month_blocks(timescale, months, year)
    if dates:
        return _date_blocks(timescale, dates, year)
    return _quarter_blocks(timescale, year) or _year_blocks(timescale, year)


def calendar_week_blocks(timescale: Timescale, weeks: Tier, year: int) -> list[Block]:
    """Read numbers as the weeks of ISO 8601. `year` is that of the first."""
    first_monday = datetime.fromisocalendar(year, 1, 1)
    starts = []
    for before, number in pairwise([0, *weeks.numbers]):
        if number < before:
            year += 1
            first_monday = datetime.fromisocalendar(year, 1, 1)
        starts.append(first_monday + (number - 1) * WEEK)
    return blocks_from(starts, weeks, timescale.columns)


def calendar_weeks_of(timescale: Timescale) -> Tier | None:
    """Give the tier that numbers weeks from the beginning of a year, and not of the job."""
    for tier in timescale.tiers:
        if timescale.unit_of(tier) != "week" or max(tier.numbers) > _WEEKS_IN_YEAR + 1:
            continue
        words = {tier.ticks[0].label.word, *timescale.captions[tier.row]}
        turns_year = any(
            before >= _WEEKS_IN_YEAR - 1 > after for before, after in pairwise(tier.numbers)
        )
        has_year = timescale.tier(Kind.YEAR) or tier.ticks[0].label.year
        if turns_year or has_year or not words.isdisjoint(listed("calendar_week")):
            return tier
    return None


def blocks_from(starts: Sequence[datetime], tier: Tier, columns: range) -> list[Block]:
    """Give each label of a tier the period from its start to the next.

    Where days or weeks are left out between two labels, the period has only the usual length.
    """
    steps = [after - before for before, after in pairwise(starts)]
    forward = [step for step in steps if step]
    spans = tier.spans(range(tier.first_column, columns.stop))
    usual = Counter(forward).most_common(1)[0][0] if forward else len(spans[0]) * DAY
    blocks = []
    if unlabelled := range(columns.start, tier.first_column):
        lead = usual * len(unlabelled) // tier.usual_width
        lead -= lead % min(usual, DAY)
        blocks.append(Block(unlabelled, Period(starts[0] - lead, starts[0])))
    for start, step, span in zip(starts, [*steps, usual], spans, strict=True):
        # A wider label has a longer period, in step with the others or at a day to a column.
        by_width = (len(span) * usual / tier.usual_width, len(span) * DAY)
        skips = step >= 2 * usual and step not in by_width
        length = usual if skips else step
        blocks.append(Block(span, Period(start, start + length)))
    return blocks


def dates_of(tier: Tier, year: int) -> list[datetime]:
    """Give the moment of each label in a tier of dates or months. A lower month is a new year's."""
    moments = []
    month = 0
    for _, label in tier.ticks:
        year += label.month < month
        month = label.month
        day = day_in_month(year, month, label.day or 1)
        moments.append(day + timedelta(minutes=label.number))
    return moments


def _date_blocks(timescale: Timescale, dates: Tier, year: int) -> list[Block]:
    """Give each date the period that it begins, or under "Week ending" the week that it ends."""
    blocks = blocks_from(dates_of(dates, year), dates, timescale.columns)
    step = blocks[-1].period.length
    if step == WEEK and not listed("week_ending").isdisjoint(timescale.captions[dates.row]):
        back = WEEK - DAY
        return [Block(span, Period(start - back, end - back)) for span, (start, end) in blocks]
    if step != WEEK:
        return blocks
    return _with_last_week_cut(blocks)


def _with_last_week_cut(blocks: list[Block]) -> list[Block]:
    """Shorten a last week that has fewer columns than the others, where each column is a day."""
    usual_width = commonest([len(block.columns) for block in blocks])
    columns, (start, _) = blocks[-1]
    if usual_width < 5 or len(columns) >= usual_width:
        return blocks
    return [*blocks[:-1], Block(columns, Period(start, start + len(columns) * DAY))]


def _month_tier(timescale: Timescale) -> Tier | None:
    """Find the months: named, or shown by one date each, or numbered as in the calendar."""
    for tier in timescale.tiers:
        labels = [tick.label for tick in tier.ticks]
        if tier.kind in DATE_KINDS and _are_monthly(labels):
            return _as_months(tier, [Label(label.year, label.month) for label in labels])
        if tier.kind is Kind.MONTH:
            return tier
    for tier in timescale.tiers:
        if _numbers_months(timescale, tier):
            labels = [Label(label.year, label.number) for _, label in tier.ticks]
            return _as_months(tier, labels)
    return None


def _are_monthly(dates: Sequence[Label]) -> bool:
    """Whether each is in the month after the one before, and all but the first on a like day."""
    days = {min(label.day, DAYS_IN_SHORTEST_MONTH) for label in dates[1:]}
    steps = {(after.month - before.month) % 12 for before, after in pairwise(dates)}
    return len(days) == 1 and steps == {1} and (len(dates) > 2 or days == {1})


def _numbers_months(timescale: Timescale, tier: Tier) -> bool:
    """Whether a tier's numbers are months of the calendar, and not a count from the job's start."""
    if tier.kind not in (Kind.NUMBER, Kind.COUNT) or not set(tier.numbers) <= set(range(1, 13)):
        return False
    unit = timescale.unit_of(tier)
    finest = timescale.tiers[0]
    has_year = bool(timescale.tier(Kind.YEAR) or tier.ticks[0].label.year)
    begins_after_one = tier.numbers[0] > 1
    if unit == "month":
        return has_year or begins_after_one or _is_over_days(tier, finest)
    if unit:
        return False
    if finest is not tier and finest.kind is Kind.NUMBER:
        return _is_over_days(tier, finest)
    may_be_quarters = max(tier.numbers) <= 4
    turns_year = (12, 1) in pairwise(tier.numbers)
    return (has_year and not may_be_quarters) or (turns_year and begins_after_one)


def _is_over_days(tier: Tier, finest: Tier) -> bool:
    """Whether the finest tier begins again for each new label of `tier`, as days of a month do."""
    last_days = [before for before, after in pairwise(finest.numbers) if after < before]
    return len(last_days) == len(tier.ticks) - 1 and min(last_days, default=0) >= _LATE_IN_MONTH


def _as_months(tier: Tier, labels: Sequence[Label]) -> Tier:
    ticks = [Tick(tick.column, label) for tick, label in zip(tier.ticks, labels, strict=True)]
    return replace(tier, kind=Kind.MONTH, ticks=tuple(ticks))


def _day_blocks(
    timescale: Timescale, numbers: Tier, above: Tier | None, year: int, title_month: int
) -> list[Block]:
    """Read numbers as days of the month, if the months above them bear that out."""
    if not _may_be_days(numbers, timescale) or (above and above.row == numbers.row):
        return []
    months_passed = [0]
    for before, after in pairwise(numbers.numbers):
        months_passed.append(months_passed[-1] + (after < before))
    spans = numbers.spans(timescale.columns)
    first_month = _first_month(above, spans, months_passed) if above else title_month
    if not first_month:
        return []
    starts = [
        day_in_month(year, first_month + passed, day)
        for day, passed in zip(numbers.numbers, months_passed, strict=True)
    ]
    return blocks_from(starts, numbers, timescale.columns)


def _may_be_days(tier: Tier, timescale: Timescale) -> bool:
    """Whether a tier's numbers could be days of the month, and not weeks or parts of months."""
    numbers = tier.numbers
    if tier.unit not in ("", "day") or min(numbers) < 1 or max(numbers) > 31:
        return False
    if set(numbers) <= _ENDS_OF_PARTS and 10 in numbers:
        return False
    if timescale.tier(Kind.WEEKDAY):
        return True
    counts_weeks = timescale.unit_of(tier) == "week" and 1 in tier.differences
    restarts_early = any(after < before < _LATE_IN_MONTH for before, after in pairwise(numbers))
    return max(numbers) > _MOST_WEEKS_IN_MONTH and not counts_weeks and not restarts_early


def _first_month(months: Tier, spans: Sequence[range], months_passed: Sequence[int]) -> int:
    """Let each month's label vote on the month of the first day. Give 0 if they disagree.

    A label may stand anywhere over its days, or over a week that begins in the month before.
    """
    passed_at: dict[int, int] = {}
    for span, passed in zip(spans, months_passed, strict=True):
        passed_at |= dict.fromkeys(span, passed)
    votes: Counter[int] = Counter()
    columns = range(spans[0].start, spans[-1].stop)
    for (column, label), span in zip(months.ticks, months.spans(columns), strict=True):
        voters = {column} if label.day else {column, (column + span.stop - 1) // 2}
        counts = {passed_at[voter] for voter in voters if voter in passed_at}
        votes.update((label.month - 1 - count) % 12 + 1 for count in counts)
    month, count = votes.most_common(1)[0] if votes else (0, 0)
    return month if count >= _LEAST_AGREEMENT * len(months.ticks) else 0


def _week_blocks(timescale: Timescale, months: Tier, year: int) -> list[Block]:
    """Read the weeks under months as running from Monday to Sunday, where the header shows that.

    It does by numbering them as the calendar does, or by giving some months four and some five.
    """
    weeks = timescale.tier(Kind.NUMBER, Kind.COUNT)
    if weeks is None or len(weeks.ticks) < 2 * len(months.ticks):
        return []
    week_counts = [weeks.count_in(span) for span in _month_spans(timescale, months)]
    if max(week_counts) >= _MOST_WEEKS_IN_MONTH or commonest(weeks.differences) != 1:
        return []
    starts = dates_of(months, year)
    if blocks := _calendar_weeks_from(starts[0], timescale, weeks, year):
        return blocks
    if not {4, 5} <= set(week_counts):
        return []
    month_of_week = []
    for start, count in zip(starts, week_counts, strict=True):
        month_of_week += [start.month] * count
    mondays = _mondays_in(month_of_week, starts[0])
    return blocks_from(mondays, weeks, timescale.columns) if mondays else []


def _calendar_weeks_from(
    first_month: datetime, timescale: Timescale, weeks: Tier, year: int
) -> list[Block]:
    """Read numbers as ISO weeks, if the first of them then lies in `first_month`. Else give []."""
    first_week = weeks.numbers[0]
    if first_week <= _MOST_WEEKS_IN_MONTH or max(weeks.numbers) > _WEEKS_IN_YEAR + 1:
        return []
    if first_month.month == 1 and first_week >= _WEEKS_IN_YEAR:
        year -= 1  # January begins in the last week of the year before
    blocks = calendar_week_blocks(timescale, weeks, year)
    is_in_month = first_month - WEEK <= blocks[0].period.start <= first_month + 5 * WEEK
    return blocks if is_in_month else []


def _mondays_in(month_of_week: Sequence[int], first_month: datetime) -> list[datetime]:
    """Find the run of weeks that fall in these months, or give [] if none nearly does.

    A week may go to the month of its Monday, its Thursday, its Friday or its Sunday.
    """
    earliest = first_month - first_month.weekday() * DAY
    best: list[datetime] = []
    fewest_misses = len(set(month_of_week)) // 2 + 1
    for deciding_day in (0, 3, 4, 6):
        for skipped in range(_MOST_WEEKS_IN_MONTH):
            mondays = [earliest + (skipped + place) * WEEK for place in range(len(month_of_week))]
            misses = sum(
                (monday + deciding_day * DAY).month != month
                for monday, month in zip(mondays, month_of_week, strict=True)
            )
            if misses < fewest_misses:
                best, fewest_misses = mondays, misses
    return best


def _month_spans(timescale: Timescale, months: Tier) -> list[range]:
    """Give each month its columns. Where weeks count from 1 in each, they show its edges best."""
    parts = timescale.tier(Kind.NUMBER, Kind.COUNT)
    if parts and parts.row != months.row:
        restarts = [
            after.column
            for before, after in pairwise(parts.ticks)
            if after.label.number < before.label.number
        ]
        if len(restarts) == len(months.ticks) - 1:
            edges = [timescale.columns.start, *restarts, timescale.columns.stop]
            return [range(*pair) for pair in pairwise(edges)]
    return months.spans(timescale.columns)


def _month_blocks(timescale: Timescale, months: Tier, year: int) -> list[Block]:
    starts = dates_of(months, year)
    steps = [(after.month - before.month) % 12 for before, after in pairwise(starts)]
    step = commonest(steps) if steps else 1
    blocks = [
        Block(span, Period(start, month_start(start.year, start.month + step)))
        for start, span in zip(starts, _month_spans(timescale, months), strict=True)
    ]
    return _with_outer_blocks_cut(blocks) if timescale.is_divided else blocks


def _with_outer_blocks_cut(blocks: Sequence[Block]) -> list[Block]:
    """Where the first or last block has fewer columns than the rest, keep only those parts."""
    widths = [len(block.columns) for block in blocks]
    full_width = min(widths[1:-1], default=max(widths))
    cut = list(blocks)
    if widths[0] < full_width:
        parts = divided(blocks[0].period, full_width)[-widths[0] :]
        cut[:1] = _one_to_a_column(blocks[0].columns, parts)
    if widths[-1] < full_width:
        parts = divided(blocks[-1].period, full_width)[: widths[-1]]
        cut[-1:] = _one_to_a_column(blocks[-1].columns, parts)
    return cut


def _one_to_a_column(columns: range, periods: Sequence[Period]) -> list[Block]:
    pairs = zip(columns, periods, strict=True)
    return [Block(range(column, column + 1), period) for column, period in pairs]


def _quarter_blocks(timescale: Timescale, year: int) -> list[Block]:
    """Read a tier that counts 1 to 4 as the quarters of the calendar. With none, give []."""
    for tier in timescale.tiers:
        is_counted = tier.kind in (Kind.NUMBER, Kind.COUNT) and set(tier.numbers) <= {1, 2, 3, 4}
        is_under_years = timescale.tier(Kind.YEAR) and not tier.unit and 4 in tier.numbers
        counts_years = any(other.unit == "year" for other in timescale.tiers)
        if is_counted and not counts_years and (tier.unit == "quarter" or is_under_years):
            labels = [Label(month=3 * number - 2) for number in tier.numbers]
            starts = dates_of(_as_months(tier, labels), year)
            return [
                Block(span, Period(start, month_start(start.year, start.month + 3)))
                for start, span in zip(starts, tier.spans(timescale.columns), strict=True)
            ]
    return []


def _year_blocks(timescale: Timescale, year: int) -> list[Block]:
    """Read the weeks of the calendar year, or else whole years. With neither, give []."""
    if weeks := calendar_weeks_of(timescale):
        return calendar_week_blocks(timescale, weeks, year)
    years = timescale.tier(Kind.YEAR)
    if years is None or len(years.ticks) < 2:
        return []
    blocks = [
        Block(span, Period(month_start(year + place, 1), month_start(year + place + 1, 1)))
        for place, span in enumerate(years.spans(timescale.columns))
    ]
    return _with_outer_blocks_cut(blocks) if timescale.is_divided else blocks
