"""The `why` command and its button: say what drives one activity's dates."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files
from pn_excel.commands.common.answer import Answer, add_answer_flags, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.sheets.date_styles import AUTO

if TYPE_CHECKING:
    from pn_excel.actions.why import WhyOutcome
    from pn_excel.engine.results.drivers import Driver, Step
    from pn_excel.engine.results.explanation import Neighbour
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.language import Language


def _driver_json(driver: Driver) -> as_json.Json:
    constraint = driver.constraint
    is_typed = driver.relation is not None and driver.relation.is_typed
    return {
        "kind": driver.kind,
        "from": driver.source.id if driver.source else None,
        "relation": as_json.relation(driver.relation) if driver.relation and is_typed else None,
        "constraint": constraint.type if constraint else None,
        "date": as_json.value(constraint.when) if constraint else None,
        "resource": driver.resource or None,
        "crew": driver.crew or None,
    }


def _step_json(step: Step) -> as_json.Json:
    drivers = [_driver_json(driver) for driver in (step.driver, *step.ties)]
    return {"id": step.event.id, "event": step.event.kind, "drivers": drivers}


def _neighbour_json(neighbour: Neighbour) -> as_json.Json:
    link = neighbour.link
    handover = link.relation.handover
    return {
        "id": neighbour.activity.id,
        **as_json.relation(link.relation),
        "min_slack": link.min_slack,
        "max_slack": link.max_slack,
        "driving": neighbour.drives,
        "resource": handover.resource if handover else None,
        "crew": link.relation.crew or None,
    }


def _json(outcome: WhyOutcome) -> as_json.Json:
    from pn_excel.sheets.why.words import WhyWords

    explanation = outcome.explanation
    activity = explanation.activity
    words = WhyWords(outcome.run.report.with_date_format(AUTO), explanation)
    return {
        "id": activity.id,
        "es": activity.es,
        "ef": activity.ef,
        "early_start": as_json.iso(activity.early_start),
        "early_finish": as_json.iso(activity.early_finish),
        "sentence": words.answer(),
        "chain": [_step_json(step) for step in explanation.chain],
        "finish_chain": [_step_json(step) for step in explanation.finish_chain],
        "predecessors": [_neighbour_json(neighbour) for neighbour in explanation.predecessors],
        "successors": [_neighbour_json(neighbour) for neighbour in explanation.successors],
    }


def _with_slack(neighbour: Neighbour, say: Language) -> str:
    slack = neighbour.link.min_slack
    if slack is None:
        return neighbour.activity.id
    return say("{id} (slack {days:days})", id=neighbour.activity.id, days=slack)


def _lines(outcome: WhyOutcome) -> list[str]:
    say = outcome.run.say
    explanation = outcome.explanation
    before = [_with_slack(neighbour, say) for neighbour in explanation.predecessors]
    after = [_with_slack(neighbour, say) for neighbour in explanation.successors]
    return [
        outcome.words.answer(),
        say("Predecessors: {links}", links=before or "–"),
        say("Successors: {links}", links=after or "–"),
    ]


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the ID of an activity, or of a heading")
    add_answer_flags(parser)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.why import why_of_id

    outcome = why_of_id(files.plan_or_copy(arguments), arguments.id)
    print_answer(arguments, Answer(outcome.run, _lines(outcome), partial(_json, outcome)))


def _click(excel: Excel) -> None:
    """Answer in a message box, and stay on the sheet unless the planner wants the lists."""
    from pn_excel.actions.why import why_of_cell
    from pn_excel.sheets.why.page import ROLE

    outcome = None
    with open_plan(excel, ("why_",)) as plan:
        selection = plan.host.selection()
        outcome = why_of_cell(plan.host, selection.sheet, min(selection.rows, default=-1))
        plan.status = outcome.words.dates()
    if outcome is None:  # the plan has errors, which have been shown
        return
    say = outcome.run.say
    question = say("Open the Why sheet, where each of these is a click away?")
    if excel.confirm("\n\n".join([*_lines(outcome), question])):
        plan.host.show(ROLE)


COMMAND = Command(
    "why",
    "say what drives one activity's dates",
    _run,
    _flags,
    buttons=(
        Button(
            "why",
            _click,
            "Schedule",
            "Why this date?",
            "Mark the chain that drives the selected activity, and say it in words.",
            "TracePrecedents",
        ),
    ),
)
