"""Rows that work another week than the rest. A column may name it, or their dates show it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.exchange.tables.lenient.weeks import (
    FIVE_DAYS,
    SATURDAY,
    SEVEN_DAYS,
    SIX_DAYS,
    Week,
    days_touched,
    week_named,
    working_days,
)
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan.dates import day_of

_LEAST_CREW = 3  # rows. Fewer may have a duration that is just a day out.


class Finishes(NamedTuple):
    """What a table means by a finish."""

    follow_duration: bool = False  # finish = start + duration
    are_day_after: bool = False  # and the links show that this day is not worked
    are_sundays: bool = False  # of whole weeks


def days_worked(row: Row, finishes: Finishes) -> list[date]:
    """List a row's start, and its finish if that is a day of work."""
    if not row.start:
        return [day_of(row.finish)] if row.finish else []
    is_after_work = finishes.are_sundays or (finishes.are_day_after and bool(row.duration))
    if not row.finish or is_after_work or row.finish.toordinal() < row.start.toordinal():
        return [day_of(row.start)]
    return [day_of(row.start), day_of(row.finish)]


def usual_week(rows: Sequence[Row], week: Week, finishes: Finishes) -> Week:
    """Correct a week of six days to five, if only one crew's Saturdays made it look like six."""
    if week != SIX_DAYS:
        return week
    on_five = sum(_adds_up(row, FIVE_DAYS, finishes) for row in rows)
    on_six = sum(_adds_up(row, SIX_DAYS, finishes) for row in rows)
    return FIVE_DAYS if on_five > on_six else SIX_DAYS


def week_of_crew(name: str, rows: Sequence[Row], usual: Week, finishes: Finishes) -> Week:
    """Give the week that a calendar's name says, or else the one that its rows bear out best."""

    def support(week: Week) -> int:
        return sum(_is_worked(row, week, finishes) + _adds_up(row, week, finishes) for row in rows)

    return week_named(name) or max((usual, FIVE_DAYS, *_longer_weeks(usual)), key=support)


def own_weeks(rows: Sequence[Row], usual: Week, finishes: Finishes) -> dict[str, Week]:
    """Give a longer week, by ID, to each row on a day off, and to a crew that adds up only so."""
    odd = [row for row in rows if not row.actual_finish and not _adds_up(row, usual, finishes)]
    on_days_off = {row.id: row for row in odd if not _is_worked(row, usual, finishes)}
    weeks = _longer_weeks(usual)
    found: dict[str, Week] = {}
    for week in weeks:
        crew = [row.id for row in odd if row.id not in found and _adds_up(row, week, finishes)]
        if len(crew) < _LEAST_CREW:
            crew = [row_id for row_id in crew if row_id in on_days_off]
        found.update(dict.fromkeys(crew, week))
    for row in on_days_off.values():
        if row.id not in found:
            found[row.id] = next(week for week in weeks if _is_worked(row, week, finishes))
    return found


def _longer_weeks(usual: Week) -> list[Week]:
    with_saturday = tuple(sorted({*usual, SATURDAY}))
    return [week for week in dict.fromkeys((with_saturday, SEVEN_DAYS)) if week != usual]


def _is_worked(row: Row, week: Week, finishes: Finishes) -> bool:
    return all(day.weekday() in week for day in days_worked(row, finishes))


def _adds_up(row: Row, week: Week, finishes: Finishes) -> bool:
    """Whether a row's duration reaches from its start to its finish."""
    if not (row.start and row.finish and row.duration) or row.pauses:
        return False
    days = working_days(week, row.start, row.finish)
    if finishes.follow_duration and row.finish.weekday() in week:
        days -= 1
    return days == days_touched(row.duration, week) and _is_worked(row, week, finishes)
