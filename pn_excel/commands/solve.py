"""The `solve` command, which the ribbon calls Recompute, and the JSON of a schedule."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files
from pn_excel.commands.common.answer import Answer, add_answer_flags, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import OpenPlan, open_plan
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, ScheduledRelation
    from pn_excel.hosts.excel import Excel

# The rule set for each choice of --rules.
_RULES = {"standard": "standard", "p6": "P6", "project": "Microsoft Project"}


def _moment_json(schedule: Schedule, moment: int) -> object:
    """A moment as text, or as a day number if the plan has no dates."""
    when = schedule.date_or_day_number(moment)
    if isinstance(when, int | float):
        return when
    return as_json.iso(when)


def _activity_json(schedule: Schedule, activity: ScheduledActivity, driver: str) -> as_json.Json:
    pauses = [
        {"start": _moment_json(schedule, start), "finish": _moment_json(schedule, finish)}
        for start, finish in activity.pauses
    ]
    baseline = activity.baseline
    start_variance = baseline.start_variance if baseline else None
    finish_variance = baseline.finish_variance if baseline else None
    return {
        "id": activity.id,
        "name": activity.name,
        "duration": activity.duration,
        "es": activity.es,
        "ef": activity.ef,
        "ls": activity.ls,
        "lf": activity.lf,
        "start_float": activity.start_float,
        "finish_float": activity.finish_float,
        "total_float": activity.total_float,
        "free_float": activity.free_float,
        "interruption": activity.interruption,
        "critical": activity.critical,
        "early_start": as_json.iso(activity.early_start),
        "early_finish": as_json.iso(activity.early_finish),
        "late_start": as_json.iso(activity.late_start),
        "late_finish": as_json.iso(activity.late_finish),
        "status": activity.status,
        "remaining": activity.remaining,
        "remaining_start": as_json.iso(activity.resumes),
        "pauses": pauses,
        "start_variance": start_variance,
        "finish_variance": finish_variance,
        "driven_by": driver,
    }


def _relation_json(scheduled: ScheduledRelation) -> as_json.Json:
    return {
        **as_json.relation(scheduled.relation),
        "gap": scheduled.gap,
        "min_slack": scheduled.min_slack,
        "max_slack": scheduled.max_slack,
        "driving": scheduled.driving,
    }


def schedule_json(schedule: Schedule) -> as_json.Json:
    """Describe a whole schedule, without the relations that levelling and the crews added."""
    from pn_excel.engine.results.outline import OutlineRow
    from pn_excel.sheets.results.driven_by import driven_by

    english = Language()
    activities = [
        _activity_json(schedule, activity, driven_by(schedule, OutlineRow(activity), english))
        for activity in schedule.activities
    ]
    relations = [
        _relation_json(scheduled) for scheduled in schedule.relations if scheduled.relation.is_typed
    ]
    resources = [
        {"resource": load.resource.name, "peak": load.peak, "overloads": len(load.overloads)}
        for load in schedule.loads
    ]
    nodes = [
        {"node": times.node, "earliest": times.earliest, "latest": times.latest}
        for times in schedule.nodes
    ]
    return {
        "duration": schedule.duration,
        "start": as_json.iso(schedule.start),
        "finish": as_json.iso(schedule.finish),
        "duration_without_interruption": schedule.duration_without_interruption,
        "duration_all_interruptible": schedule.duration_all_interruptible,
        "rules": schedule.rules,
        "critical_path": schedule.critical_path,
        "activities": activities,
        "relations": relations,
        "resources": resources,
        "nodes": nodes,
    }


def _flags(parser: ArgumentParser) -> None:
    add_answer_flags(parser)
    parser.add_argument(
        "--interruption", choices=("yes", "no"), help="override the setting for this run"
    )
    parser.add_argument(
        "--rules", type=str.lower, choices=list(_RULES), help="override the setting for this run"
    )
    parser.add_argument(
        "--move-to-data-date", action="store_true", help="move open work there, whatever the rules"
    )


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.recompute import recompute

    interruption = None
    if arguments.interruption is not None:
        interruption = arguments.interruption == "yes"
    settings: dict[str, object] = {}
    if arguments.rules:
        settings["rules"] = _RULES[arguments.rules]
    if arguments.move_to_data_date:
        settings["move_to_data_date"] = True
    run = recompute(files.plan_or_copy(arguments), interruption, **settings)
    print_answer(arguments, Answer(run, run.headline(), partial(schedule_json, run.schedule)))


def recompute_open(plan: OpenPlan) -> None:
    """Recompute the open plan, and leave its finish and its warnings for the status bar."""
    from pn_excel.actions.recompute import recompute

    run = recompute(plan.host)
    say = run.say
    lines = run.finish_lines()
    warning_count = sum(problem.severity == "warning" for problem in run.schedule.problems)
    if warning_count:
        if run.schedule.has_overdue_work:
            lines.append(say("Open work lies in the past."))
        lines.append(say("Warnings: {count}. See the Problems sheet.", count=warning_count))
    plan.status = "   ".join(lines)


def _click(excel: Excel) -> None:
    with open_plan(excel) as plan:
        recompute_open(plan)


_BUTTON = Button(
    "recompute",
    _click,
    group="Schedule",
    label="Recompute",
    tip="Compute the dates, floats and bar chart. Ctrl+Shift+R",
    icon="CalculateNow",
)
COMMAND = Command(
    "solve", "compute dates, floats and the bar chart", _run, _flags, buttons=(_BUTTON,)
)
