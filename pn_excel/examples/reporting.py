"""What the bridge's monthly report shows beyond its schedule: quantities, and the planner's words.

The quantities are typed on the headings. The enabling works have none, and so are a lump sum.
"""

from dataclasses import replace
from datetime import date

from pn_excel.plan import Plan

_QUANTITIES_BY_HEADING = {
    "West abutment": (118, "m3"),
    "East abutment": (132, "m3"),
    "Deck": (216, "m2"),
    "Drainage": (185, "m"),
    "Roadworks and handover": (1450, "m2"),
}

# These have the keys of the Report notes sheet.
PARTIES = {
    "client": "Millbrook Town Council",
    "contractor": "Example Civils Ltd",
    "contract": "27-014",
    "site": "Mill Lane, over the mill race",
}
WORDS = {
    date(2027, 5, 1): {
        "progress": "The west wall is poured and the drains are laid.",
        "delays": "The walls took longer to shutter than planned.",
    },
    date(2027, 6, 1): {
        "progress": "Both abutments are finished, and the beams were lifted without incident.",
        "delays": "Rain held up the deck reinforcement. A second gang is now laying kerbs.",
        "next": "Please confirm the date of the safety audit by 15 July.",
    },
}


def with_quantities(plan: Plan) -> Plan:
    """Give any version of the bridge its quantities and units."""
    headings = []
    for heading in plan.headings:
        if heading.name in _QUANTITIES_BY_HEADING:
            quantity, unit = _QUANTITIES_BY_HEADING[heading.name]
            heading = replace(heading, quantity=quantity, unit=unit)
        headings.append(heading)
    return replace(plan, headings=headings)
