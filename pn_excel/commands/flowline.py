"""The `flowline` command and its menu: draw location against time."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.answer import Answer, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.actions.flowline import FlowlineOutcome
    from pn_excel.engine.analysis.flowline.findings import Clash
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.hosts.excel import Excel

_MENU = {"sheet": "On a sheet", "pdf": "As PDF", "xlsx": "As a workbook of its own"}


def _flags(parser: ArgumentParser) -> None:
    purpose = "write the chart alone, and leave the plan as it is"
    files.add_output(parser, "OUT.xlsx|FILE.pdf", purpose=purpose)
    files.add_paper(parser)
    files.add_json(parser)
    files.add_force(parser)


def _clash_json(clash: Clash, schedule: Schedule) -> as_json.Json:
    described: as_json.Json = {"ids": list(clash.ids), "location": clash.location}
    for key, moment in (("start", clash.start), ("finish", clash.finish)):
        when = schedule.date_or_day_number(moment)
        described[key] = when if isinstance(when, int | float) else as_json.iso(when)
    return described


def _json(outcome: FlowlineOutcome) -> as_json.Json:
    run, flowlines, analysis, _ = outcome
    crews = [
        {"crew": crew.crew, "idle_days": crew.idle_days, "work_days": crew.work_days}
        for crew in analysis.crews
    ]
    slowest = analysis.slowest_trade
    return {
        "duration": analysis.duration,
        "idle_days": analysis.idle_days,
        "crews": crews,
        "trade_off": [point._asdict() for point in analysis.trade_off],
        "trade_off_is_exact": analysis.is_exact,
        "slowest_trade": slowest.trade if slowest else None,
        "paces": [pace._asdict() for pace in analysis.paces],
        "clashes": [_clash_json(clash, run.schedule) for clash in flowlines.clashes],
    }


def _lines(outcome: FlowlineOutcome) -> list[str]:
    from pn_excel.sheets.flowline.lists import summary_lines

    return summary_lines(outcome.run.say, outcome.analysis, outcome.flowlines.clashes)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.flowline import flowline, flowline_file

    host = files.plan_file(arguments)
    if arguments.output:
        outcome = flowline_file(host, arguments.output, arguments.force, arguments.paper)
    else:
        outcome = flowline(host)
        if arguments.paper:
            say = outcome.run.say
            note = say(
                "--paper is for the file of -o. A sheet in the plan takes its paper from Settings."
            )
            output.print_note(note, say)
    print_answer(arguments, Answer(outcome.run, _lines(outcome), partial(_json, outcome)))


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.flowline import flowline, flowline_file

    path = None
    if choice != "sheet":
        path = excel.ask_target(excel.say("Flowline"), choice, "Flowline")
        if path is None:
            return
    with open_plan(excel, refusals=("flowline_no_locations",)) as plan:
        if path:
            outcome = flowline_file(plan.host, path, overwrite=True)
            plan.warn_of_pdf(outcome.run)
        else:
            outcome = flowline(plan.host)
            plan.lands_on = "flowline"
        plan.status = " ".join(_lines(outcome))
    # Work that is left off the chart must not go unnoticed, least of all in a file that is sent.
    if outcome.warnings:
        excel.tell("\n\n".join(map(outcome.run.say.line, outcome.warnings)))


_BUTTON = Button(
    "flowline",
    _click,
    group="Send",
    label="Flowline",
    tip="Draw the time-location chart, with the crews' idle days and the clashes.",
    icon="ChartTypeXYScatterInsertGallery",
    menu=lambda: _MENU,
)
COMMAND = Command("flowline", "draw the time-location chart", _run, _flags, buttons=(_BUTTON,))
