"""The imported file with the planner's edits: whatever differs between two exports of ours is changed in it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pn_excel.exchange.p6.usual import USUAL
from pn_excel.exchange.p6.xer import Record, Records, as_field, number_of

# In the order in which P6 writes them.
KEYS = {
    "PROJECT": ("proj_id",),
    "CALENDAR": ("clndr_id",),
    "SCHEDOPTIONS": ("proj_id",),
    "PROJWBS": ("wbs_id",),
    "RSRC": ("rsrc_id",),
    "RSRCRATE": ("rsrc_rate_id",),
    "TASK": ("task_id",),
    "ACTVCODE": ("actv_code_id",),
    "PROJCOST": ("cost_item_id",),
    "TASKMEMO": ("memo_id",),
    "TASKPRED": ("task_pred_id",),
    "TASKRSRC": ("taskrsrc_id",),
    "TASKACTV": ("task_id", "actv_code_type_id"),
    "UDFVALUE": ("udf_type_id", "fk_id"),
}
_SHARED = "CALENDAR", "PROJWBS", "RSRC", "ACTVCODE"  # these stay when the plan stops using them
_PLANNED = "target_start_date", "target_end_date"
_THE_FILES_OWN = "seq_num", "rsrc_seq_num", "proj_short_name", "wbs_short_name", "guid"


def _edited(table: str, theirs: Record, before: Record | None, now: Record) -> Record:
    """With no `before`, every field that decides a date is ours."""
    kept = {*_THE_FILES_OWN, *USUAL.get(table, ()), *(_PLANNED if now.get("act_start_date") else ())}
    kept |= {name for name in now if name.startswith("cstr_") and now.get("act_end_date")}  # we no longer use them
    kept |= set() if before else {"task_name", "task_code", "phys_complete_pct", "create_date"}
    return theirs | {
        name: value for name, value in now.items() if name not in kept and (before or {}).get(name) != value
    }


def _merged(table: str, source: Records, before: Records, now: Records, restates: bool) -> Iterator[Record]:
    def keyed(records: Sequence[Record]) -> dict[tuple[str, ...], Record]:
        return {tuple(each.get(name, "") for name in KEYS[table]): each for each in records}

    theirs, old, new = (keyed(each.get(table, ())) for each in (source, before, now))
    tasks = {each["task_id"] for each in before["TASK"]}
    for key, record in theirs.items():
        is_inner_link = table == "TASKPRED" and {record["task_id"], record["pred_task_id"]} <= tasks
        if key in new and restates and table in ("TASK", "TASKPRED"):
            yield _edited(table, record, None, new[key])
        elif key in new:
            yield _edited(table, record, old.get(key, new[key]), new[key])
        elif table in _SHARED or not (key in old or (restates and is_inner_link)):
            yield record
    for key, record in new.items():
        if key not in theirs and (record != old.get(key) or table in _SHARED or (restates and table == "TASKPRED")):
            yield record


def _following(assignment: Record, task: Record) -> Record:
    """One that the plan does not show, such as a material's, goes with its activity."""
    dates = (
        "act_start_date",
        "act_end_date",
        "restart_date",
        "reend_date",
        *(() if task["act_start_date"] else _PLANNED),
    )
    moved = assignment | {name: task[name] for name in dates}
    for left, used in (("remain_qty", "act_reg_qty"), ("remain_cost", "act_reg_cost")) if task["act_end_date"] else ():
        moved |= {left: "0", used: as_field(float(number_of(moved.get(left)) + number_of(moved.get(used))))}
    return moved


def merged(source: Records, before: Records, now: Records, restates: bool) -> Records:
    """`before` is the export of the plan as it was imported. With `restates`, all activities and relations are ours."""
    names = list(source)
    for name, following in reversed(list(pairwise([*KEYS, ""]))):
        if name not in names:
            names.insert(names.index(following) if following else len(names), name)
    tables = {
        name: list(_merged(name, source, before, now, restates)) if name in KEYS else source[name] for name in names
    }
    gone = {each["task_id"] for each in before["TASK"]} - {each["task_id"] for each in now["TASK"]}
    of_tasks = {each["udf_type_id"] for each in source.get("UDFTYPE", ()) if each.get("table_name") == "TASK"}

    def is_orphan(record: Record) -> bool:
        owner = record.get("fk_id") if record.get("udf_type_id") in of_tasks else record.get("task_id")
        return owner in gone or record.get("pred_task_id") in gone

    tables = {name: [each for each in records if not is_orphan(each)] for name, records in tables.items()}
    was, ours = (
        {each["task_id"]: each for each in before["TASK"]},
        {each["taskrsrc_id"] for each in now.get("TASKRSRC", ())},
    )
    moved = {each["task_id"]: each for each in now["TASK"] if each != was.get(each["task_id"])}
    tables["TASKRSRC"] = [
        _following(each, moved[each["task_id"]])
        if each["task_id"] in moved and each.get("taskrsrc_id") not in ours
        else each
        for each in tables["TASKRSRC"]
    ]
    used = {each.get("clndr_id") for name, records in tables.items() if name != "CALENDAR" for each in records}
    used |= {each["clndr_id"] for each in source.get("CALENDAR", ())}
    tables["CALENDAR"] = [each for each in tables["CALENDAR"] if each["clndr_id"] in used]
    return tables
