"""The JSON that the commands print. It is public: keys may be added, but never changed or removed."""

import math
from collections.abc import Iterable
from datetime import datetime

from pn_excel.engine.analysis.findings import Analysis, CostPoint, CrashPlan, Finding, TimeCost, Trend
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, ScheduledRelation
from pn_excel.plan import Length, Problem, Relation, Span
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.check import CHECKS
from pn_excel.sheets.results.problems import in_order

Json = dict[str, object]

_NUMBERS = (
    "duration",
    "es",
    "ef",
    "ls",
    "lf",
    "start_float",
    "finish_float",
    "total_float",
    "free_float",
    "interruption",
)
_DATES = ("early_start", "early_finish", "late_start", "late_finish")


def _iso(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="minutes") if moment else None


def _lag(lag: Length | None) -> float | str | None:
    return str(lag) if isinstance(lag, Span) else int(lag) if lag is not None and lag == int(lag) else lag


def problems(found: Iterable[Problem], say: Language) -> list[Json]:
    return [
        {
            "severity": problem.severity,
            "sheet": problem.place.sheet or None,
            "cell": problem.place.cell or None,
            "message": say.message(problem),
        }
        for problem in in_order(found)
    ]


def _activity(each: ScheduledActivity) -> Json:
    return {
        "id": each.id,
        "name": each.name,
        **{name: getattr(each, name) for name in _NUMBERS},
        "critical": each.critical,
        **{name: _iso(getattr(each, name)) for name in _DATES},
        "status": each.status,
        "remaining": each.remaining,
        "remaining_start": _iso(each.resumes),
        "start_variance": each.baseline.start_variance if each.baseline else None,
        "finish_variance": each.baseline.finish_variance if each.baseline else None,
    }


def _relation(relation: Relation) -> Json:
    return {
        "predecessor": relation.predecessor,
        "successor": relation.successor,
        "type": relation.type,
        "min_lag": _lag(relation.least_lag),
        "max_lag": _lag(relation.max_lag),
    }


def _link(each: ScheduledRelation) -> Json:
    slacks = {"gap": each.gap, "min_slack": each.min_slack, "max_slack": each.max_slack, "driving": each.driving}
    return _relation(each.relation) | slacks


def schedule(solved: Schedule) -> Json:
    return {
        "duration": solved.duration,
        "start": _iso(solved.start),
        "finish": _iso(solved.finish),
        "duration_without_interruption": solved.duration_without_interruption,
        "duration_all_interruptible": solved.duration_all_interruptible,
        "critical_path": solved.critical_path,
        "activities": [_activity(each) for each in solved.activities],
        "relations": [_link(each) for each in solved.relations],
        "nodes": [{"node": each.node, "earliest": each.earliest, "latest": each.latest} for each in solved.nodes],
    }


def _trends(longer: Trend, shorter: Trend) -> Json:
    holds = [None if each.holds == math.inf else each.holds for each in (longer, shorter)]
    return {
        "if_day_longer": longer.change,
        "if_day_shorter": shorter.change,
        "longer_holds": holds[0],
        "shorter_holds": holds[1],
    }


def analysis(solved: Schedule, found: Analysis) -> Json:
    activities = [
        {
            "id": each.activity.id,
            "name": each.activity.name,
            **_trends(each.longer, each.shorter),
            "drag": each.drag,
            "reverse_critical": each.reverse_critical,
            "gain_if_interruptible": each.gain_if_interruptible,
        }
        for each in found.activities
    ]
    paused = found.least_paused
    return {
        "duration": solved.duration,
        "activities": activities,
        "relations": [
            _relation(each.relation) | {"lag": each.lag} | _trends(each.longer, each.shorter) for each in found.lags
        ],
        "least_interruption": {
            "duration": paused.duration,
            "pauses": {each.id: each.interruption for each in paused.activities if each.interruption},
        },
    }


def _point(point: CostPoint) -> Json:
    return {**point._asdict(), "total_cost": point.total_cost}


def _crash_plan(plan: CrashPlan) -> Json:
    return {**_point(plan.point), "extra_cost": plan.extra_cost, "shorten": plan.shorten}


def time_cost(solved: Schedule, found: TimeCost) -> Json:
    target = found.for_target and {"days": found.target, "met": found.meets_target, **_crash_plan(found.for_target)}
    return {
        "duration": solved.duration,
        "curve": [_point(point) for point in found.curve],
        "shortest_duration": found.curve[-1].duration,
        "cheapest": _crash_plan(found.cheapest),
        "target": target,
        "exact": found.is_exact,
    }


def checks(solved: Schedule, findings: Iterable[Finding], say: Language) -> Json:
    listed = [
        {
            "id": each.key,
            "name": say(CHECKS[each.key][0]),
            "status": each.status,
            "value": None if each.value is None else round(each.value, 6),
            "limit": each.limit,
            "activities": list(dict.fromkeys(name for names in each.items for name in names)),
        }
        for each in findings
    ]
    return {"duration": solved.duration, "checks": listed}
