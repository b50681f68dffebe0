"""Checks that the sheets and the PDF say what the JSON says, and earned value what was typed."""

import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

import pypdfium2

from tests.together.answers import Finding, rows_by_id
from tests.together.typed import Activity, TypedPlan
from tests.together.workbook import Rows, table
from tests.together.working_time import (
    DAY,
    day_minutes,
    is_working_day,
    midnight,
    moment,
    working_minutes,
)

_WORK_DONE = "Work done"
_WORK_DUE = "Due by now"
_FIGURES = {_WORK_DONE: "earned_percent", _WORK_DUE: "planned_percent"}
_SCHEDULE_DATES = {"Early start": "early_start", "Early finish": "early_finish"}
_SCHEDULE_NUMBERS = {"Total float": "total_float", "Free float": "free_float"}
_SENTENCE = re.compile(r"([\d.]+)% of the work is done(?:, against ([\d.]+)% planned)?")
_NIGHT_ENDS = timedelta(hours=6, minutes=1)


def pdf_text(path: Path) -> str:
    """The text of all the pages of a PDF."""
    with pypdfium2.PdfDocument(path.read_bytes()) as document:
        return "\n".join(page.get_textpage().get_text_range() for page in document)


def check_schedule_sheet(answer: dict, schedule: Rows) -> Iterator[Finding]:
    """Each row of Schedule has the dates and floats of the JSON."""
    sheet_rows = table(schedule)
    for activity_id, row in rows_by_id(answer).items():
        cells = sheet_rows[activity_id]
        for header, key in _SCHEDULE_DATES.items():
            if row[key] and _day_of(cells[header]) not in _days_of(row[key]):
                detail = f"{header} of {activity_id} is {cells[header]}, not {row[key]}"
                yield Finding("Schedule differs from the JSON", detail)
        for header, key in _SCHEDULE_NUMBERS.items():
            if abs((cells[header] or 0) - (row[key] or 0)) > 0.01:
                detail = f"{header} of {activity_id} is {cells[header]}, not {row[key]}"
                yield Finding("Schedule differs from the JSON", detail)


def check_results_beside(activities: Rows, schedule: Rows) -> Iterator[Finding]:
    """Activities stores the dates and the float that Schedule has, and none is out of date."""
    beside = table(activities)
    for activity_id, cells in table(schedule).items():
        for header in (*_SCHEDULE_DATES, "Total float"):
            found = beside[activity_id].get(header)
            if found != cells[header]:
                detail = f"{header} of {activity_id} is {found}, not {cells[header]}"
                yield Finding("Activities differs from Schedule", detail)
        if beside[activity_id].get("Driven by") == "OUT OF DATE":
            yield Finding("Activities is out of date", activity_id)


def check_summary_sheet(answer: dict, summary: Rows) -> Iterator[Finding]:
    """Summary has the finish and the duration of the JSON."""
    duration = _beside(summary, "Duration in working days")
    if abs(duration - answer["duration"]) > 0.01:
        yield Finding("Summary differs from the JSON", f"{duration}, not {answer['duration']}")
    finish = _beside(summary, "Finish")
    if answer["finish"] and _day_of(finish) not in _days_of(answer["finish"]):
        yield Finding("Summary differs from the JSON", f"{finish}, not {answer['finish']}")


def check_work_done(progress: dict, summary: Rows, page: Rows) -> Iterator[Finding]:
    """Summary and Progress give the work done and the work planned of the JSON."""
    for label, key in _FIGURES.items():
        figure = _beside(summary, label)
        if progress[key] is not None and not _rounds_to(progress[key], figure):
            detail = f"{label} is {figure}, and {key} is {progress[key]}"
            yield Finding("Summary and Progress differ", detail)
    text = " ".join(str(row[0]) for row in page)
    yield from _check_sentence("Progress differs from the JSON", progress, text)


def check_pdf(answer: dict, progress: dict | None, text: str) -> Iterator[Finding]:
    """The PDF lists every activity, and has the finish and the percentages of the JSON."""
    kind = "the PDF differs from the JSON"
    for activity_id in rows_by_id(answer):
        if activity_id not in text:
            yield Finding(kind, f"{activity_id} is missing")
    if answer["finish"] and not any(f"to {day}" in text for day in _spellings(answer["finish"])):
        yield Finding(kind, f"the finish {answer['finish']} is missing")
    if progress is None:
        return
    yield from _check_sentence(kind, progress, text)
    for label, key in _FIGURES.items():
        match = re.search(rf"{label}\D*([\d.]+)%", text)
        figure = float(match[1]) if match else None
        if progress[key] is not None and not _rounds_to(progress[key], figure):
            yield Finding(kind, f"{label} is {figure}, and {key} is {progress[key]}")


