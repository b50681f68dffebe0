"""What the planner is told, and asked, about the forms that are collected."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pn_excel.plan import Place, Problem

# Is given a doubt, and says whether the form is to have its way.
Decide = Callable[[Problem], bool]


@dataclass
class Review:
    """The findings of one collection.

    A *doubt* is an answer that can be used, if the planner says so. A *fault* is one that cannot.
    """

    decide: Decide
    notes: list[Problem] = field(default_factory=list)  # on what was assumed
    doubts: list[Problem] = field(default_factory=list)  # all that were put to the planner
    left_out: list[Problem] = field(default_factory=list)  # faults, and doubts not overruled

    def note(self, key: str, place: Place, **values: object) -> None:
        """Tell the planner how something was read, or what was assumed."""
        self.notes.append(Problem(key, place, values, "note"))

    def fault(self, key: str, place: Place, **values: object) -> None:
        """Tell the planner why an answer is left out."""
        self.left_out.append(Problem(key, place, values))

    def allows(self, key: str, place: Place, **values: object) -> bool:
        """Put a doubt to the planner, and return whether the answer is to be used."""
        doubt = Problem(key, place, values)
        self.doubts.append(doubt)
        if self.decide(doubt):
            return True
        self.left_out.append(doubt)
        return False
