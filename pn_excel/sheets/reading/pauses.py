"""The Pauses column of Activities, which says where the work stops and for how long.

    3d after day 2              2日目の後に3日
    4h after 1.5d               1.5日の後に4時間
    1w after day 2, 2d after day 6

A workbook may use a column of this name for its own ends. So only these forms move a date, a bare
number never does, and nothing here is an error. In an older workbook not even they do: see
`own_pauses.py`.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from pn_excel.cells.text import Unreadable, as_text, is_nothing, plain, split_list
from pn_excel.plan import Activity, Length, Place, Problem, Span, as_span, column_letters
from pn_excel.plan.model import Pause
from pn_excel.sheets.reading.activities import ActivityTable
from pn_excel.sheets.reading.later_columns import (
    find_later_column,
    later_rows,
    warning_about_cells,
)
from pn_excel.sheets.reading.own_pauses import title_for_our_pauses
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.work_parts import japanese_length, length_text, working_length

_KEY = "pauses"
_LONGEST_ITEM = 80  # characters, which also keeps the patterns quick
_FORMS = (
    re.compile(r"(?P<length>.+?) after day ?(?P<after>\d+)"),
    re.compile(r"(?P<length>.+?) after (?:the )?(?:first )?(?P<after>.+?)(?: of work)?"),
    re.compile(r"(?P<after>\d+)日目の?後に? ?(?P<length>.+)"),
    re.compile(r"(?P<after>.+?)の?後に? ?(?P<length>.+)"),
)
# A comma between two digits is a decimal comma, unless it ends "day 2".
_SEPARATOR = re.compile(r"[;、]| and |(?<!\d),|,(?!\d)")
_AFTER_DAY_NUMBER = re.compile(r"(day ?\d+),")
_PAUSE_WORD = re.compile(r"\d.*(?:after|後)")


def with_pauses(table: ActivityTable, activity_rows: Rows) -> list[Activity]:
    """Give each activity its pauses, and warn of the cells that are not used."""
    rows = later_rows(activity_rows, [_KEY], activity_rows.problems)
    if not rows.columns:
        activity_rows.problems += _warnings_about_own_column(activity_rows)
        return table.activities
    activities = []
    unreadable_rows = []
    rows_without_work = _heading_rows_with_pauses(table, rows)
    for activity in table.activities:
        if activity.source and _is_filled(rows, activity.source.row - 1):
            row = activity.source.row - 1
            pauses = pauses_of(as_text(rows.cell(row, _KEY)))
            if not pauses:
                unreadable_rows.append(row)
            elif not can_pause(activity):
                rows_without_work.append(row)
            else:
                activity = replace(activity, pauses=pauses)
        activities.append(activity)

    if unreadable_rows and _is_meant_for_us(activity_rows, rows):
        rows.problems.append(warning_about_cells(rows, _KEY, unreadable_rows, "pause_unreadable"))
    if rows_without_work:
        indexes = sorted(rows_without_work)
        rows.problems.append(warning_about_cells(rows, _KEY, indexes, "pause_without_work"))
    return activities


def _warnings_about_own_column(rows: Rows) -> list[Problem]:
    """Say how to make an older workbook's own column count, if some cell reads as a pause."""
    indexes = rows.indexes_by_title()
    body = rows.grid.rows[rows.header.row + 1 :]
    for title in rows.own_titles:
        index = indexes.get(title)
        if index is not None and any(pauses_of(as_text(row[index])) for row in body):
            place = Place(rows.grid.name, f"{column_letters(index)}{rows.header.row + 1}")
            values = {"title": title_for_our_pauses(rows)}
            return [Problem("pauses_are_own", place, values, "warning")]
    return []


def can_pause(activity: Activity) -> bool:
    """Whether an activity is work with a duration of its own."""
    return activity.type == "task" and bool(as_span(activity.duration).amount)


def _heading_rows_with_pauses(table: ActivityTable, rows: Rows) -> list[int]:
    heading_rows = [heading.source.row - 1 for heading in table.headings if heading.source]
    return [row for row in heading_rows if pauses_of(as_text(rows.cell(row, _KEY)))]


def _is_filled(rows: Rows, row: int) -> bool:
    cell = rows.cell(row, _KEY)
    return not is_nothing(cell) and cell != 0


def _is_meant_for_us(activity_rows: Rows, rows: Rows) -> bool:
    """Whether the column stands where a template has it, or has text in our manner."""
    priority = find_later_column(activity_rows, "priority")
    last_date = activity_rows.columns.get("second_constraint_date")
    if rows.columns[_KEY] - 1 in (priority, last_date):
        return True
    texts = [as_text(cell)[:_LONGEST_ITEM].casefold() for cell in rows.column(_KEY)]
    return any(_PAUSE_WORD.search(text) for text in texts)


def pauses_of(text: str) -> tuple[Pause, ...]:
    """Read a list of pauses. If any of it cannot be read, there are none."""
    text = " ".join(plain(text.replace("\n", ";")).casefold().split())
    text = _AFTER_DAY_NUMBER.sub(r"\1;", text)
    try:
        return tuple(_pause_of(item) for item in split_list(_SEPARATOR, text))
    except Unreadable:
        return ()


def _pause_of(text: str) -> Pause:
    for form in _FORMS:
        match = form.fullmatch(text) if len(text) <= _LONGEST_ITEM else None
        if match is None:
            continue
        pause = Pause(working_length(match["after"]), working_length(match["length"]))
        if as_span(pause.length).amount:
            return pause
    raise Unreadable("not_a_length", text=text)


def pauses_text(pauses: Sequence[Pause], language: str) -> str:
    """Write pauses so that `pauses_of` reads them back, in the language with this code."""
    if language == "ja":
        return "、".join(map(_in_japanese, pauses))
    return ", ".join(map(_in_english, pauses))


def _in_english(pause: Pause) -> str:
    if _is_day_number(pause.after):
        return f"{length_text(pause.length)} after day {pause.after:.0f}"
    return f"{length_text(pause.length)} after {length_text(pause.after)}"


def _in_japanese(pause: Pause) -> str:
    if _is_day_number(pause.after):
        return f"{pause.after:.0f}日目の後に{japanese_length(pause.length)}"
    return f"{japanese_length(pause.after)}の後に{japanese_length(pause.length)}"


def _is_day_number(length: Length) -> bool:
    return not isinstance(length, Span) and length >= 1 and length % 1 == 0
