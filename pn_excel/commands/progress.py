"""The `progress` command and its button: the S-curve, and the earned value."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, history_json
from pn_excel.commands.common.answer import Answer, sheet_command

if TYPE_CHECKING:
    from pn_excel.engine.history.findings import ClosedPeriod
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.updates.findings import EarnedValue, OutsideWork
    from pn_excel.hosts import Host


def _curve_json(earned_value: EarnedValue) -> list[as_json.Json]:
    """One point for each time, with the percentage that each curve has then."""
    points = []
    for index, day in enumerate(earned_value.times):
        point: as_json.Json = {"day": day}
        for name, shares in earned_value.curves.items():
            point[name] = as_json.percent(shares[index])
        points.append(point)
    return points


def _outside_json(outside: OutsideWork | None) -> as_json.Json | None:
    if outside is None:
        return None
    return {
        "ids": list(outside.ids),
        "percent_done": as_json.percent(outside.done),
        "cost": as_json.rounded(outside.cost),
        "actual_cost": as_json.rounded(outside.actual_cost),
        "cpi_with_it": as_json.rounded(outside.cpi_with_it),
    }


def _json(earned_value: EarnedValue, periods: Sequence[ClosedPeriod]) -> as_json.Json:
    work_done = earned_value.work_done
    weighted_by = "cost" if work_done.is_by_cost else "duration"
    budget_from = "baseline" if work_done.is_budget_stored else "plan"
    return {
        "weighted_by": weighted_by,
        "planned_percent": as_json.percent(earned_value.planned),
        "earned_percent": as_json.percent(earned_value.earned),
        "budget": as_json.rounded(work_done.budget),
        "budget_from": budget_from,
        "spi": as_json.rounded(earned_value.spi),
        "earned_schedule": as_json.rounded(earned_value.earned_schedule),
        "time_spent": as_json.rounded(earned_value.time_spent),
        "spi_t": as_json.rounded(earned_value.spi_t),
        "actual_cost": as_json.rounded(earned_value.actual_cost),
        "cpi": as_json.rounded(earned_value.cpi),
        "outside_baseline": _outside_json(earned_value.outside),
        "removed": list(work_done.removed),
        "curve": _curve_json(earned_value),
        "history": history_json.periods(periods),
    }


def _work(host: Host, _arguments: Namespace, _progress: ProgressCallback) -> Answer:
    from pn_excel.actions.progress import show_progress
    from pn_excel.sheets.results.s_curve import outside_line, progress_verdict, remarks

    run, earned_value, periods = show_progress(host)
    say = run.say
    lines = [progress_verdict(say, earned_value)]
    indices = {"SPI": earned_value.spi, "SPI(t)": earned_value.spi_t, "CPI": earned_value.cpi}
    figures = [f"{name} {index:.2f}" for name, index in indices.items() if index is not None]
    if figures:
        lines.append(", ".join(figures))
    if earned_value.outside:
        lines.append(outside_line(say, earned_value.outside))
    lines += remarks(say, earned_value)
    return Answer(run, lines, partial(_json, earned_value, periods))


COMMAND = sheet_command(
    "progress",
    "draw the S-curve, and say whether the work is ahead or behind",
    _work,
    role="progress",
    group="Update",
    label="Progress",
    tip="Draw the S-curve, and say whether the work is ahead or behind.",
    icon="ChartTypeLineInsertGallery",
    refusals=("progress_no_work",),
)
