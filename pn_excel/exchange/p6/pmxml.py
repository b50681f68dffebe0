"""P6 XML, to and from the tables of an .xer. It holds the same things under other names."""

import base64
import re
import uuid
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pn_excel.exchange.calendars import tidy_hours
from pn_excel.exchange.imported import Remarks, check_size
from pn_excel.exchange.p6.pmxml_names import ELEMENTS, IN_PROJECT, MEANINGS
from pn_excel.exchange.p6.usual import USUAL
from pn_excel.exchange.p6.xer import Record, Records, as_field, read_calendar, text_of, write_calendar, write_tables
from pn_excel.exchange.xml_text import parsed
from pn_excel.plan import Hours

_NAMESPACE = "http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects"
_WEEK = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
_OUT_OF_SEQUENCE = {"Retained Logic": "YN", "Progress Override": "NY", "Actual Dates": "NN"}
_USER_VALUES = {
    "FT_TEXT": ("TextValue", "udf_text"),
    "FT_STATICTYPE": ("IndicatorValue", "udf_text"),
    "FT_START_DATE": ("StartDateValue", "udf_date"),
    "FT_END_DATE": ("FinishDateValue", "udf_date"),
    "FT_INT": ("IntegerValue", "udf_number"),
    "FT_MONEY": ("CostValue", "udf_number"),
    "FT_FLOAT_2_DECIMALS": ("DoubleValue", "udf_number"),
}


def _is_date(field: str) -> bool:
    return field.endswith(("_date", "_date2"))


def _read_value(field: str, text: str) -> str:
    if field in MEANINGS:
        return next((code for code, name in MEANINGS[field].items() if name == text), text)
    if field.endswith("_flag"):
        return "Y" if text in ("1", "true") else "N"
    if field == "guid":
        return base64.b64encode(uuid.UUID(text).bytes_le).decode()[:22]
    if field == "phys_complete_pct":
        return as_field(100 * float(text))
    return text[:16].replace("T", " ") if _is_date(field) else as_field(text)


def _written_value(field: str, text: str) -> str:
    if field in MEANINGS:
        return MEANINGS[field].get(text, "")
    if field.endswith("_flag"):
        return str(int(text == "Y"))
    if field == "guid":
        key = base64.b64decode(text + "==") if re.fullmatch(r"[\w+/]{22}", text, re.A) else b""
        return f"{{{uuid.UUID(bytes_le=key)}}}".upper() if len(key) == 16 else ""
    if field == "phys_complete_pct":
        return as_field(float(text.replace(",", ".")) / 100)
    if _is_date(field):
        return datetime.fromisoformat(text[:16]).isoformat()
    return (
        text.replace(",", ".")
        if re.search("_cnt|qty|_cost", field)
        else re.sub("[\x00-\x08\x0b-\x1f]", " ", text_of(text))
    )


def _hours(element: Element) -> Hours:
    """A period ends on its last minute: 08:00 to 11:59."""

    def minute(period: Element, name: str) -> int:
        return int((text := period.findtext(name) or "")[:2]) * 60 + int(text[3:5])

    periods = (each for each in element.iterfind("WorkTime") if each.findtext("Start"))
    return tidy_hours((minute(each, "Start"), (last := minute(each, "Finish")) + (last % 5 != 0)) for each in periods)


def _calendar_data(calendar: Element) -> str:
    week = {
        each.findtext("DayOfWeek"): _hours(each) for each in calendar.iterfind("StandardWorkWeek/StandardWorkHours")
    }
    days = calendar.iterfind("HolidayOrExceptions/HolidayOrException")
    special = {date.fromisoformat((each.findtext("Date") or "")[:10]): _hours(each) for each in days}
    return write_calendar([week.get(day, ()) for day in _WEEK], special)


def _record(element: Element, table: str) -> Record:
    texts = {each.tag: (each.text or "").strip() for each in element}
    return {field: texts.get(tag, "") and _read_value(field, texts[tag]) for tag, field in ELEMENTS[table][1].items()}


