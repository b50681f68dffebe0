"""The settings, calendars, holidays and baseline of a workbook that has sheets like ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from pn_excel.plan import Calendar, Problem
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.layout import CALENDARS, HOLIDAYS, SETTINGS
from pn_excel.sheets.reading.baseline import StoredBaseline, read_stored_baseline
from pn_excel.sheets.reading.finder import SheetFinder
from pn_excel.sheets.reading.settings import Settings, read_settings


@dataclass(frozen=True)
class OtherSheets:
    """What the sheets beside the table say."""

    settings: Settings
    calendars: Sequence[Calendar]  # with only Holidays, the standard one with those days off
    has_calendars: bool  # whether a Calendars sheet gave them
    baseline: StoredBaseline
    uses: Mapping[str, str]  # by the title of each sheet that was read: a key of SHEET_USES
    problems: Sequence[Problem]


class _Loaded:
    """A book of sheets that have been read already."""

    language = None

    def __init__(self, book: Cells, grids: Sequence[Grid]) -> None:
        self._grids = {grid.name: grid for grid in grids}
        self.markers = book.markers
        self.uses_1904 = book.uses_1904

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Give the sheets with these titles. Any that is not among them is empty."""
        return [self._grids.get(title) or Grid(title, []) for title in most_rows]


def read_other_sheets(book: Cells, grids: Sequence[Grid]) -> OtherSheets:
    """Read those of `grids` that are like ours.

    A sheet with errors is passed over, since it may only share its name with one of ours.
    """
    problems: list[Problem] = []
    finder = SheetFinder(_Loaded(book, grids), problems)
    kinds = {"settings": SETTINGS, "calendars": CALENDARS, "holidays": HOLIDAYS}
    found = {use: rows for use, kind in kinds.items() if (rows := finder.optional(kind))}

    def is_sound(use: str) -> bool:
        return use not in found or not _has_errors(found[use].grid, problems)

    settings = read_settings(found["settings"]) if "settings" in found else Settings()
    if not is_sound("settings"):
        settings = Settings()
    start = settings.values.get("start")
    calendars = finder.calendars(start if isinstance(start, date) else None)
    if not is_sound("calendars") or not is_sound("holidays"):
        calendars = []
    uses = {rows.grid.name: use for use, rows in found.items() if is_sound(use)}

    titles = {rows.grid.name for rows in found.values()}
    reported = [problem for problem in problems if problem.place.sheet in titles]
    baseline = read_stored_baseline(book, reported)
    warnings = [replace(problem, severity="warning") for problem in reported]
    has_calendars = "calendars" in found and bool(calendars)
    return OtherSheets(settings, calendars, has_calendars, baseline, uses, warnings)


def _has_errors(grid: Grid, problems: Sequence[Problem]) -> bool:
    return any(
        problem.severity == "error" and problem.place.sheet == grid.name for problem in problems
    )
