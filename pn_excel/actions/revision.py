"""Restate the last closed period's progress, when a new baseline or budget has reweighted the work.

The monthly report then tells what was done in a month from what the revision did to the figures.
"""

from pn_excel.actions.comparing import compare_with_stored
from pn_excel.actions.recompute import Run
from pn_excel.engine.history.figures import baseline_fingerprint
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.updates.work_done import work_done
from pn_excel.plan import PlanError
from pn_excel.sheets.history.store import Store


def has_same_weights(run: Run, period: ClosedPeriod) -> bool:
    """Whether a run has the baseline and the budget of a closed period."""
    measure = run.report.work_done
    budget = measure.budget if measure.is_by_cost else None
    closed_budget = period.money.budget if period.money else None
    is_same_budget = round(budget or 0, 2) == round(closed_budget or 0, 2)
    return is_same_budget and baseline_fingerprint(run.report.plan) == period.baseline_fingerprint


def restated_earned(store: Store, period: ClosedPeriod, run: Run) -> float | None:
    """The share that a period had earned, by the weights of `run`.

    None if those are its own weights, or if its plan cannot be matched with that of `run`.
    """
    if has_same_weights(run, period):
        return None
    try:
        compared = compare_with_stored(store, period.number, run, lambda _done, _whole: None)
    except PlanError:
        return None
    shares_done = work_done(compared.old).shares_done
    weights = run.report.work_done.weights
    return sum(weight * shares_done.get(key, 0) for key, weight in weights.items())
