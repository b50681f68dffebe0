"""The Settings sheet, which has a name and a value on each row."""

from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.cells.header import LONGEST_TITLE, ROWS_SEARCHED_FOR_HEADER, Header
from pn_excel.cells.numbers import WORKING_DAYS
from pn_excel.cells.text import Unreadable, as_text, folded, is_nothing, plain
from pn_excel.plan import Place
from pn_excel.plan.problem import Severity
from pn_excel.sheets.date_styles import date_pattern
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.layout import SETTING_ROWS, SETTINGS, YES_NO, Column
from pn_excel.sheets.reading.choices import choice_of, spellings
from pn_excel.sheets.reading.header import find_header, is_complete
from pn_excel.sheets.reading.own_settings import other_name
from pn_excel.sheets.reading.rows import Rows

_LEAST_LIKENESS = 0.88  # of a misspelt name to the right one, by difflib's measure
_WORDS_OF_CREW_RULES = ("wait", "never", "least", "may", "continu", "yes", "待", "連続", "はい")
_INDEX_KEYS = ("cpli_limit", "bei_limit")
# Older workbooks may have rows of the planner's own with these names, even twice or on a sheet of
# notes. So they never stop Recompute, and do not show where the settings are.
_DISPLAY_KEYS = (
    "colour_by",
    "sort_by",
    "bars_beside",
    "crews",
    "date_format",
    "prepared_by",
    "logo",
)
_HIGHEST_INDEX = 2  # a higher one is a percentage: 95 for 0.95


@dataclass
class Settings:
    """What the sheet says, by the keys of `SETTING_ROWS`. An empty setting has only a place."""

    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    # Where another setting's name and value would go. None if there is no such sheet.
    next_free: tuple[Place, Place] | None = None


class _SettingRow(NamedTuple):
    """A setting, and the row that it is on."""

    setting: Column
    row: int


def settings_header(grid: Grid) -> Header | None:
    """Find the sheet's header. Known names with their values beside them need none."""
    header = find_header(grid, SETTINGS)
    if is_complete(header, SETTINGS):
        return header
    for cells in grid.rows[:ROWS_SEARCHED_FOR_HEADER]:
        for column, cell in enumerate(cells[:-1]):
            setting = _setting_named(cell)
            if setting and setting.key not in _DISPLAY_KEYS:
                first = next(row for row, at in enumerate(grid.rows) if _setting_named(at[column]))
                columns = {"setting": column, "value": column + 1}
                return Header(first - 1, columns, units={"value": WORKING_DAYS})
    return None


def _setting_named(cell: Cell) -> Column | None:
    if not isinstance(cell, str):
        return None
    return _settings_by_spelling().get(folded(cell[:LONGEST_TITLE]))


def read_settings(rows: Rows, own_names: Collection[str] = ()) -> Settings:
    """Read every setting that the sheet has, and report the names that are not ours.

    Rows with one of the folded `own_names` are the planner's. See `own_settings.py`.
    """
    setting_rows = _find_setting_rows(rows, own_names)
    start = setting_rows.get("start")
    dated = start is not None and not is_nothing(rows.cell(start.row, "value"))

    _warn_of_settings_above(rows)

    settings = Settings()
    for key, (setting, row) in setting_rows.items():
        settings.places[key] = rows.source(row).place("value")
        value = _read_value(rows, row, setting, dated)
        if value is not None:
            settings.values[key] = value
    free_row = rows.source(len(rows.grid.rows))
    settings.next_free = (free_row.place("setting"), free_row.place("value"))
    return settings


def is_setting_name(text: str) -> bool:
    """Whether a text names one of our settings, in any of its spellings."""
    return folded(text[:LONGEST_TITLE]) in _settings_by_spelling()


@cache
def _settings_by_spelling() -> dict[str, Column]:
    """Index every spelling of every setting. One that two share goes to the earlier."""
    by_spelling: dict[str, Column] = {}
    for setting in SETTING_ROWS:
        for spelling in spellings(setting.title, setting.synonyms):
            by_spelling.setdefault(spelling, setting)
    return by_spelling


