"""Days off that come round again: every 2nd and 4th Saturday, 第2・第4土曜日, every 25 December."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from pn_excel.plan.dates import day_of
from pn_excel.sheets.reading.dates import MONTHS, WEEKDAYS, date_of, named
from pn_excel.sheets.reading.text import Unreadable, plain

_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "last": -1, "最終": -1}
_FILLERS = {"every", "each", "and", "the", "of", "month", "year", "on", "in", "a", "毎週", "毎月", "毎年", "第", "と"}
_IS_RECURRING = re.compile(
    r"^(every|each|alternate)\b|^毎|^隔週|第|最終|\b(\d(st|nd|rd|th)|first|second|third|fourth|last)\b\D+$"
)


def is_recurring(text: str) -> bool:
    text = plain(text).casefold()
    has_year = re.search(r"\d{4}", re.split(r"\b(?:from|to|until)\b|から", text)[0]) and "隔週" not in text
    return bool(_IS_RECURRING.search(text)) and not has_year


def recurring_days(text: str, first: date, last: date) -> Iterator[date]:
    """Raises Unreadable."""
    rule, *until = re.split(r"\b(?:to|until)\b", plain(text).casefold(), maxsplit=1)
    rule, since = _split_start(rule)
    last = min([last, *(day_of(date_of(each.strip(), "", False)) for each in until)])
    days = (first + timedelta(step) for step in range((last - first).days + 1))
    days = (day for day in days if since is None or day >= since)
    rule = re.sub(r"(\d+)月(\d+)日", lambda found: f" {found[2]} {MONTHS[(int(found[1]) - 1) % 12].split()[0]} ", rule)
    numbers, weekdays, months, alternates = list[int](), set[int](), set[int](), False
    for word in re.findall(
        r"\d+(?:st|nd|rd|th)?|[a-zäöü]+|毎[週月年]|隔週|最終|[月火水木金土日](?:曜日?)?|[^\s,、・&.]", rule
    ):
        if word[0].isdecimal() or word in _ORDINALS:
            numbers.append(_ORDINALS.get(word) or int(word.rstrip("stndrh")))
        elif word in ("other", "alternate", "隔週"):
            alternates = True
        elif word in _FILLERS:
            continue
        elif (weekday := named(word.removesuffix("s"), WEEKDAYS, 3)) is not None:
            weekdays.add(weekday)
        elif (month := named(word, MONTHS, 3)) is not None:
            months.add(month + 1)
        else:
            raise Unreadable("not_recurring", text=text)
    most = 5 if weekdays else 31
    if (
        (not weekdays and not numbers)
        or re.fullmatch(r"every (second|2nd) \w+\s*", rule)  # of the month, or every other one?
        or (alternates and (since is None or numbers))
        or any(not -1 <= n <= most or not n for n in numbers)
    ):
        raise Unreadable("not_recurring", text=text)

    def is_off(day: date) -> bool:
        if (months and day.month not in months) or (weekdays and day.weekday() not in weekdays):
            return False
        if alternates and since:
            return (day - since).days // 7 % 2 == 0
        step = 7 if weekdays else 1
        is_last = (day + timedelta(step)).month != day.month
        return not numbers or (day.day - 1) // step + 1 in numbers or (is_last and -1 in numbers)

    return filter(is_off, days)


def _split_start(text: str) -> tuple[str, date | None]:
    found = re.search(r"\bfrom\b(.*)$|(\d{4}[-/年]\d+[-/月]\d+日?)から", text)
    if found is None:
        return text, None
    return text.replace(found[0], " "), date_of(found[1] or found[2], "", False)