def _task_records(activity: Element, record: Record) -> Iterator[tuple[str, Record]]:
    task = {"task_id": record["task_id"], "proj_id": record["proj_id"]}
    for code in activity.iterfind("Code"):
        keys = {
            "actv_code_type_id": code.findtext("TypeObjectId", ""),
            "actv_code_id": code.findtext("ValueObjectId", ""),
        }
        yield "TASKACTV", task | keys
    for value in activity.iterfind("UDF"):
        found = {
            field: _read_value(field, text) for tag, field in _USER_VALUES.values() if (text := value.findtext(tag))
        }
        keys = {"udf_type_id": value.findtext("TypeObjectId", ""), "fk_id": task["task_id"], "proj_id": task["proj_id"]}
        yield "UDFVALUE", keys | found


def _records(parent: Element, project: Record | None, remarks: Remarks) -> Iterator[tuple[str, Record]]:
    tables = {tag: table for table, (tag, _) in ELEMENTS.items()} | {"BaselineProject": "PROJECT"}
    root = f"{9_000_000_000 + int(project['proj_id'])}" if project else ""
    if project:  # an .xer has a node for the project itself
        names = {"wbs_short_name": project["proj_short_name"], "wbs_name": as_field(parent.findtext("Name"))}
        yield "PROJWBS", {"wbs_id": root, "proj_id": project["proj_id"], "proj_node_flag": "Y", **names}
    for element in (each for each in parent if len(each)):
        if (table := tables.get(element.tag)) is None:
            remarks.add("import_xml_left_out", element.tag)
            continue
        record = _record(element, table) | ({"proj_id": project["proj_id"]} if project else {})
        if table == "PROJECT":
            yield table, record | {"export_flag": "Y" if element.tag == "Project" else "N"}
            yield from _records(element, record, remarks)
            continue
        if table == "CALENDAR":
            record["clndr_data"] = _calendar_data(element)
        elif table == "PROJWBS":
            record |= {"parent_wbs_id": record["parent_wbs_id"] or root, "proj_node_flag": "N"}
        elif table == "SCHEDOPTIONS":
            flags = _OUT_OF_SEQUENCE.get(element.findtext("OutOfSequenceScheduleType", ""), "YN")
            record |= {"sched_retained_logic": flags[0], "sched_progress_override": flags[1]}
        elif table == "TASK":
            record |= {"wbs_id": record["wbs_id"] or root, "early_end_date": record["reend_date"]}
            record |= {"early_start_date": record["restart_date"], "late_start_date": record["rem_late_start_date"]}
            record["late_end_date"] = record["rem_late_end_date"]
            yield from _task_records(element, record)
        yield table, record


def as_xer(text: str, file: str, remarks: Remarks) -> str:
    check_size(text.count("<Activity>"), text.count("<Relationship>"))
    tables: Records = {name: [] for name in (*ELEMENTS, "TASKACTV", "UDFVALUE")}
    for table, record in _records(parsed(text, file), None, remarks):
        tables[table].append(
            USUAL.get(table, {})
            | {name: value for name, value in record.items() if value or name not in USUAL.get(table, ())}
        )
    return write_tables(tables, date.today())


def _add(parent: Element, tag: str, values: Mapping[str, str]) -> Element:
    """The schema has each element's values in the order of the alphabet."""
    element = SubElement(parent, tag)
    for name in sorted((name for name, text in values.items() if text), key=str.lower):
        SubElement(element, name).text = values[name]
    return element


def _add_hours(element: Element, hours: Hours) -> None:
    for begin, end in hours:
        period = SubElement(element, "WorkTime")
        for tag, minute in (("Start", begin), ("Finish", end - 1)):
            SubElement(period, tag).text = f"{minute // 60:02}:{minute % 60:02}:00"


