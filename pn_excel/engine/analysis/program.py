"""Either LP in days and with readable names, read from the Pyomo model that is solved."""

import re
from collections import Counter
from typing import Literal

from pn_excel.engine.analysis.findings import Inequality, LinearProgram
from pn_excel.engine.lp.glpk import linear_terms
from pn_excel.engine.lp.times import early_model, late_model, solve_times
from pn_excel.engine.results.floats import tidy
from pn_excel.engine.solve import Feasible, as_scheduled


def linear_program(feasible: Feasible, is_late: bool) -> LinearProgram:
    feasible = as_scheduled(feasible)
    network, pausing = feasible.network, feasible.network.pausing()
    forward = feasible.passes.with_late_starts(feasible.forward, pausing)
    times = solve_times(feasible.passes, forward, pausing)
    model, linear = late_model(feasible.passes, times.early, pausing) if is_late else early_model(network, forward)
    used: Counter[str] = Counter()

    def unique(name: str) -> str:
        used[name] += 1
        return name if used[name] == 1 else f"{name}.{used[name]}"

    def days(minutes: float) -> float:
        exact = minutes / network.clocks.project.day
        return tidy(exact) if tidy(exact) == exact else exact

    # Solvers allow little in a name but letters and digits.
    codes = [unique(re.sub(r"[^A-Za-z0-9]", "_", task.activity.id)[:60]) for task in network.tasks]
    names = [f"{end}_{code}" for code in codes for end in ("start", "finish")]
    by_variable = {id(node): name for node, name in zip(model.nodes, names, strict=True)}
    arcs = [*range(0, len(names), 2), *sorted([*model.pyomo.min_lag, *model.pyomo.max_lag])]
    rows = []
    for arc, constraint in zip(arcs, model.rows(arcs), strict=True):
        title = f"duration_{codes[arc // 2]}" if arc < len(names) else ""
        if link := network.arc_links[arc]:
            lag = "max" if arc == link.max_arc else "min"
            title = unique(f"{lag}_{link.relation.type}_{codes[link.tail // 2]}_{codes[link.head // 2]}")
        lower, body, upper = constraint.to_bounded_expression(True)
        coefficients = {by_variable[id(variable)]: factor for factor, variable in linear_terms(body)[0]}
        sense: Literal["=", ">=", "<="] = "=" if lower == upper else "<=" if lower is None else ">="
        rows.append(Inequality(title, coefficients, sense, days(upper if lower is None else lower)))
    bounds = {name: days(-bound if is_late else bound) for name, bound in zip(names, linear.bounds, strict=True)}
    solution = dict(zip(names, map(days, times.late if is_late else times.early), strict=True))
    return LinearProgram(is_late, bounds, rows, solution)
