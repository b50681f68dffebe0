"""An example, or the blank plan, for a planner in Japan. The translations are model-written."""

import tomllib
from dataclasses import replace
from importlib.resources import files

from pn_excel.plan import Activity, Plan


def in_language(plan: Plan, language: str) -> Plan:
    if language != "ja":
        return plan
    names = tomllib.loads((files("pn_excel.examples") / "ja.toml").read_text("utf-8"))

    def said(name: str) -> str:
        return str(names.get(name, name.replace("Activity", "作業")))

    def own(activity: Activity) -> dict[str, str]:
        return {said(title): said(str(text)) for title, text in (activity._own or {}).items()}

    # Recorded progress belongs to the holidays that it was recorded with.
    holidays = {} if plan.data_date else {"special_days": (), "country": "JP"}
    return replace(
        plan,
        name=said(plan.name),
        activities=[
            replace(each, name=said(each.name), calendar=said(each.calendar), _own=own(each))
            for each in plan.activities
        ],
        headings=[replace(each, name=said(each.name)) for each in plan.headings],
        calendars=[replace(each, name=said(each.name), **holidays) for each in plan.calendars],  # type: ignore[arg-type]
    )
