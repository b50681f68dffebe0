"""What ties a period to the one before: which activity is which, and why the finish moved."""

from collections.abc import Mapping
from dataclasses import replace

from pn_excel.engine.history.findings import ClosedPeriod, MilestoneForecast, Movement
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.plan import Plan


def movement_of(compared: PlanComparison) -> Movement:
    """Keep of a comparison the days that the finish moved, and their causes."""
    return Movement(compared.finish_moved, tuple(compared.steps))


def following(period: ClosedPeriod, previous_plan: Plan, pairs: Mapping[str, str]) -> ClosedPeriod:
    """Copy a period with what became of the work of the one before.

    `pairs` gives the ID of each activity that is still there, by its ID in `previous_plan`.
    """
    previous_ids = {new_id: old_id for old_id, new_id in pairs.items()}
    milestones = tuple(_with_previous_id(forecast, previous_ids) for forecast in period.milestones)
    new_ids = {activity.id: pairs.get(activity.id, "") for activity in previous_plan.activities}
    renamed = {old_id: new_id for old_id, new_id in new_ids.items() if old_id != new_id}
    return replace(period, milestones=milestones, renamed=renamed)


def _with_previous_id(
    forecast: MilestoneForecast, previous_ids: Mapping[str, str]
) -> MilestoneForecast:
    previous_id = previous_ids.get(forecast.id, "")
    if previous_id == forecast.id:
        return forecast
    return forecast._replace(previous_id=previous_id)
