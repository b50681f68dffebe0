"""Which activities are of one trade, and so share a colour on the chart."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from pn_excel.plan import Activity
from pn_excel.plan.locations import without_location

# The number or the letter of one crew among several: Piling 2, Piling B, 杭打ち第2班.
_CREW_MARK = re.compile(
    r"[\s#_(（-]*(?:No\.?\s*|第)?(?:\d+|(?<![A-Za-z])[A-ZＡ-Ｚ]|[①-⑳])\s*(?P<word>班|組)?[)）]?$"
)
_WORDS_FOR_ANY_CREW = ("", "crew", "gang", "team", "trade", "班", "組", "作業班")

_WorkByCrew = Mapping[str, Sequence[Activity]]


def trades_of(activities: Sequence[Activity]) -> dict[str, str]:
    """Name the trade of each activity, by its ID.

    That is its crew, or the name that several crews share. With no crew it is the activity's name,
    less its location: "Cure, Span 3" and "Cure, Span 4" are both of the trade "Cure".
    """
    work_by_crew = defaultdict(list)
    for activity in activities:
        if activity.crew:
            work_by_crew[activity.crew].append(activity)
    trades_by_crew = _shared_trades(work_by_crew, lambda crew: _only_work(work_by_crew[crew]))
    trades_by_crew |= _shared_trades(work_by_crew, _without_mark)

    trades = {}
    spellings: dict[str, str] = {}
    for activity in activities:
        trade = trades_by_crew.get(activity.crew, activity.crew)
        trade = trade or _work_name(activity) or activity.name or activity.id
        trades[activity.id] = spellings.setdefault(trade.casefold(), trade)
    return trades


def _shared_trades(work_by_crew: _WorkByCrew, trade_of: Callable[[str], str]) -> dict[str, str]:
    """Give a trade to the crews for which `trade_of` gives the same, if they take turns.

    Crews that both work in one location are different trades, whatever they are called.
    """
    crews_by_trade = defaultdict(list)
    for crew in work_by_crew:
        crews_by_trade[trade_of(crew)].append(crew)
    trades = {}
    for trade, crews in crews_by_trade.items():
        visits: list[str] = []
        for crew in crews:
            visits += {activity.location for activity in work_by_crew[crew]} - {""}
        if trade and len(crews) > 1 and len(set(visits)) == len(visits):
            trades.update(dict.fromkeys(crews, trade))
    return trades


def _without_mark(crew: str) -> str:
    """Take the number off a crew's name. It gives "" if what is left names no trade."""
    stem = _CREW_MARK.sub(r"\g<word>", crew).strip()
    if len(stem) <= 1 or stem.casefold() in _WORDS_FOR_ANY_CREW:
        return ""
    return stem


def _only_work(activities: Sequence[Activity]) -> str:
    """The name that all these activities have, or "" if they differ."""
    names = set(map(_work_name, activities))
    return names.pop() if len(names) == 1 else ""


def _work_name(activity: Activity) -> str:
    return without_location(activity.name, activity.location)
