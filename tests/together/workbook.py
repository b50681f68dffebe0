"""Types a plan into a workbook, edits and sorts it as a planner would, and reads its sheets."""

import io
import re
import zipfile
from datetime import date
from pathlib import Path
from random import Random

import openpyxl
from python_calamine import CalamineWorkbook

from tests.together.typed import WEEKS, Activity, Link, Need, TypedPlan

Rows = list[list]

_STORED_SHEETS = ("Baseline", "Levelled order")
_ROW = re.compile(r'<row r="(\d+)".*?(?:</row>|(?<=/>)(?=<row|</sheetData))', re.DOTALL)


def write(path: Path | io.BytesIO, plan: TypedPlan, shuffler: Random | None = None) -> None:
    """Write a new workbook. With a shuffler, the rows of each sheet are in a random order."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, records in _records(plan, shuffler).items():
        sheet = book.create_sheet(title)
        headers = [header for header in records[0] if _is_used(header, records)]
        sheet.append(headers)
        for record in records:
            sheet.append([record.get(header) for header in headers])
    book.save(path)


def retype(path: Path, plan: TypedPlan, shuffler: Random | None = None) -> None:
    """Replace the input sheets of a workbook, and keep all that commands have stored in it.

    The sheets' parts are swapped in the zip, which takes a tenth of the time of a load and save.
    That works since openpyxl keeps text in the sheet, and a date's is the only style.
    """
    fresh = io.BytesIO()
    write(fresh, plan, shuffler)
    parts = _parts(path)
    for name, content in _parts(fresh).items():
        if name.startswith("xl/worksheets/"):
            parts[name] = content
    _save(path, parts)


def add_locations(path: Path, names: tuple[str, ...]) -> None:
    """Add a Locations sheet that lists these."""
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Locations")
    for name in ("Location", *names):
        sheet.append([name])
    book.save(path)


def reverse_stored_sheets(path: Path) -> None:
    """Turn the rows of the baseline and of the levelled order upside down."""
    parts = _parts(path)
    for title, rows in read(path, *_STORED_SHEETS).items():
        header_row = 1 + [row[0] for row in rows].index("ID")
        name = _part_name(parts, title)
        parts[name] = _reversed_rows(parts[name].decode(), header_row + 1, len(rows)).encode()
    _save(path, parts)


def read(path: Path, *titles: str) -> dict[str, Rows]:
    """The cells of those of the named sheets that the workbook has."""
    with CalamineWorkbook.from_path(path) as book:
        return {
            title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for title in titles
            if title in book.sheet_names
        }


def table(rows: Rows) -> dict[str, dict]:
    """The rows below the header that begins with ID, by their ID and then by header."""
    position = [row[0] for row in rows].index("ID")
    headers = rows[position]
    return {row[0]: dict(zip(headers, row, strict=True)) for row in rows[position + 1 :] if row[0]}


def _is_used(header: str, records: list[dict]) -> bool:
    """Whether a column is typed. A sheet with no rows keeps all its headers."""
    is_empty = not any(records[0].values())
    return (
        is_empty
        or header == "Duration"
        or any(record.get(header) is not None for record in records)
    )


def _records(plan: TypedPlan, shuffler: Random | None) -> dict[str, list[dict]]:
    links = [_link_record(link) for link in plan.links if link.is_on_relations_sheet]
    holidays = [{"Date": day, "Calendar": calendar} for day, calendar in plan.holidays]
    sheets = {
        "Settings": _setting_records(plan),
        "Relations": links or [{"Predecessor": None, "Successor": None}],
        "Resources": _resource_records(plan),
    }
    if plan.calendars:
        sheets["Calendars"] = [_calendar_record(name) for name in plan.calendars]
    if holidays:
        sheets["Holidays"] = holidays
    if shuffler:
        for records in sheets.values():
            shuffler.shuffle(records)
    return {"Activities": _activity_records(plan, shuffler), **sheets}


def _activity_records(plan: TypedPlan, shuffler: Random | None) -> list[dict]:
    """The rows of Activities. Shuffled work stays under its heading."""
    records = []
    for heading in dict.fromkeys(activity.heading for activity in plan.activities):
        members = [activity for activity in plan.activities if activity.heading == heading]
        if shuffler:
            members = _shuffled(members, shuffler, keeps_crews=bool(plan.crews))
        member_records = [_activity_record(plan, activity) for activity in members]
        if heading:
            record = dict.fromkeys(member_records[0])
            record |= {"ID": heading, "Name": f"Phase {heading}", "Activity type": "summary"}
            records.append(record)
        records += member_records
    return records


def _shuffled(activities: list[Activity], shuffler: Random, keeps_crews: bool) -> list[Activity]:
    """The activities in a random order. If it `keeps_crews`, each crew's stay in theirs."""
    shuffled = list(activities)
    shuffler.shuffle(shuffled)
    if not keeps_crews:
        return shuffled
    for crew in {activity.crew for activity in activities} - {None}:
        in_order = iter([activity for activity in activities if activity.crew == crew])
        shuffled = [next(in_order) if activity.crew == crew else activity for activity in shuffled]
    return shuffled


