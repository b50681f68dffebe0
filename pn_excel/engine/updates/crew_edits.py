"""The differences in who does the work, and in what order. They count as logic."""

from collections.abc import Iterator, Sequence
from functools import partial

from pn_excel.engine.updates.draft import Draft, Edit
from pn_excel.engine.updates.findings import Change
from pn_excel.plan import Plan
from pn_excel.plan.crews import crews_of


def crew_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    """Yield an edit for each activity with another crew, and each crew with another order.

    There are none unless a plan's `crews` setting is chosen, since Crew is otherwise just a label.
    """
    if not (old.crews or new.crews):
        return
    old_crews = {activity.id: activity.crew for activity in old.activities}
    for activity in new.activities:
        old_crew = old_crews.get(activity.id, activity.crew)
        if old_crew != activity.crew:
            new_crew = activity.crew or None
            change = Change("logic", "crew", activity.id, old_crew or None, new_crew, [activity.id])
            yield Edit(change, partial(_set_crew, activity.id, activity.crew))

    old_rows = {activity.id: row for row, activity in enumerate(old.activities)}
    for crew, activities in crews_of(new).items():
        ids = [activity.id for activity in activities]
        new_order = [activity_id for activity_id in ids if activity_id in old_rows]
        old_order = sorted(new_order, key=old_rows.__getitem__)
        if old_order != new_order:
            change = Change("logic", "crew order", crew, *_differing_parts(old_order, new_order))
            yield Edit(change, partial(_set_order, ids))


def _differing_parts(old_ids: Sequence[str], new_ids: Sequence[str]) -> tuple[str, str]:
    """Write out two orders of the same IDs, from the first place that differs to the last."""
    places = [place for place, old_id in enumerate(old_ids) if old_id != new_ids[place]]
    part = slice(places[0], places[-1] + 1)
    return ", ".join(old_ids[part]), ", ".join(new_ids[part])


def _set_crew(activity_id: str, crew: str, draft: Draft) -> None:
    draft.change_activity(activity_id, crew=crew)


def _set_order(ids: Sequence[str], draft: Draft) -> None:
    """Put these activities in this order, on the rows that they have between them."""
    rows = sorted(draft.rows[activity_id] for activity_id in ids)
    draft.rows = {**draft.rows, **dict(zip(ids, rows, strict=True))}
