"""Which activities each crew does, and in what order."""

from pn_excel.plan.model import Activity, Plan


def crews_of(plan: Plan) -> dict[str, list[Activity]]:
    """The activities of each crew in the order of their rows, by the crew's name.

    The plan's `crews` setting plays no part. A level of effort keeps no crew busy, and is left out.
    """
    activities_by_crew: dict[str, list[Activity]] = {}
    for activity in plan.activities:
        if activity.crew and activity.type != "level of effort":
            activities_by_crew.setdefault(activity.crew, []).append(activity)
    return activities_by_crew
