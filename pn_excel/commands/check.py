"""Check."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json
from pn_excel.commands.common.answer import Answer, sheet_command
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.engine.analysis.findings import Finding
    from pn_excel.engine.long_runs import Progress
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.hosts import Host


def _json(solved: Schedule, findings: Iterable[Finding], say: Language) -> as_json.Json:
    from pn_excel.sheets.results.check import CHECKS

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


def _work(host: Host, _arguments: Namespace, _progress: Progress) -> Answer:
    from pn_excel.actions.handover import check

    run, findings, lines = check(host)
    return Answer(run, lines, lambda: _json(run.schedule, findings, run.report.say))


COMMAND = sheet_command(
    "check",
    "review the schedule as a client's scheduler would",
    _work,
    role="check",
    group="Send",
    label="Check",
    tip="Review the schedule as a client's scheduler would.",
    icon="Spelling",
)
