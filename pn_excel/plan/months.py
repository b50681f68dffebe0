"""Calendar months, each of which is known by its first day."""

from datetime import date, timedelta

_LONGEST_MONTH = timedelta(days=31)


def month_of(when: date) -> date:
    """The first day of the month in which `when` falls."""
    return date(when.year, when.month, 1)


def next_month(month: date) -> date:
    """The first day of the month after this one."""
    return month_of(month_of(month) + _LONGEST_MONTH)


def months_from(first: date, last: date) -> list[date]:
    """List the months from that of `first` to that of `last`, with both."""
    months = []
    month = month_of(first)
    while month <= month_of(last):
        months.append(month)
        month = next_month(month)
    return months
