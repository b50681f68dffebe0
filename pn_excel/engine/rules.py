"""Every difference between our scheduling, P6's and Microsoft Project's.

docs/reference/rules.md has them as a table. An *opening* is a moment at which working time begins,
such as Monday 08:00, and the *close before* is where it last ended, such as Friday 17:00.
No work lies between the two, but they show as different dates. *Open* work is work that has not
finished.
"""

from dataclasses import dataclass, replace

from pn_excel.plan import Plan
from pn_excel.plan.model import RuleSet


@dataclass(frozen=True)
class Rules:
    """A switch for each way in which the rule sets differ. The defaults are the standard set."""

    # Progress, going forward

    # No open work lies before the data date, and actual dates need one.
    data_date_moves_work: bool = True
    # An actual date may lie after the data date.
    allows_future_actuals: bool = False
    # Started work goes on no sooner than its actual start plus the part of its duration that is
    # done.
    work_goes_on_where_it_stopped: bool = False
    # Retained logic: A (open) -> B (finished) -> C still holds C behind A.
    finished_work_passes_logic: bool = True
    # Started work goes on without waiting for its predecessors.
    progress_override: bool = False
    # An SS or SF lag counts from the actual start alone, and does not wait for delayed remaining
    # work.
    lag_from_actual_start: bool = False
    # An actual finish at 17:00 on the data date still releases its successor that morning.
    actuals_end_at_data_date: bool = False

    # Progress, going back

    # A lag that counts from an actual start still limits the late dates of the work that remains.
    late_dates_through_actual_start: bool = False
    # A predecessor must end before its started successor goes on, even if that successor has float.
    # Before a heading, it must end by the heading's actual start.
    started_work_has_no_late_start: bool = False
    # The late finish that is shown leaves room for the remaining work after what is done. The float
    # may be less.
    late_finish_follows_work_done: bool = False

    # Constraints

    # Nothing starts before the project does. Otherwise a constraint, or a predecessor, may put work
    # there.
    project_start_holds_all_work: bool = True
    # "As late as possible" uses total float, and so may move its successors. Otherwise it uses free
    # float.
    late_as_possible_uses_total_float: bool = False
    # A mandatory date that the data date has passed keeps its late dates, which shows as negative
    # float.
    overdue_mandatory_date_stays_late: bool = False
    # Once started, a manual task still ignores its links, and one with a mandatory start still has
    # no float.
    fixed_start_outlasts_actual_start: bool = False

    # Calendars

    # A finish that a relation makes due outside working time is shown at the next opening, with no
    # more work done.
    finish_waits_for_opening: bool = False
    # Late dates through SS or a lead between two calendars may break the relation by the days off.
    late_dates_ignore_days_off: bool = False
    # A plan that is typed in whole days has whole days of float, in which a night counts for
    # nothing. A date with no time stands for a whole shift.
    keeps_whole_days: bool = True
    # A task with nothing left to do lies at the next opening. Only a finish milestone lies at the
    # close before.
    empty_task_at_opening: bool = False
    # A milestone, or a finish held by SF, lies at the very time that is due. After a lead (a
    # negative lag) that time is an opening, and not the close before.
    milestone_at_due_time: bool = False

    # Floats

    # An activity with no successor has no float.
    open_ends_critical: bool = False
    # Free float stops at the project finish even where a successor leaves more room.
    free_float_ends_at_finish: bool = True
    # A successor that finished out of sequence limits free float, at the date to which retained
    # logic carries it.
    free_float_to_finished_work: bool = False
    # Free float is measured from and to actual starts, not the remaining work.
    free_float_by_actual_starts: bool = False
    # A relation that leaves a heading limits the free float of the activities under it.
    free_float_sees_heading_links: bool = True
    # Free float is never more than total float.
    free_float_within_total: bool = False


def _with_p6_calendars(rules: Rules) -> Rules:
    """Switch on P6's handling of calendars, which Microsoft Project's rules share."""
    return replace(
        rules,
        finish_waits_for_opening=True,
        late_dates_ignore_days_off=True,
        keeps_whole_days=False,
    )


STANDARD = Rules()
P6 = _with_p6_calendars(
    Rules(
        allows_future_actuals=True,
        actuals_end_at_data_date=True,
        late_dates_through_actual_start=True,
        overdue_mandatory_date_stays_late=True,
        empty_task_at_opening=True,
        free_float_ends_at_finish=False,
        free_float_to_finished_work=True,
    )
)
MICROSOFT_PROJECT = _with_p6_calendars(
    Rules(
        data_date_moves_work=False,
        allows_future_actuals=True,
        work_goes_on_where_it_stopped=True,
        finished_work_passes_logic=False,
        lag_from_actual_start=True,
        started_work_has_no_late_start=True,
        late_finish_follows_work_done=True,
        project_start_holds_all_work=False,
        late_as_possible_uses_total_float=True,
        fixed_start_outlasts_actual_start=True,
        milestone_at_due_time=True,
        free_float_by_actual_starts=True,
        free_float_sees_heading_links=False,
        free_float_within_total=True,
    )
)
RULE_SETS: dict[RuleSet, Rules] = {
    "standard": STANDARD,
    "P6": P6,
    "Microsoft Project": MICROSOFT_PROJECT,
}


def rules_of(plan: Plan) -> Rules:
    """The plan's rule set, with any single rules that its settings switch on."""
    # An unknown set is reported with the plan's other errors.
    rules = RULE_SETS.get(plan.rules, STANDARD)
    if plan.p6_calendar_rules:
        rules = _with_p6_calendars(rules)
    return replace(
        rules,
        data_date_moves_work=rules.data_date_moves_work or plan.move_to_data_date,
        progress_override=rules.progress_override or plan.progress_override,
        lag_from_actual_start=rules.lag_from_actual_start or plan.lag_from_actual_start,
        open_ends_critical=rules.open_ends_critical or plan.open_ends_critical,
    )
