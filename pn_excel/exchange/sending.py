"""The file for P6 or Project. A plan that came from that program goes back as the file that it came in, edited."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import feasible_plan, schedule_of, solve
from pn_excel.engine.updates.matching import matched
from pn_excel.exchange.imported import Imported, Remarks
from pn_excel.exchange.msproject import merge as project_merge
from pn_excel.exchange.msproject.read import read_mspdi
from pn_excel.exchange.msproject.write import mspdi_bytes, project_element
from pn_excel.exchange.origin import Keys, Origin, Program
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.exchange.p6 import merge as p6_merge
from pn_excel.exchange.p6.read import read_xer
from pn_excel.exchange.p6.write import tables_of
from pn_excel.exchange.p6.xer import Records, Tables, write_tables
from pn_excel.exchange.restate import restate
from pn_excel.exchange.xml_text import parsed
from pn_excel.plan import Plan, PlanError, Problem


class Sent(NamedTuple):
    content: Records | Element
    notes: list[Problem]
    header: str = ""  # the first line of an .xer that goes back


def read_again(program: Program, text: str, project: str, language: str) -> Imported:
    if program == "p6":
        return read_xer(text, "", project, Remarks(), language)
    return read_mspdi(text, "", Remarks(), language)


def _written(out: Outgoing, program: Program, keys: Keys, has_ids: bool = True) -> Records | Element:
    return tables_of(out, keys) if program == "p6" else project_element(out, keys, has_ids)


def sent_anew(out: Outgoing, program: Program) -> Sent:
    return Sent(_written(out, program, Keys()), out.substitutions)


def _keeps_dates(content: Records | Element, origin: Origin, schedule: Schedule, keys: Mapping[str, str]) -> bool:
    text = mspdi_bytes(content).decode() if isinstance(content, Element) else write_tables(content, datetime.now())
    try:
        back = read_again(origin.program, text, origin.project, origin.language)
        theirs = solve(back.plan)
    except PlanError:
        return False
    assert back.origin
    names = {key: str(name[1]) for name, key in back.origin.known.items() if name[0] == "task"}
    pairs = ((each, theirs[names[keys[each.id]]]) for each in schedule.activities if keys[each.id] in names)
    return not any(
        schedule.working_minutes(ours.id, ours.early_finish, other.early_finish)
        for ours, other in pairs
        if ours.early_finish and other.early_finish
    )


def sent_back(out: Outgoing, plan: Plan, schedule: Schedule, source: Imported) -> Sent:
    """The result is read and scheduled again. If the edits alone do not give the plan's dates, more is rewritten."""
    origin, feasible = source.origin, feasible_plan(source.plan)
    assert origin
    program, is_p6 = origin.program, origin.program == "p6"
    unedited = restate(feasible, schedule_of(feasible), program, out.now)
    fresh: Callable[[], Records | Element] = (
        Tables(origin.text, "").everything if is_p6 else lambda: parsed(origin.text, "")
    )
    content = fresh()
    if isinstance(content, Element):
        used = [each.text or "" for each in content.iter("UID")]
    else:
        used = [
            text
            for records in content.values()
            for each in records
            for name, text in each.items()
            if name.endswith("_id")
        ]
    keys, has_ids = Keys(origin, used), ("id field",) in origin.known
    before = _written(unedited, program, keys, has_ids)
    keys.rename(matched(source.plan, plan))
    now = _written(out, program, keys, has_ids)
    header = origin.text.lstrip().partition("\n")[0].strip() * is_p6
    task_keys = {each.id: keys("task", each.id) for each in schedule.activities}
    for restates in (False, True):
        if isinstance(content, Element):
            assert isinstance(before, Element) and isinstance(now, Element)
            project_merge.merge(content, before, now, restates)
        else:
            assert isinstance(before, dict) and isinstance(now, dict)
            content = p6_merge.merged(content, before, now, restates)
        if restates:
            break
        if _keeps_dates(content, origin, schedule, task_keys):
            said_before = {(each.key, repr(each.values)) for each in unedited.substitutions}
            return Sent(
                content,
                [each for each in out.substitutions if (each.key, repr(each.values)) not in said_before],
                header,
            )
        content = fresh()
    return Sent(content, [Problem("export_restated", severity="note"), *out.substitutions], header)
