"""The `check` command and its button: review the schedule as a client's scheduler would."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json
from pn_excel.commands.common.answer import Answer, sheet_command
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.engine.analysis.dcma.findings import CheckResult
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.hosts import Host


def _finding_json(finding: CheckResult, say: Language) -> as_json.Json:
    from pn_excel.sheets.results.check import CHECKS

    title, _ = CHECKS[finding.key]
    activity_ids = chain.from_iterable(finding.items)
    return {
        "id": finding.key,
        "name": say(title),
        "status": finding.status,
        "value": as_json.rounded(finding.value),
        "limit": finding.limit,
        "activities": list(dict.fromkeys(activity_ids)),
    }


def _json(schedule: Schedule, findings: Iterable[CheckResult], say: Language) -> as_json.Json:
    checks = [_finding_json(finding, say) for finding in findings]
    return {"duration": schedule.duration, "checks": checks}


def _work(host: Host, _arguments: Namespace, _progress: ProgressCallback) -> Answer:
    from pn_excel.actions.check import check

    run, findings, lines = check(host)
    return Answer(run, lines, partial(_json, run.schedule, findings, run.say))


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
