"""What the planner says may go otherwise than planned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pn_excel.plan.problem import Source
from pn_excel.plan.span import Length

Distribution = Literal["triangular", "PERT", "uniform"]
USUAL_ITERATIONS, USUAL_SEED = 5_000, 1


class Estimate(NamedTuple):
    """Each is a length, or a percentage of the activity's duration. `most_likely` is None for the duration itself."""

    optimistic: Length | None
    most_likely: Length | None
    pessimistic: Length | None
    distribution: Distribution = "triangular"
    source: Source | None = None


class RiskEvent(NamedTuple):
    """If it happens, its effect is added to each of its activities."""

    name: str
    probability: float
    activities: Sequence[str]
    effect: Estimate


@dataclass(frozen=True)
class Uncertainty:
    estimates: Mapping[str, Estimate] = field(default_factory=dict)  # by ID
    default: tuple[float, float] = (90, 125)  # in percent, for the work that has none
    events: Sequence[RiskEvent] = ()
    correlation: float = 0  # between the ranges, from 0 to 1
