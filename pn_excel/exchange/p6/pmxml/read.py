"""Read one project of a P6 XML file as a Plan, by way of an .xer's tables."""

from datetime import date
from xml.etree.ElementTree import Element

from pn_excel.exchange.calendars import Days, minute_of_day, tidy_hours
from pn_excel.exchange.imported import Imported, Remarks, check_size
from pn_excel.exchange.odd_values import is_number, keys_above
from pn_excel.exchange.p6.calendar_data import write_calendar
from pn_excel.exchange.p6.defaults import DEFAULT_CURRENCY, DEFAULTS
from pn_excel.exchange.p6.fields import IGNORE_OTHER_PROJECTS, UP_TO_DAY, format_field
from pn_excel.exchange.p6.pmxml.mending import is_external_stub, mend_pmxml
from pn_excel.exchange.p6.pmxml.schema import (
    ACTIVITY_TABLES,
    ELEMENTS,
    OUT_OF_SEQUENCE,
    USER_VALUES,
    WEEKDAYS,
    WHOLE_DAY,
)
from pn_excel.exchange.p6.pmxml.values import to_xer_value
from pn_excel.exchange.p6.pmxml.write import pmxml_bytes
from pn_excel.exchange.p6.read import read_xer
from pn_excel.exchange.p6.xer import Record, Records, header_for, write_tables
from pn_excel.exchange.xml_text import namespace_of, parse_xml
from pn_excel.plan import Hours

# A period that ends on a multiple of this many minutes is taken to state its true end.
_ROUND_MINUTES = 5

_USUAL_LOGIC = OUT_OF_SEQUENCE["Retained Logic"]._asdict()

_TABLES_BY_TAG = {element.tag: table for table, element in ELEMENTS.items()}
_TABLES_BY_TAG["BaselineProject"] = "PROJECT"
# Tags that have no table here, but hold nothing of the plan, so the import report omits them.
_TAGS_WITHOUT_PLAN_DATA = (
    "DisplayCurrency",
    "OBS",
    "EPS",
    "UnitOfMeasure",
    "ProjectList",
    "FinancialPeriodTemplate",
)


def read_pmxml(
    text: str, file: str, wanted: str | None, remarks: Remarks, language: str = "en"
) -> Imported:
    """Import the text of a P6 XML file. The arguments are those of `read_xer`."""
    check_size(text.count("<Activity>"), text.count("<Relationship>"))
    root = parse_xml(text, file)
    is_mended = mend_pmxml(root, remarks)
    tables, unread_tags = tables_in(root)
    for name in unread_tags:
        remarks.add("import_kept_unseen", name)

    xer_text = write_tables(tables, header_for(date.today(), _currency(root)))
    imported = read_xer(xer_text, file, wanted, remarks, language)
    origin = imported.origin
    assert origin

    kept_parts = [part for part in root if not _is_of_other_project(part, origin.project)]
    if is_mended or len(kept_parts) < len(root):
        root[:] = kept_parts
        text = pmxml_bytes(root, namespace_of(text)).decode()
    origin.p6_xml = text
    return imported


def tables_in(root: Element) -> tuple[Records, list[str]]:
    """Turn a P6 XML file into an .xer's tables. Also gives the tags that have no table here."""
    reader = _TableReader(root)
    reader.read_children(root)
    distinct_tags = dict.fromkeys(reader.unread_tags)
    return reader.tables, [tag for tag in distinct_tags if tag not in _TAGS_WITHOUT_PLAN_DATA]


