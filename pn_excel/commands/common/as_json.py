"""The parts of JSON that the commands share.

All of it is public: keys may be added, but never changed or removed.
"""

from collections.abc import Iterable
from datetime import date, datetime

from pn_excel.plan import Length, Problem, Relation, Span
from pn_excel.sheets.language import Language

Json = dict[str, object]


def iso(moment: datetime | None) -> str | None:
    """Write a moment to the minute, as in "2027-03-01T08:00". None stays None."""
    if moment is None:
        return None
    return moment.isoformat(timespec="minutes")


def value(shown: object) -> object:
    """Turn a date or a datetime into text. Anything else is JSON as it stands."""
    if isinstance(shown, datetime):
        return iso(shown)
    if isinstance(shown, date):
        return str(shown)
    return shown


def rounded(number: float | None, places: int = 6) -> float | None:
    """Round a number that may be missing."""
    if number is None:
        return None
    return round(number, places)


def percent(share: float | None) -> float | None:
    """Turn a share that may be missing into a percentage."""
    if share is None:
        return None
    return rounded(100 * share)


def _lag(lag: Length | None) -> float | str | None:
    """A lag in working days is a number, with no ".0" if it is whole. Any other is text."""
    if isinstance(lag, Span):
        return str(lag)
    if lag is not None and lag == int(lag):
        return int(lag)
    return lag


def problems(unsorted: Iterable[Problem], say: Language) -> list[Json]:
    """List problems in the order of the Problems sheet, each with its cell and its message."""
    from pn_excel.sheets.results.problems import sorted_problems

    say = say.with_iso_dates()
    return [
        {
            "severity": problem.severity,
            "sheet": problem.place.sheet or None,
            "cell": problem.place.cell or None,
            "message": say.message(problem),
        }
        for problem in sorted_problems(unsorted)
    ]


def relation(link: Relation) -> Json:
    """Describe a relation by its two activities, its type and its lags."""
    return {
        "predecessor": link.predecessor,
        "successor": link.successor,
        "type": link.type,
        "min_lag": _lag(link.least_lag),
        "max_lag": _lag(link.max_lag),
    }
