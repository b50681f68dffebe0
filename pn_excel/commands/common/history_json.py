"""The JSON of closed periods, which `close`, `progress` and `compare` share. It is public."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json

if TYPE_CHECKING:
    from pn_excel.engine.history.findings import (
        BranchProgress,
        CausesByPeriod,
        ClosedPeriod,
        MilestoneForecast,
        Movement,
    )

_MONEY_KEYS = ("budget", "planned_value", "earned_value", "actual_cost")


def periods(closed: Iterable[ClosedPeriod]) -> list[as_json.Json]:
    """List all that was reported for each period."""
    return [_period(period) for period in closed]


def causes_by_period(causes: CausesByPeriod) -> as_json.Json:
    """Give the causes of each period, and their total."""
    rows = [
        {
            "period": row.number,
            "from": as_json.value(row.since),
            "to": as_json.value(row.until),
            **_movement(row.movement),
        }
        for row in causes.rows
    ]
    total = _movement(causes.total)
    total |= {"recounted": causes.recounted, "unexplained": causes.unexplained}
    return {"periods": rows, "periods_total": total}


def _period(period: ClosedPeriod) -> as_json.Json:
    money = {key: as_json.rounded(getattr(period.money, key, None)) for key in _MONEY_KEYS}
    return {
        "period": period.number,
        "data_date": as_json.value(period.day),
        "finish": as_json.iso(period.finish),
        "planned_percent": as_json.percent(period.planned),
        "earned_percent": as_json.percent(period.earned),
        **money,
        **_movement(period.movement),
        "milestones": [_milestone(forecast) for forecast in period.milestones],
        "branches": [_branch(branch) for branch in period.branches],
    }


def _movement(movement: Movement | None) -> as_json.Json:
    if movement is None:
        return {"finish_moved": None, "causes": []}
    return {"finish_moved": movement.days, "causes": [step._asdict() for step in movement.steps]}


def _milestone(forecast: MilestoneForecast) -> as_json.Json:
    return {
        "id": forecast.id,
        "name": forecast.name,
        "date": as_json.value(forecast.day),
        "reached": forecast.is_reached,
    }


def _branch(branch: BranchProgress) -> as_json.Json:
    return {
        "wbs": list(branch.wbs),
        "name": branch.name,
        "weight_percent": as_json.percent(branch.weight),
        "planned_percent": as_json.percent(branch.planned),
        "earned_percent": as_json.percent(branch.earned),
    }