def check_earned_value(
    plan: TypedPlan, first_plan: TypedPlan, baseline: Rows, progress: dict
) -> Iterator[Finding]:
    """The budget, earned value and planned value are those of the costs when it was baselined."""
    costs = {activity.id: activity.cost or 0 for activity in first_plan.activities}
    budget = sum(costs.values())
    if not budget:
        return
    stored = table(baseline)
    earned = 0
    planned = 0
    for activity in plan.activities:
        if costs.get(activity.id):
            earned += costs[activity.id] * _share_earned(activity)
            planned += costs[activity.id] * _share_planned(plan, activity, stored[activity.id])
    expected = {
        "budget": budget,
        "earned_percent": 100 * earned / budget,
        "planned_percent": 100 * planned / budget,
    }
    for key, value in expected.items():
        if progress[key] is None or abs(progress[key] - value) > 0.05:
            yield Finding(f"{key} is not the baseline's", f"{progress[key]}, not {value:g}")


def _share_earned(activity: Activity) -> float:
    if activity.physical_percent is not None:
        return activity.physical_percent / 100
    return 1 - activity.days_left / activity.duration


def _share_planned(plan: TypedPlan, activity: Activity, stored: dict) -> float:
    start = _stored_moment(stored["Baseline start"])
    finish = _stored_moment(stored["Baseline finish"])
    if finish % DAY == 0:
        finish += DAY  # A finish with no time is the end of its day.
    now = midnight(plan.data_date)
    eve = plan.data_date - timedelta(1)
    is_by_shifts = activity.calendar == "Night" and plan.rules == "standard"
    if is_by_shifts and is_working_day(plan, "Night", eve):
        now += 6 * 60  # The shift that began the evening before belongs to that day.
    due = working_minutes(plan, activity.calendar, start, min(now, finish))
    whole = working_minutes(plan, activity.calendar, start, finish)
    day = day_minutes(plan, activity.calendar)
    for after, days in activity.pauses:
        due -= min(max(0, due - after * day), days * day)
        whole -= days * day
    return max(0, due) / whole


def _stored_moment(cell: date) -> int:
    return moment(cell) if isinstance(cell, datetime) else midnight(cell)


def _check_sentence(kind: str, progress: dict, text: str) -> Iterator[Finding]:
    match = _SENTENCE.search(text)
    if match is None:
        yield Finding(kind, "it does not say how much of the work is done")
        return
    for figure, key in zip(match.groups(), _FIGURES.values(), strict=True):
        if figure and not _rounds_to(progress[key], float(figure)):
            yield Finding(kind, f"'{match[0]}', and {key} is {progress[key]}")


def _rounds_to(exact: float, figure: float | None) -> bool:
    """Whether a percentage that is shown whole, or to a tenth, stands for the exact one."""
    if figure is None:
        return False
    tolerance = 0.501 if figure == round(figure) else 0.051
    return abs(exact - figure) <= tolerance


def _beside(rows: Rows, label: str) -> float | date | None:
    """The value to the right of the first label in column A that begins so."""
    for name, value, *_ in rows:
        if str(name).startswith(label):
            return value
    return None


def _day_of(cell: date) -> date:
    return cell.date() if isinstance(cell, datetime) else cell


def _spellings(text: str) -> Iterator[str]:
    """The days that a page may show for a time, in each date format that the workbooks choose."""
    for day in _days_of(text):
        yield f"{day:%d %b %y}"
        yield f"{day:%d/%m/%Y}"
        yield f"令和{day.year - 2018}年{day.month}月{day.day}日"


def _days_of(text: str) -> set[date]:
    """The days that a page may show for a time. The small hours belong to the night before too."""
    when = datetime.fromisoformat(text)
    return {when.date(), (when - _NIGHT_ENDS).date()}


def check_monthly(monthly: dict, progress: dict | None) -> Iterator[Finding]:
    """The monthly report's shares make a whole, and its percentages are those of `progress`."""
    branches = monthly["branches"]
    whole = sum(branch["share_percent"] for branch in branches)
    if abs(whole - 100) > 1e-6:
        yield Finding("the monthly report's shares are no whole", str(whole))
    for key in ("planned_percent", "earned_percent"):
        shown = monthly[key] or 0
        if progress and abs(shown - (progress[key] or 0)) > 0.1:
            yield Finding("the monthly report differs from progress", f"{key} {shown}")
        of_branches = sum(row["share_percent"] * (row[key] or 0) / 100 for row in branches)
        if abs(of_branches - shown) > 0.1 * (len(branches) + 1):
            yield Finding("the monthly report's branches do not add up", f"{key} {of_branches}")
    planned = [month["month_end_planned_percent"] for month in monthly["months"]]
    if monthly["planned_percent"] is not None and planned[-1] != 100:
        yield Finding("the monthly report's plan does not end at 100%", str(planned))
