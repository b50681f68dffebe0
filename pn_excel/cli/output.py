"""What the commands print."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path

from pn_excel.engine.schedule import Difference, Schedule, ScheduledActivity, ScheduledRelation
from pn_excel.plan import Length, PlanError, Problem, Relation, Span
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.problems import in_order

Json = dict[str, object]

_MOST_REMARKS = 10
_MOST_DIFFERENCES = 20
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
# A name from a received workbook must not be able to steer the terminal.
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")


def print_json(result: Json) -> None:
    print(json.dumps(result))


def iso(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="minutes") if moment else None


def _lag(lag: Length | None) -> float | str | None:
    return str(lag) if isinstance(lag, Span) else int(lag) if lag is not None and lag == int(lag) else lag


def problems_json(problems: Iterable[Problem], say: Language) -> list[Json]:
    return [
        {
            "severity": problem.severity,
            "sheet": problem.place.sheet or None,
            "cell": problem.place.cell or None,
            "message": say.message(problem),
        }
        for problem in in_order(problems)
    ]


def _activity_json(each: ScheduledActivity) -> Json:
    return {
        "id": each.id,
        "name": each.name,
        **{name: getattr(each, name) for name in _NUMBERS},
        "critical": each.critical,
        **{name: iso(getattr(each, name)) for name in _DATES},
        "status": each.status,
        "remaining": each.remaining,
        "remaining_start": iso(each.resumes),
        "start_variance": each.baseline.start_variance if each.baseline else None,
        "finish_variance": each.baseline.finish_variance if each.baseline else None,
    }


def relation_json(relation: Relation) -> Json:
    return {
        "predecessor": relation.predecessor,
        "successor": relation.successor,
        "type": relation.type,
        "min_lag": _lag(relation.least_lag),
        "max_lag": _lag(relation.max_lag),
    }


def _link_json(each: ScheduledRelation) -> Json:
    slacks = {"gap": each.gap, "min_slack": each.min_slack, "max_slack": each.max_slack, "driving": each.driving}
    return relation_json(each.relation) | slacks


def schedule_json(schedule: Schedule, say: Language) -> Json:
    return {
        "duration": schedule.duration,
        "start": iso(schedule.start),
        "finish": iso(schedule.finish),
        "duration_without_interruption": schedule.duration_without_interruption,
        "duration_all_interruptible": schedule.duration_all_interruptible,
        "critical_path": schedule.critical_path,
        "activities": [_activity_json(each) for each in schedule.activities],
        "relations": [_link_json(each) for each in schedule.relations],
        "nodes": [{"node": each.node, "earliest": each.earliest, "latest": each.latest} for each in schedule.nodes],
        "problems": problems_json(schedule.problems, say),
    }


def line(problem: Problem, say: Language) -> str:
    return f"{say(problem.severity)}: {say.line(problem)}".translate(_CONTROLS)


def print_lines(lines: Iterable[str]) -> None:
    for text in lines:
        print(text.translate(_CONTROLS))


def difference_lines(differences: Sequence[Difference], say: Language) -> Iterator[str]:
    """The first difference of each activity."""
    firsts = list({each.activity.id: each for each in reversed(differences)}.values())[::-1]
    for each in firsts[:_MOST_DIFFERENCES]:
        values = {
            "activity": each.activity.activity.label,
            "what": each.title,
            "source": each.source,
            "ours": each.ours,
        }
        yield "  " + say("{activity}: {what:label} is {source} in the source and {ours} here.", **values)
    if len(firsts) > _MOST_DIFFERENCES:
        yield say("{count} more are listed on the Import sheet.", count=len(firsts) - _MOST_DIFFERENCES)


def print_outcome(say: Language, lines: Iterable[str], problems: Sequence[Problem], written: Path) -> None:
    print_lines(lines)
    for problem in in_order(problems)[:_MOST_REMARKS]:
        print(line(problem, say))
    if len(problems) > _MOST_REMARKS:
        print(say("{count} more are listed on the Problems sheet.", count=len(problems) - _MOST_REMARKS))
    print(say("Wrote {file}.", file=str(written)))


def print_errors(error: PlanError, as_json: bool) -> None:
    say = Language(error.language)
    if as_json:
        print_json({"problems": problems_json(error.problems, say)})
        return
    for problem in in_order(error.problems):
        print(line(problem, say), file=sys.stderr)
    print(say("No file was changed."), file=sys.stderr)
