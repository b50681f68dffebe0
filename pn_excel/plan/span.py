"""A duration or a lag, in the unit that the planner typed."""

from dataclasses import dataclass
from typing import Literal

Unit = Literal["min", "h", "d", "w", "mo", "%"]


@dataclass(frozen=True, slots=True)
class Span:
    """A length of time. Elapsed time runs through nights and holidays. `%` is of the predecessor's duration."""

    amount: float
    unit: Unit = "d"
    elapsed: bool = False

    def __str__(self) -> str:
        amount = f"{self.amount:.6f}".rstrip("0").rstrip(".")
        return f"{amount}{'e' if self.elapsed else ''}{self.unit}"


# A bare number is working days.
Length = float | Span


def as_span(length: Length) -> Span:
    return length if isinstance(length, Span) else Span(length)
