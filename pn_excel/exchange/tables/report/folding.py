"""Many like warnings as one, so that they cannot hide the one that matters."""

from collections import defaultdict
from collections.abc import Sequence

from pn_excel.plan import Problem
from pn_excel.sheets.language import Language

_MOST_UNFOLDED = 2


def folded_problems(problems: Sequence[Problem], say: Language) -> list[Problem]:
    """Replace each kind that comes more than twice by its first, with a count of the others."""
    by_kind: dict[tuple[str, str, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        alike = by_kind[problem.key, problem.severity, problem.place.sheet]
        if problem not in alike[-1:]:
            alike.append(problem)
    folded = []
    for alike in by_kind.values():
        first, *others = alike
        # One about a whole column must keep that column's name.
        is_about_a_column = "role" in first.values or first.key == "import_cells_unread"
        if len(alike) <= _MOST_UNFOLDED or is_about_a_column:
            folded += alike
            continue
        cells = [problem.place.cell for problem in others if problem.place.cell]
        values = {"first": say.message(first), "count": len(others), "subjects": cells}
        key = "import_alike_at" if cells else "import_alike"
        folded.append(Problem(key, first.place, values, first.severity))
    return folded
