"""When work is possible."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from pn_excel.plan.problem import Source

# A day's working periods, each from and to, in minutes after midnight.
Hours = tuple[tuple[int, int], ...]

STANDARD_DAY: Hours = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))


@dataclass(frozen=True, slots=True)
class SpecialDays:
    """A holiday or shutdown, `first` to `last` inclusive. With `hours`, days that are worked instead."""

    first: date
    last: date | None = None
    hours: Hours = ()
    name: str = ""


@dataclass(frozen=True, slots=True)
class Calendar:
    """`week` runs Monday to Sunday. A later special day wins over an earlier one, and over a public holiday."""

    name: str = "Standard"
    week: tuple[Hours, ...] = (STANDARD_DAY,) * 5 + ((), ())
    special_days: Sequence[SpecialDays] = ()
    country: str = field(default="", kw_only=True)
    hours_per_day: float | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True, compare=False, repr=False)

    @property
    def usual_hours(self) -> Hours:
        """The hours of most working days."""
        return max(filter(None, self.week), key=self.week.count, default=())

    @property
    def minutes_per_day(self) -> int:
        """What "one day" means on this calendar."""
        if self.hours_per_day is not None:
            return round(self.hours_per_day * 60)
        return sum(end - begin for begin, end in self.usual_hours)


ALWAYS = Calendar("24 hours (elapsed)", (((0, 24 * 60),),) * 7)