def _find_setting_rows(rows: Rows, own_names: Collection[str]) -> dict[str, _SettingRow]:
    """Find the row of each setting, by key. One may come again only with the same value."""
    setting_rows: dict[str, _SettingRow] = {}
    for row in range(rows.header.row + 1, len(rows.grid.rows)):
        title = rows.text(row, "setting")
        cell = rows.cell(row, "value")
        setting = _settings_by_spelling().get(folded(title))
        if setting is None:
            if title and not is_nothing(cell):
                _report_unknown(rows, row, title)
            continue
        if folded(title) in own_names:
            other = other_name(setting, title)
            rows.report(row, "setting", "own_setting", "note", text=title, other=other)
            continue
        earlier = setting_rows.get(setting.key)
        if earlier and setting.key in _DISPLAY_KEYS and is_nothing(rows.cell(earlier.row, "value")):
            earlier = None
        if setting.is_later and not _fits(cell, setting):
            _report_ignored(rows, row, setting)
        elif earlier and cell != rows.cell(earlier.row, "value"):
            first = str(rows.source(earlier.row).place("value"))
            severity: Severity = "warning" if setting.key in _DISPLAY_KEYS else "error"
            rows.report(
                row, "setting", "doubled_setting", severity, title=setting.title, first=first
            )
        else:
            setting_rows[setting.key] = _SettingRow(setting, row)
    return setting_rows


def _warn_of_settings_above(rows: Rows) -> None:
    """Warn of the last setting with a value that lies above the header, where none is read."""
    for row in reversed(range(rows.header.row)):
        is_setting = is_setting_name(as_text(rows.cell(row, "setting")))
        if is_setting and not is_nothing(rows.cell(row, "value")):
            rows.report(row, "setting", "rows_above_header", "warning")
            return


def _fits(cell: Cell, setting: Column) -> bool:
    """Whether the cell is empty, or is one of the setting's choices if it has any."""
    if is_nothing(cell) or not setting.choices:
        return True
    if setting.key == "date_format":  # which may also be a pattern that is not in the list
        return date_pattern(as_text(cell)) is not None
    try:
        choice_of(cell, setting.choices)
    except Unreadable:
        return False
    return True


def _is_about_own_crews(setting: Column, cell: Cell) -> bool:
    """Whether a row such as "Crews: 3" is the planner's own, and no slip for one of our choices."""
    if setting.key != "crews":
        return False
    text = folded(as_text(cell)[:LONGEST_TITLE])
    return not any(word in text for word in _WORDS_OF_CREW_RULES)


def _severity_for(setting: Column) -> Severity:
    """Say how grave a fault is. A later setting may be something of the planner's own."""
    if setting.is_later:
        return "warning"
    return "error"


def _report_ignored(rows: Rows, row: int, setting: Column) -> None:
    rows.report(
        row,
        "value",
        "not_a_date_format" if setting.key == "date_format" else "setting_ignored",
        "note" if _is_about_own_crews(setting, rows.cell(row, "value")) else "warning",
        text=as_text(rows.cell(row, "value")),
        title=setting.title,
        choices=setting.choices,
    )


def _report_unknown(rows: Rows, row: int, title: str) -> None:
    """Report a name that is not ours. Ignoring a near miss would give wrong dates."""
    known = _settings_by_spelling()
    near_spellings = get_close_matches(folded(title[:LONGEST_TITLE]), known, 1, _LEAST_LIKENESS)
    meant = known[near_spellings[0]] if near_spellings else None
    if meant is None or _is_about_own_crews(meant, rows.cell(row, "value")):
        rows.report(row, "setting", "unknown_setting", "note", text=title)
        return
    severity = _severity_for(meant)
    rows.report(row, "setting", "misspelt_setting", severity, text=title, title=meant.title)


def _read_value(rows: Rows, row: int, setting: Column, dated: bool) -> object:
    """Read a setting's value as its declaration says, or give None if it has none."""
    if setting.key == "logo":  # which is a picture, and is looked for only when a PDF is made
        return None
    if setting.key == "date_format":
        return date_pattern(as_text(rows.cell(row, "value")))
    if setting.choices == YES_NO:
        return rows.flag(row, "value")
    if setting.choices:
        return rows.choice(row, "value", setting.choices)
    if setting.key == "deadline":
        return rows.when(row, "value", dated)
    if setting.kind == "date":
        return rows.date(row, "value")
    if setting.kind == "number":
        return _read_number(rows, row, setting)
    return _read_text(rows, row, setting)


def _read_number(rows: Rows, row: int, setting: Column) -> float | None:
    number = rows.number(row, "value")
    if number is not None and setting.key in _INDEX_KEYS and number > _HIGHEST_INDEX:
        return number / 100
    return number


def _read_text(rows: Rows, row: int, setting: Column) -> str | None:
    if setting.key == "default_range":  # where "none" is an answer
        return as_text(rows.cell(row, "value")) or None
    text = rows.value(row, "value", as_text, _severity_for(setting))
    if text and setting.key == "calendar":
        return plain(text)
    return text
