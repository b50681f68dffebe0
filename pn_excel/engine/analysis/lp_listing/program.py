"""Lists the LP of the early or the late times, in days and with readable names.

The rows are read from the very Pyomo model that is solved, so the listing cannot differ from it.
"""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from pn_excel.engine.analysis.lp_listing.findings import LinearProgram, LpRow
from pn_excel.engine.lp.glpk import linear_terms
from pn_excel.engine.lp.model import NetworkModel
from pn_excel.engine.lp.times import early_model, late_model, solve_times
from pn_excel.engine.network.numbering import interleave
from pn_excel.engine.results.schedule import tidy
from pn_excel.engine.solve import ForwardPass, with_pauses_fixed

# Solvers allow little in a name but letters and digits.
_NOT_ALLOWED_IN_NAME = re.compile(r"[^A-Za-z0-9]")
# The LP format allows a name 255 characters. A row's name holds two IDs, a prefix and perhaps
# numbers that tell it from another, so IDs are cut well short of half of that.
_LONGEST_ID = 60


class _Names(NamedTuple):
    """Names such as "start_A" for the variables, and "duration_A" or "min_FS_A_B" for the rows."""

    variables: list[str]  # by node
    rows: dict[int, str]  # by arc


def linear_program(forward_pass: ForwardPass, is_late: bool) -> LinearProgram:
    """Return the LP of the late times if `is_late`, and else that of the early times.

    It is the LP that gives the schedule's dates: as-late-as-possible work and crews that wait
    least are put off. If the plan asks for the least interruption, each pause is fixed at its
    least length.
    """
    forward_pass = with_pauses_fixed(forward_pass)
    network = forward_pass.network
    early_pass = forward_pass.with_delays()
    times = solve_times(forward_pass.passes, early_pass)
    if is_late:
        model, basis = late_model(forward_pass.passes, times.early)
        bounds = [-bound for bound in basis.bounds]  # the backward pass negates every time
        solution = times.late
    else:
        model, basis = early_model(network, early_pass)
        bounds = basis.bounds
        solution = times.early

    minutes_per_day = network.clocks.project.day
    names = _names(model)

    def days_by_name(minutes_by_node: list[int]) -> dict[str, float]:
        pairs = zip(names.variables, minutes_by_node, strict=True)
        return {name: _days(minutes, minutes_per_day) for name, minutes in pairs}

    # By `id`, since comparing Pyomo's variables builds an expression.
    variable_names = dict(zip(map(id, model.times), names.variables, strict=True))
    rows = [
        _row(name, model.constraints_by_arc[arc], variable_names, minutes_per_day)
        for arc, name in names.rows.items()
    ]
    return LinearProgram(is_late, days_by_name(bounds), rows, days_by_name(solution))


def _names(model: NetworkModel) -> _Names:
    """Name each variable and row after its activities. A repeated name gets .2, .3 and so on."""
    network = model.network
    uses: Counter[str] = Counter()

    def unique(name: str) -> str:
        uses[name] += 1
        if uses[name] == 1:
            return name
        return f"{name}.{uses[name]}"

    safe_ids = [
        unique(_NOT_ALLOWED_IN_NAME.sub("_", task.id)[:_LONGEST_ID]) for task in network.tasks
    ]
    variables = interleave((f"start_{safe_id}", f"finish_{safe_id}") for safe_id in safe_ids)
    rows = {}
    for task in network.tasks:
        length = "span" if task.work_intervals and task.pause else "duration"
        rows[task.work_arc] = f"{length}_{safe_ids[task.index]}"
    for arc, link in enumerate(network.arc_links):
        if link is None or arc not in model.constraints_by_arc:
            continue
        min_or_max = "max" if arc == link.max_arc else "min"
        predecessor = safe_ids[link.predecessor.index]
        successor = safe_ids[link.successor.index]
        kind = "crew" if link.relation.crew else link.relation.type
        rows[arc] = unique(f"{min_or_max}_{kind}_{predecessor}_{successor}")
    return _Names(variables, rows)


def _row(
    name: str, constraint: Any, variable_names: Mapping[int, str], minutes_per_day: int
) -> LpRow:
    """Read one Pyomo constraint. `variable_names` is keyed by each variable's `id`."""
    lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    terms, _ = linear_terms(body)
    coefficients = {variable_names[id(variable)]: factor for factor, variable in terms}
    if lower == upper:
        return LpRow(name, coefficients, "=", _days(lower, minutes_per_day))
    if lower is None:
        return LpRow(name, coefficients, "<=", _days(upper, minutes_per_day))
    return LpRow(name, coefficients, ">=", _days(lower, minutes_per_day))


def _days(minutes: float, minutes_per_day: int) -> float:
    """Convert minutes to days. Whole days are an int, and others keep every digit."""
    days = minutes / minutes_per_day
    if tidy(days) == days:
        return tidy(days)
    return days
