"""What the bridge's monthly report shows beyond its schedule: quantities, and the planner's words.

An abutment's quantity is the sum of its pours. Those of the other branches are typed on their
headings, but for the enabling works, which are a lump sum.
"""

from dataclasses import replace
from datetime import date

from pn_excel.plan import Plan

_CONCRETE_BY_ID = {"W30": 6, "W40": 64, "W60": 48, "A30": 6, "A40": 72, "A60": 54}
_CONCRETE_UNIT = "m3"
_QUANTITIES_BY_HEADING = {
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
    activities = []
    for activity in plan.activities:
        if activity.id in _CONCRETE_BY_ID:
            activity = replace(activity, quantity=_CONCRETE_BY_ID[activity.id], unit=_CONCRETE_UNIT)
        activities.append(activity)
    headings = []
    for heading in plan.headings:
        if heading.name in _QUANTITIES_BY_HEADING:
            quantity, unit = _QUANTITIES_BY_HEADING[heading.name]
            heading = replace(heading, quantity=quantity, unit=unit)
        headings.append(heading)
    return replace(plan, activities=activities, headings=headings)