def _add_days(calendar: Element, data: str) -> None:
    week, days = read_calendar(data)
    usual = SubElement(calendar, "StandardWorkWeek")
    for day in range(-1, 6) if week else ():
        _add_hours(_add(usual, "StandardWorkHours", {"DayOfWeek": _WEEK[day]}), (week or [])[day])
    special = SubElement(calendar, "HolidayOrExceptions")
    for when, hours in sorted(days.items()):
        _add_hours(_add(special, "HolidayOrException", {"Date": f"{when}T00:00:00"}), hours)


class _Writer:
    def __init__(self, tables: Records) -> None:
        self._tables = tables
        self._roots = {each["wbs_id"]: each for each in tables["PROJWBS"] if each.get("proj_node_flag") == "Y"}
        self._forms = {each["udf_type_id"]: each for each in tables.get("UDFTYPE", ()) if each["table_name"] == "TASK"}
        self._of_task: dict[str, list[tuple[str, dict[str, str]]]] = {}
        for each in tables.get("TASKACTV", ()):
            code = {"TypeObjectId": each["actv_code_type_id"], "ValueObjectId": each["actv_code_id"]}
            self._of_task.setdefault(each["task_id"], []).append(("Code", code))
        for each in (each for each in tables.get("UDFVALUE", ()) if each["udf_type_id"] in self._forms):
            tag, field = _USER_VALUES.get(
                self._forms[each["udf_type_id"]]["logical_data_type"], _USER_VALUES["FT_TEXT"]
            )
            value = {
                "TypeObjectId": each["udf_type_id"],
                tag: each.get(field, "") and _written_value(field, each[field]),
            }
            self._of_task.setdefault(each["fk_id"], []).append(("UDF", value))

    def _values(self, table: str, record: Record) -> dict[str, str]:
        own = {name: text for name, text in record.items() if not (name.endswith("wbs_id") and text in self._roots)}
        values = {tag: _written_value(field, own[field]) for tag, field in ELEMENTS[table][1].items() if own.get(field)}
        if table == "PROJECT":
            root = next((each for each in self._roots.values() if each["proj_id"] == record["proj_id"]), {})
            values["Name"] = text_of(root.get("wbs_name", ""))
        elif table == "SCHEDOPTIONS":
            flags = record.get("sched_retained_logic", "Y") + record.get("sched_progress_override", "N")
            values["OutOfSequenceScheduleType"] = next(
                (name for name, each in _OUT_OF_SEQUENCE.items() if each == flags), ""
            )
        elif table == "TASK":
            for tag, fields in (
                ("StartDate", "act_start_date early_start_date"),
                ("FinishDate", "act_end_date early_end_date"),
            ):
                values[tag] = next((_written_value(each, own[each]) for each in fields.split() if own.get(each)), "")
        return values

    def add(self, parent: Element, project: str = "") -> None:
        for table in IN_PROJECT if project else ELEMENTS:
            for record in self._tables.get(table, ()):
                owner = "" if table == "PROJECT" else self._owner(table, record)
                if owner != project or (table == "PROJWBS" and record["wbs_id"] in self._roots):
                    continue
                is_baseline = table == "PROJECT" and record.get("export_flag") == "N"
                element = _add(
                    parent, "BaselineProject" if is_baseline else ELEMENTS[table][0], self._values(table, record)
                )
                if table == "PROJECT":
                    self.add(element, record["proj_id"])
                elif table == "CALENDAR":
                    _add_days(element, record.get("clndr_data", ""))
                for tag, values in self._of_task.get(record["task_id"], ()) if table == "TASK" else ():
                    SubElement(element, tag).extend(_texts(values))

    def _owner(self, table: str, record: Record) -> str:
        if table == "ACTVCODE":
            kinds = (
                each for each in self._tables["ACTVTYPE"] if each["actv_code_type_id"] == record["actv_code_type_id"]
            )
            record = next(kinds, record)
        return record.get("proj_id", "")


def _texts(values: Mapping[str, str]) -> Iterator[Element]:
    for tag, text in values.items():
        (element := Element(tag)).text = text
        yield element


def pmxml_bytes(tables: Records) -> bytes:
    root = Element("APIBusinessObjects", xmlns=_NAMESPACE)
    _Writer(tables).add(root)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
