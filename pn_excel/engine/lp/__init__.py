"""The linear programs that give the early and late times.

Start at `solve_times` in `times.py`. For the early times and then the late:

1. `basis.py` turns a forward or backward pass into the LP's constants and an optimal basis.
2. `model.py` states Yamamoto's LP in Pyomo.
3. `glpk.py` solves it from that basis, and `solution.py` holds the answer.

`pauses.py` uses the same three for a third LP, that of the least interruption. `parametric.py`
traces an optimum against one bound, for the trade-offs of time against cost and against waiting.

A node's *floor* is its lower bound, and its *ceiling* its upper bound. A *calendar arc* is one
whose length depends on when it is crossed, as between two calendars. The graph has a function for
each in `arc_functions`, and an LP fixes each at the length that it had in the pass.
"""
