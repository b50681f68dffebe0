"""The list of what may go out to a client. The client's pages are made from this alone."""

from dataclasses import replace

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, ScheduledRelation
from pn_excel.plan import Activity, Plan, Relation

_RESULTS = ("early_start", "early_finish", "interruption", "critical", "status", "remaining", "resumes", "baseline")
_FLOATS = ("ls", "lf", "late_start", "late_finish", "start_float", "finish_float", "total_float", "free_float")


def _activity(each: ScheduledActivity, floats: bool) -> ScheduledActivity:
    typed = each.activity
    activity = Activity(typed.id, typed.duration, typed.name, type=typed.type, wbs=typed.wbs)
    shown = ScheduledActivity(
        activity,
        each.duration,
        each.es,
        each.ef,
        each.es,
        each.ef,
        late_start=each.early_start,
        late_finish=each.early_finish,
    )
    return replace(shown, **{name: getattr(each, name) for name in _RESULTS + (_FLOATS if floats else ())})


def _relation(each: ScheduledRelation, floats: bool) -> ScheduledRelation:
    typed = each.relation
    relation = Relation(typed.predecessor, typed.successor, typed.type, typed.min_lag, typed.max_lag)
    return replace(each, relation=relation) if floats else ScheduledRelation(relation, None, None, None, each.driving)


def for_client(schedule: Schedule, floats: bool) -> Schedule:
    plan, activities = schedule.plan, [_activity(each, floats) for each in schedule.activities]
    shown = Plan(
        [each.activity for each in activities],
        name=plan.name,
        start=plan.start,
        data_date=plan.data_date,
        rules=plan.rules,
        deadline=plan.deadline if floats else None,  # with the finish, it gives the float away
        headings=plan.headings,
        baseline=plan.baseline,
    )
    relations = [_relation(each, floats) for each in schedule.relations]
    return replace(
        schedule,
        plan=shown,
        activities=activities,
        relations=relations,
        nodes=schedule.nodes if floats else (),
        problems=(),
    )
