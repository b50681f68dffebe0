"""What the commands' JSON shares. All of it is public: keys may be added, but never changed or removed."""

from collections.abc import Iterable
from datetime import date, datetime

from pn_excel.plan import Length, Problem, Relation, Span
from pn_excel.sheets.language import Language

Json = dict[str, object]


def iso(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="minutes") if moment else None


def value(shown: object) -> object:
    """Dates become text. Anything else is JSON as it stands."""
    if isinstance(shown, datetime):
        return iso(shown)
    return str(shown) if isinstance(shown, date) else shown


def _lag(lag: Length | None) -> float | str | None:
    if isinstance(lag, Span):
        return str(lag)
    return int(lag) if lag is not None and lag == int(lag) else lag


def problems(found: Iterable[Problem], say: Language) -> list[Json]:
    from pn_excel.sheets.results.problems import in_order

    return [
        {
            "severity": problem.severity,
            "sheet": problem.place.sheet or None,
            "cell": problem.place.cell or None,
            "message": say.message(problem),
        }
        for problem in in_order(found)
    ]


def relation(link: Relation) -> Json:
    return {
        "predecessor": link.predecessor,
        "successor": link.successor,
        "type": link.type,
        "min_lag": _lag(link.least_lag),
        "max_lag": _lag(link.max_lag),
    }