def _activity_record(plan: TypedPlan, activity: Activity) -> dict:
    links = [link for link in plan.links if link.successor == activity.id]
    shorthand = [_link_text(link) for link in links if not link.is_on_relations_sheet]
    pauses = [f"{days}d after day {after}" for after, days in activity.pauses]
    return {
        "ID": activity.id,
        "Name": f"Work {activity.id}",
        "Duration": None if activity.output_per_day else activity.duration,
        "Quantity": activity.output_per_day and activity.output_per_day * activity.duration,
        "Output per day": activity.output_per_day,
        "Crew": activity.crew,
        "Predecessors": ", ".join(shorthand) or None,
        "Activity type": "level of effort" if activity.is_level_of_effort else None,
        "Interruptible": "yes" if activity.is_interruptible else None,
        "Calendar": activity.calendar,
        "Constraint": activity.constraint,
        "Constraint date": activity.constraint_day,
        "Resources": ", ".join(_need_text(need) for need in activity.needs) or None,
        "Priority": activity.priority,
        "Pauses": ", ".join(pauses) or None,
        "Cost": activity.cost,
        "Crash duration": activity.crash_duration,
        "Crash cost per day": 200 if activity.crash_duration else None,
        "Actual start": activity.actual_start,
        "Actual finish": activity.actual_finish,
        "Remaining": activity.remaining,
        "Percent complete": activity.percent_complete,
        "Physical percent": activity.physical_percent,
        "Actual cost": activity.actual_cost,
        "Optimistic": activity.estimate,
        "Most likely": activity.estimate,
        "Pessimistic": activity.estimate,
    }


def _need_text(need: Need) -> str:
    text = need.resource
    if need.units > 1:
        text += f" x{need.units}"
    if need.part is None:
        return text
    if need.part.kind == "day":
        return f"{text} (day {need.part.days})"
    return f"{text} ({need.part.kind} {need.part.days}d)"


def _link_text(link: Link) -> str:
    text = f"{link.predecessor}{link.type}{link.min_lag:+}"
    if link.is_elapsed:
        text += "ed"
    if link.max_lag is not None:
        text += f"..{link.max_lag}"
    return text


def _link_record(link: Link) -> dict:
    return {
        "Predecessor": link.predecessor,
        "Successor": link.successor,
        "Type": link.type,
        "Min lag": f"{link.min_lag}ed" if link.is_elapsed else link.min_lag,
        "Max lag": link.max_lag,
    }


def _calendar_record(name: str) -> dict:
    week = WEEKS[name]
    return {"Calendar": name, "Working days": week.days_text, "Working hours": week.hours_text}


def _resource_records(plan: TypedPlan) -> list[dict]:
    records = []
    for resource in plan.resources:
        usual = {
            "Resource": resource.name,
            "Available": resource.units,
            "From": resource.arrives,
            "Until": None,
            "Cost per day": resource.cost_per_day,
            "Calendar": resource.calendar,
        }
        records.append(usual)
        if resource.shortage:
            first, last, units = resource.shortage
            records.append(usual | {"Available": units, "From": first, "Until": last})
    return records


def _setting_records(plan: TypedPlan) -> list[dict]:
    settings: dict[str, str | date | None] = {
        "Project name": "Depot",
        "Project start": plan.start,
        "Data date": plan.data_date,
        "Deadline": plan.deadline,
        "Rules": plan.rules,
        "Crews": plan.crews,
        "Default range": plan.default_range,
        "Colour by": ("Duration", "Total float", "Predecessors", None)[len(plan.activities) % 4],
        "Sort by": ("Early start, ID descending", None)[len(plan.links) % 2],
        "Date format": (None, "dd/mm/yyyy", "令和")[len(plan.activities) % 3],
        "Prepared by": "A. Planner",
    }
    if plan.calendars:
        settings["Calendar"] = plan.calendars[0]
        settings["Lag calendar"] = plan.lag_calendar
    if plan.moves_work_to_data_date:
        settings["Move work to data date"] = "yes"
    if plan.has_bars_beside:
        settings["Bars beside inputs"] = "yes"
    if plan.has_progress_override:
        settings["Progress override"] = "yes"
    return [{"Setting": name, "Value": value} for name, value in settings.items() if value]


def _parts(path: Path | io.BytesIO) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _save(path: Path, parts: dict[str, bytes]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def _part_name(parts: dict[str, bytes], title: str) -> str:
    """Where in the zip the sheet with this title is."""
    sheet = re.search(f'<sheet [^>]*name="{title}"[^>]*>', parts["xl/workbook.xml"].decode())[0]
    key = re.search(r':id="([^"]+)"', sheet)[1]
    relationships = parts["xl/_rels/workbook.xml.rels"].decode()
    relationship = re.search(f'<Relationship [^>]*Id="{key}"[^>]*>', relationships)[0]
    return "xl/" + re.search(r'Target="(?:/xl/)?([^"]+)"', relationship)[1]


def _reversed_rows(xml: str, first: int, last: int) -> str:
    """A sheet's XML with the rows from one number to another in the opposite order."""
    rows = {int(match[1]): match[0] for match in _ROW.finditer(xml)}

    def opposite_row(match: re.Match) -> str:
        number = int(match[1])
        if not first <= number <= last:
            return match[0]
        return re.sub(r' r="([A-Z]*)\d+"', rf' r="\g<1>{number}"', rows[first + last - number])

    return _ROW.sub(opposite_row, xml)
