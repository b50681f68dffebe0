"""The plan as the planner stated it, and the problems that it can have.

Begin with `model`, which has the Plan and its activities, relations and headings.

    span, calendar, resources    the other records in a Plan
    crews, quantities            each crew's work in order, and durations from quantities
    uncertainty, thresholds      the inputs of the risk analysis and of the schedule check
    wbs                          passes what is typed on a heading down to its activities
    problem                      errors, warnings and notes, and the cells that they point to
    staleness                    whether a stored result is of this plan, judged by `fingerprint`,
                                 or for a workbook of version 0.1 by `legacy_fingerprint`
    natural_order                sorting IDs and codes as a person would
    loading                      keeps the import of a library quick, for every package above
    dates, limits                comparing dates, and the largest input that we accept

This package is private, apart from the names that `pn_excel` exports.
"""

from pn_excel.plan.calendar import STANDARD_DAY, Calendar, Hours, SpecialDays
from pn_excel.plan.model import RELATION_TYPES, Activity, Constraint, Heading, Plan, Relation, When
from pn_excel.plan.problem import (
    NOWHERE,
    Place,
    PlanError,
    Problem,
    Source,
    column_index_of,
    column_letters,
)
from pn_excel.plan.span import Length, Span, as_span

__all__ = [
    "NOWHERE",
    "RELATION_TYPES",
    "STANDARD_DAY",
    "Activity",
    "Calendar",
    "Constraint",
    "Heading",
    "Hours",
    "Length",
    "Place",
    "Plan",
    "PlanError",
    "Problem",
    "Relation",
    "Source",
    "Span",
    "SpecialDays",
    "When",
    "as_span",
    "column_index_of",
    "column_letters",
]
