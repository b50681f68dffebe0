"""The worked examples, as plans. The package is private.

`EXAMPLES` lists them. `paper.py`, `crane.py`, `status.py` and `viaduct.py` each stand alone. The
others are one job:
 `costs.py`, `risks.py` and `progress.py` add to `bridge.py`, and `update.py` to `progress.py`.
`history.py` adds to `costs.py`. So a change to the bridge changes them all.

`translated.py` gives any of them Japanese names. It looks up the English ones in `ja.toml`, so a
name that changes here must change there too.
"""

from collections.abc import Callable
from typing import NamedTuple

from pn_excel.examples import (
    bridge,
    costs,
    crane,
    history,
    paper,
    progress,
    risks,
    status,
    update,
    viaduct,
)
from pn_excel.plan import Plan
from pn_excel.plan.locations import Location
from pn_excel.plan.uncertainty import Uncertainty


class Example(NamedTuple):
    """An entry of the Examples menu. Its plan is built only when it is asked for."""

    title: str
    plan: Callable[[], Plan]
    inline: bool = False  # whether relations go in the Predecessors column, and not on a sheet
    uncertainty: Callable[[], Uncertainty] = Uncertainty
    locations: Callable[[], list[Location]] = list
    # Headers for those settings.
    colour_by: str = ""
    sort_by: str = ""
    closed_plans: Callable[[], list[Plan]] = list  # those of its closed periods, oldest first
    has_notes: bool = False  # whether it has the words of `reporting.py` for the monthly report


# By the name that `new --example` takes.
EXAMPLES = {
    "paper": Example("The paper's precedence network", paper.precedence_network),
    "arrow": Example("The paper's arrow network", paper.arrow_network),
    "civil": Example("A road bridge", bridge.plan, inline=True),
    "costs": Example("The bridge with costs", costs.plan, inline=True),
    "progress": Example("The bridge under way, with a baseline", progress.plan, inline=True),
    "update": Example(
        "The bridge two weeks later",
        update.plan,
        inline=True,
        colour_by="Trade",
        sort_by="Early start",
    ),
    "history": Example(
        "The bridge with four closed periods",
        history.plan,
        inline=True,
        closed_plans=history.closed_plans,
        has_notes=True,
    ),
    "crane": Example("A crane and two gangs, to be levelled", crane.plan, inline=True),
    "risks": Example(
        "The bridge with risks", risks.plan, inline=True, uncertainty=risks.uncertainty
    ),
    "viaduct": Example(
        "A viaduct of twelve spans, for Flowline",
        viaduct.plan,
        inline=True,
        locations=viaduct.locations,
    ),
    "status": Example("A job under Microsoft Project's rules", status.plan, inline=True),
}
