"""A schedule as an .xer file."""

from collections.abc import Iterator

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.exchange.p6.xer import CONSTRAINTS, LAG_CALENDARS, TYPES, write_calendar, write_tables
from pn_excel.plan import Length, as_span

Record = dict[str, object]

_PROJECT = 1
_STATUSES = {"not started": "TK_NotStart", "in progress": "TK_Active", "complete": "TK_Complete"}


def _code(codes: dict[str, str], meaning: str) -> str:
    return next(code for code, each in codes.items() if each == meaning)


def _hours(length: Length | None) -> float:
    return as_span(length or 0).amount / 60


def _calendars(out: Outgoing) -> Iterator[Record]:
    for number, calendar in enumerate(out.schedule.plan.calendars, 1):
        week = sum(end - begin for hours in calendar.week for begin, end in hours) / 60
        yield {
            "clndr_id": number,
            "default_flag": False,
            "clndr_name": calendar.name,
            "proj_id": _PROJECT,
            "base_clndr_id": None,
            "clndr_type": "CA_Project",
            "day_hr_cnt": calendar.minutes_per_day / 60,
            "week_hr_cnt": week,
            "month_hr_cnt": week * 4.3,
            "year_hr_cnt": week * 50,
            "clndr_data": write_calendar(calendar.week, out.days[calendar.name]),
        }


def _wbs(out: Outgoing, numbers: dict[tuple[str, ...], int], short_name: str) -> Iterator[Record]:
    plan = out.schedule.plan
    names = {heading.wbs: heading.name for heading in plan.headings}
    for path, number in numbers.items():
        code = path[-1].removeprefix(path[-2] if path[1:] else "").strip(". /") if path else short_name
        yield {
            "wbs_id": number,
            "proj_id": _PROJECT,
            "obs_id": 1,
            "seq_num": number,
            "proj_node_flag": not path,
            "sum_data_flag": False,
            "status_code": "WS_Open",
            "wbs_short_name": code[:40],
            "wbs_name": (names.get(path) if path else plan.name) or code,
            "parent_wbs_id": numbers[path[:-1]] if path else None,
        }


def _task(each: ScheduledActivity, hours_per_day: float) -> Record:
    activity, started = each.activity, each.status != "not started"
    constraints = [limit for limit in activity.constraints if limit.type in CONSTRAINTS.values()]
    dates = {limit.type: limit.when for limit in activity.constraints}
    resume = dates.get("resume no earlier than")
    record: Record = {
        "phys_complete_pct": 100 if each.status == "complete" else 0,
        "complete_pct_type": "CP_Drtn",
        "task_type": _code(TYPES, activity.type),
        "duration_type": "DT_FixedDUR2",
        "status_code": _STATUSES[each.status],
        "task_code": activity.id,
        "task_name": activity.name or activity.id,
        "total_float_hr_cnt": None if each.total_float is None else float(each.total_float * hours_per_day),
        "free_float_hr_cnt": None if each.free_float is None else float(each.free_float * hours_per_day),
        "remain_drtn_hr_cnt": round(each.remaining * hours_per_day * 60) / 60,
        "target_drtn_hr_cnt": round(each.duration * hours_per_day * 60) / 60,
        "act_start_date": each.early_start if started else None,
        "act_end_date": each.early_finish if each.status == "complete" else None,
        "early_start_date": each.resumes or each.early_start,
        "early_end_date": each.early_finish,
        "late_start_date": each.resumes_late or each.late_start,
        "late_end_date": each.late_finish,
        "restart_date": each.resumes,
        "reend_date": each.resumes and each.early_finish,
        "rem_late_start_date": each.resumes_late,
        "rem_late_end_date": each.resumes and each.late_finish,
        "target_start_date": each.early_start,
        "target_end_date": each.early_finish,
        "suspend_date": resume and each.early_start,
        "resume_date": resume,
        "expect_end_date": dates.get("expected finish"),
        "priority_type": "PT_Normal",
        "driving_path_flag": each.critical,
    }
    for suffix, limit in zip(("", "2"), [*constraints, None, None], strict=False):
        record |= {
            f"cstr_type{suffix}": limit and _code(CONSTRAINTS, limit.type),
            f"cstr_date{suffix}": limit and limit.when,
        }
    return record


