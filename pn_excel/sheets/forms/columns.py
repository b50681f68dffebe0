"""The columns of a form, and the names that it gives to activities."""

from collections import Counter

from pn_excel.plan import Plan
from pn_excel.sheets.language import Text

# By key, from left to right.
TITLES = {
    "id": Text("ID"),
    "name": Text("Name"),
    "planned": Text("Planned"),
    "actual_start": Text("Actual start"),
    "actual_finish": Text("Actual finish"),
    "remaining": Text("Remaining"),
    "percent_complete": Text("Percent complete"),
    "remarks": Text("Remarks"),
    "code": Text("Form code"),
}
PROGRESS_KEYS = ("actual_start", "actual_finish", "remaining", "percent_complete")
ANSWER_KEYS = (*PROGRESS_KEYS, "remarks")


def shown_names(plan: Plan) -> dict[str, str]:
    """Name each activity for a form, by ID. A name that others share gets its heading too."""
    uses = Counter(activity.name for activity in plan.activities)
    headings = {heading.wbs: heading.name for heading in plan.headings}
    names = {}
    for activity in plan.activities:
        heading = headings.get(activity.wbs)
        if heading and uses[activity.name] > 1:
            names[activity.id] = f"{activity.name} ({heading})"
        else:
            names[activity.id] = activity.name
    return names