class _TableReader:
    """Gathers the records of a file's elements, by table."""

    def __init__(self, root: Element) -> None:
        self.tables: Records = {table: [] for table in (*ELEMENTS, *ACTIVITY_TABLES)}
        self.unread_tags: list[str] = []
        self._unused_keys = keys_above([key.text or "" for key in root.iter("ObjectId")])
        self._projects = [part for part in root.iterfind("Project") if not is_external_stub(part)]

    def read_children(self, parent: Element, project: Record | None = None) -> None:
        """Read the records inside the root, or inside a project whose own record is given."""
        root_wbs_id = ""
        if project:
            root_wbs_id = self._add_wbs_root(parent, project)
        for element in parent:
            if len(element) == 0:  # one of the parent's own values
                continue
            if is_external_stub(element) or (project and element.tag == "ScheduleOptions"):
                continue
            table = _TABLES_BY_TAG.get(element.tag)
            if table is None:
                self.unread_tags.append(element.tag)
                continue
            record = _record_of(element, table)
            if project:
                record["proj_id"] = project["proj_id"]
            self._complete_and_add(table, record, element, root_wbs_id)

    def _complete_and_add(
        self, table: str, record: Record, element: Element, root_wbs_id: str
    ) -> None:
        """Add a record, with whatever the two formats keep in different ways."""
        if table == "PROJECT":
            self._add_project(record, element)
        elif table == "PROJWBS":
            self._add_wbs_node(record, root_wbs_id)
        elif table == "TASK":
            self._add_activity(record, element, root_wbs_id)
        elif table == "CALENDAR":
            self._add(table, record | {"clndr_data": _calendar_data(element)})
        elif table == "SCHEDOPTIONS":
            self._add(table, record | _schedule_options(element))
        else:
            self._add(table, record)

    def _add(self, table: str, record: Record) -> None:
        """Add a record, with the default for each field that is missing or empty."""
        defaults = DEFAULT_CURRENCY if table == "CURRTYPE" else DEFAULTS.get(table, {})
        given = {field: text for field, text in record.items() if text or field not in defaults}
        self.tables[table].append(defaults | given)

    def _add_project(self, project: Record, element: Element) -> None:
        is_exported = element.tag == "Project"  # and not a baseline
        project["export_flag"] = format_field(is_exported)
        if not is_exported:
            project["orig_proj_id"] = self._owner_of_baseline(element)
        self._add("PROJECT", project)
        self.read_children(element, project)

        # P6 states an option on the project itself, in its <ScheduleOptions>, or in both.
        own_options = element.findall("ScheduleOptions")
        options = _schedule_options(element)
        for part in own_options:
            options |= _schedule_options(part)
        if options or any(map(len, own_options)):
            self._add("SCHEDOPTIONS", _USUAL_LOGIC | options | {"proj_id": project["proj_id"]})

    def _owner_of_baseline(self, baseline: Element) -> str:
        """The key of the project that a baseline names, or else of the file's only project."""
        owner_id = baseline.findtext("OriginalProjectObjectId", "").strip()
        if not owner_id and len(self._projects) == 1:
            return self._projects[0].findtext("ObjectId", "").strip()
        return owner_id

    def _add_wbs_root(self, element: Element, project: Record) -> str:
        """Add the WBS node that an .xer has for the project itself, and give its key."""
        wbs_id = element.findtext("WBSObjectId") or next(self._unused_keys)
        node = {
            "wbs_id": wbs_id,
            "proj_id": project["proj_id"],
            "proj_node_flag": "Y",
            "wbs_short_name": project["proj_short_name"],
            "wbs_name": format_field(element.findtext("Name")),
        }
        self._add("PROJWBS", node)
        return wbs_id

    def _add_wbs_node(self, node: Record, root_wbs_id: str) -> None:
        if node["wbs_id"] == root_wbs_id:
            return
        node["parent_wbs_id"] = node["parent_wbs_id"] or root_wbs_id
        node["proj_node_flag"] = "N"
        self._add("PROJWBS", node)

    def _add_activity(self, task: Record, element: Element, root_wbs_id: str) -> None:
        task["wbs_id"] = task["wbs_id"] or root_wbs_id
        # The early and late dates are taken from those of the remaining work.
        task["early_end_date"] = task["reend_date"]
        task["early_start_date"] = task["restart_date"]
        task["late_start_date"] = task["rem_late_start_date"]
        task["late_end_date"] = task["rem_late_end_date"]
        self._add("TASK", task)
        for code in element.iterfind("Code"):
            self._add("TASKACTV", _assigned_code(code, task))
        for user_field in element.iterfind("UDF"):
            self._add("UDFVALUE", _user_value(user_field, task))


