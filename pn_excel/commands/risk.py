"""The `risk` command and its button: how likely the finish is, and what threatens it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json
from pn_excel.commands.common.answer import Answer, sheet_command
from pn_excel.commands.common.files import whole_number
from pn_excel.plan.uncertainty import DEFAULT_ITERATIONS, DEFAULT_SEED

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.engine.risk.findings import DateRisk, LagRisk, Outcomes, RiskFindings
    from pn_excel.hosts import Host

_FEWEST_ITERATIONS = 10
_MOST_ITERATIONS = 1_000_000
_LARGEST_SEED = 2**32
_MOST_HARD_DATE_LINES = 10


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--iterations",
        type=whole_number(_FEWEST_ITERATIONS, _MOST_ITERATIONS),
        default=DEFAULT_ITERATIONS,
        metavar="N",
    )
    parser.add_argument(
        "--seed",
        type=whole_number(0, _LARGEST_SEED),
        default=DEFAULT_SEED,
        metavar="N",
        help="another gives other samples",
    )


def _outcomes_json(schedule: Schedule, outcomes: Outcomes) -> as_json.Json:
    """The distribution of one finish. Its percentiles have keys such as "p80"."""
    from pn_excel.engine.risk.findings import PERCENTILES
    from pn_excel.sheets.results.risk import when_reached

    percents = {f"p{percent}": percent for percent in PERCENTILES}
    days = {key: round(outcomes.percentile(percent), 6) for key, percent in percents.items()}
    errors = {key: round(outcomes.margin_of_error(percent), 4) for key, percent in percents.items()}
    dates = None
    if schedule.finish:
        dates = {
            key: str(when_reached(schedule, outcomes, percent)) for key, percent in percents.items()
        }
    return {
        "mean": round(outcomes.mean, 4),
        "sd": round(outcomes.standard_deviation, 4),
        **days,
        "dates": dates,
        "errors": errors,
        "planned": outcomes.planned,
        "chance_of_planned": outcomes.chance_by(outcomes.planned),
        "chance_of_deadline": outcomes.chance_of_deadline,
    }


def _max_lag_json(lag_risk: LagRisk) -> as_json.Json:
    return {
        **as_json.relation(lag_risk.relation),
        "chance_broken": lag_risk.chance_broken,
        "mean_excess": lag_risk.mean_excess,
        "most_excess": lag_risk.most_excess,
    }


def _hard_date_json(date_risk: DateRisk) -> as_json.Json:
    when = date_risk.constraint.when
    return {
        "id": date_risk.id,
        "constraint": date_risk.constraint.type,
        "date": when.isoformat() if isinstance(when, date) else when,
        "chance_missed": date_risk.chance_missed,
        "mean_days_late": date_risk.mean_days_late,
        "most_days_late": date_risk.most_days_late,
    }


def _json(schedule: Schedule, findings: RiskFindings) -> as_json.Json:
    milestones = [
        {"id": milestone_id, **_outcomes_json(schedule, outcomes)}
        for milestone_id, outcomes in findings.milestones.items()
    ]
    return {
        "iterations": findings.iterations,
        "seed": findings.seed,
        "duration": _outcomes_json(schedule, findings.finish),
        "milestones": milestones,
        "activities": [activity._asdict() for activity in findings.activities],
        "max_lags": [_max_lag_json(lag_risk) for lag_risk in findings.max_lags],
        "hard_dates": [_hard_date_json(date_risk) for date_risk in findings.hard_dates],
        "threats": [threat._asdict() for threat in findings.threats],
    }


def _lines(run: Run, findings: RiskFindings) -> list[str]:
    """The verdict, the hard dates, what each risk event costs, and how the samples were drawn."""
    from pn_excel.sheets.results.risk import hard_date_sentence, risk_verdict

    say = run.say
    lines = [" ".join(risk_verdict(say, run.schedule, findings))]
    for date_risk in findings.hard_dates[:_MOST_HARD_DATE_LINES]:
        lines.append(hard_date_sentence(say, run.schedule, date_risk))
    if len(findings.hard_dates) > _MOST_HARD_DATE_LINES:
        count = len(findings.hard_dates)
        lines.append(say("The Risk sheet has all {count} hard dates.", count=count))
    for threat in findings.threats:
        if threat.is_event:
            days = round(threat.days_gained, 1)
            lines.append(say("Without {name}, P80 gains {days:days}.", name=threat.name, days=days))
    sampling = say(
        "{iterations} samples, seed {seed}.", iterations=findings.iterations, seed=findings.seed
    )
    return [*lines, sampling]


def _work(host: Host, arguments: Namespace, progress: ProgressCallback) -> Answer:
    from pn_excel.actions.risk import risk
    from pn_excel.actions.showing_sheets import offer_sheet
    from pn_excel.sheets.layout import RISKS

    offer_sheet(host, RISKS)
    run, findings, _ = risk(host, arguments.iterations, arguments.seed, progress)
    return Answer(run, _lines(run, findings), partial(_json, run.schedule, findings))


COMMAND = sheet_command(
    "risk",
    "say how likely the finish is, and what threatens it",
    _work,
    flags=_flags,
    role="risk",
    group="Analysis",
    label="Risk",
    tip="Sample the durations and the risks, for the P50 and P80 dates.",
    icon="WhatIfAnalysisMenu",
)