def xer_text(out: Outgoing) -> str:
    schedule, plan = out.schedule, out.schedule.plan
    calendars = {calendar.name: number for number, calendar in enumerate(plan.calendars, 1)}
    tasks = {each.id: number for number, each in enumerate(schedule.activities, 1)}
    paths = dict.fromkeys([(), *(each.wbs[: depth + 1] for each in plan.activities for depth in range(len(each.wbs)))])
    branches = {path: number for number, path in enumerate(paths, 1)}
    short_name = plan.name[:20].strip() or "Project"
    currency = {"decimal_digit_cnt": 2, "curr_symbol": "$", "decimal_symbol": ".", "digit_group_symbol": ","}
    currency |= {"pos_curr_fmt_type": "#1.1", "neg_curr_fmt_type": "(#1.1)", "curr_type": "US Dollar"}
    tables: dict[str, list[Record]] = {
        "CURRTYPE": [{"curr_id": 1, **currency, "curr_short_name": "USD", "group_digit_cnt": 3, "base_exch_rate": 1}],
        "OBS": [{"obs_id": 1, "parent_obs_id": None, "seq_num": 0, "obs_name": "Enterprise"}],
        "PROJECT": [
            {
                "proj_id": _PROJECT,
                "fy_start_month_num": 1,
                "project_flag": True,
                "name_sep_char": ".",
                "proj_short_name": short_name,
                "clndr_id": calendars[plan.project_calendar.name],
                "last_recalc_date": plan.data_date or plan.start,
                "plan_start_date": plan.start,
                "plan_end_date": plan.deadline,
                "scd_end_date": schedule.finish,
                "add_date": out.now,
                "def_complete_pct_type": "CP_Drtn",
                "def_duration_type": "DT_FixedDUR2",
                "def_task_type": "TT_Task",
                "critical_path_type": "CT_TotFloat",
                "critical_drtn_hr_cnt": 0,
                "export_flag": True,
            }
        ],
        "CALENDAR": list(_calendars(out)),
        "SCHEDOPTIONS": [
            {
                "schedoptions_id": 1,
                "proj_id": _PROJECT,
                "sched_outer_depend_type": "SD_Both",
                "sched_open_critical_flag": plan.open_ends_critical,
                "sched_use_expect_end_flag": True,
                "sched_lag_early_start_flag": not plan.lag_from_actual_start,
                "sched_retained_logic": not plan.progress_override,
                "sched_progress_override": plan.progress_override,
                "sched_float_type": "FT_FF",
                "sched_calendar_on_relationship_lag": _code(LAG_CALENDARS, plan.lag_calendar),
                "sched_use_project_end_date_for_float": True,
            }
        ],
        "PROJWBS": list(_wbs(out, branches, short_name)),
        "TASK": [
            {
                "task_id": tasks[each.id],
                "proj_id": _PROJECT,
                "wbs_id": branches[each.activity.wbs],
                "clndr_id": calendars[(calendar := out.calendar(each.activity.calendar)).name],
                **_task(each, calendar.minutes_per_day / 60),
            }
            for each in schedule.activities
        ],
        "TASKPRED": [
            {
                "task_pred_id": number,
                "task_id": tasks[relation.successor],
                "pred_task_id": tasks[relation.predecessor],
                "proj_id": _PROJECT,
                "pred_proj_id": _PROJECT,
                "pred_type": f"PR_{relation.type}",
                "lag_hr_cnt": _hours(relation.min_lag),
            }
            for number, relation in enumerate(plan.relations, 1)
        ],
    }
    return write_tables(tables, out.now.date())


def xer_bytes(out: Outgoing) -> tuple[bytes, str]:
    """The file and its encoding. P6 reads the code page of the Windows that it runs on."""
    text = xer_text(out)
    for encoding in ("cp1252", "cp932"):
        if text.encode(encoding, "ignore").decode(encoding) == text:
            return text.encode(encoding), encoding
    return text.encode("utf-8", "replace"), "utf-8"