def _record_of(element: Element, table: str) -> Record:
    """Convert an element's single values. The record has every field, even if it is empty."""
    texts = {child.tag: (child.text or "").strip() for child in element}
    record = {}
    for tag, field in ELEMENTS[table].fields.items():
        text = texts.get(tag)
        record[field] = to_xer_value(field, text) if text else ""
    return record


def _schedule_options(element: Element) -> Record:
    """The fields of SCHEDOPTIONS that the single values of an element state."""
    options = {field: text for field, text in _record_of(element, "SCHEDOPTIONS").items() if text}
    logic = element.findtext("OutOfSequenceScheduleType", "").strip()
    if logic in OUT_OF_SEQUENCE:
        options |= OUT_OF_SEQUENCE[logic]._asdict()
    if element.findtext("IgnoreOtherProjectRelationships", "").strip() in ("1", "true"):
        options["sched_outer_depend_type"] = IGNORE_OTHER_PROJECTS
    return options


def _assigned_code(code: Element, task: Record) -> Record:
    return {
        "task_id": task["task_id"],
        "proj_id": task["proj_id"],
        "actv_code_type_id": code.findtext("TypeObjectId", ""),
        "actv_code_id": code.findtext("ValueObjectId", ""),
    }


def _user_value(user_field: Element, task: Record) -> Record:
    record = {
        "udf_type_id": user_field.findtext("TypeObjectId", ""),
        "fk_id": task["task_id"],
        "proj_id": task["proj_id"],
    }
    for tag, field in USER_VALUES.values():
        text = user_field.findtext(tag)
        if text:
            record[field] = to_xer_value(field, text)
    return record


def _calendar_data(calendar: Element) -> str:
    """Convert a calendar's week and exceptions to the text of clndr_data."""
    hours_by_weekday = {
        day.findtext("DayOfWeek"): _working_hours(day)
        for day in calendar.iterfind("StandardWorkWeek/StandardWorkHours")
    }
    week = [hours_by_weekday.get(weekday, ()) for weekday in WEEKDAYS]
    exceptions: Days = {}
    for exception in calendar.iterfind("HolidayOrExceptions/HolidayOrException"):
        day = date.fromisoformat(exception.findtext("Date", "").strip()[:UP_TO_DAY])
        exceptions[day] = _working_hours(exception)
    return write_calendar(week, exceptions)


def _working_hours(day: Element) -> Hours:
    """Read the working periods of a <StandardWorkHours> or a <HolidayOrException>."""
    periods = []
    for period in day.iterfind("WorkTime"):
        if not period.findtext("Start"):
            continue
        begin = minute_of_day(period.findtext("Start", ""))
        end = minute_of_day(period.findtext("Finish", ""))
        # P6 ends a period on its last minute: 08:00 to 11:59. Other tools write 12:00.
        if end % _ROUND_MINUTES != 0:
            end += 1
        periods.append((begin, end))
    if day.tag == "HolidayOrException" and periods == [WHOLE_DAY]:
        return ()
    return tidy_hours(periods)


def _currency(root: Element) -> str:
    """The ID of the currency that is shown, or else of the base currency, whose rate is 1."""
    shown_id = root.findtext("DisplayCurrency/Currency/Id")
    if shown_id:
        return format_field(shown_id)
    for currency in root.iterfind("Currency"):
        if is_number(currency.findtext("ExchangeRate") or "1", least=1, most=1):
            return format_field(currency.findtext("Id") or "USD")
    return "USD"


def _is_of_other_project(element: Element, project_id: str) -> bool:
    """Whether an element is another project, or another project's baseline.

    A stub is none, since this project's relationships refer to it.
    """
    if is_external_stub(element):
        return False
    if element.tag == "Project":
        owner_id = element.findtext("ObjectId")
    elif element.tag == "BaselineProject":
        owner_id = element.findtext("OriginalProjectObjectId")
    else:
        return False
    return owner_id is not None and owner_id.strip() not in ("", project_id)
