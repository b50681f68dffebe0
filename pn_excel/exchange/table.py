"""A table that another program exported, as .csv or .xlsx."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice

from pn_excel.exchange.imported import Imported, Remarks, Stored
from pn_excel.plan import Activity, Calendar, PlanError, limits
from pn_excel.plan.dates import earliest, latest
from pn_excel.sheets.grid import Cell, Cells, Grid
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.markers import Markers
from pn_excel.sheets.reading.table import find_header
from pn_excel.sheets.reading.workbook import read_inputs

_SEPARATORS = ",;\t|"


class CsvCells:
    """A separated text file as a workbook of one sheet, named after the file."""

    uses_1904 = False
    language = None

    def __init__(self, text: str, name: str) -> None:
        text, self._name = re.sub(r'^"?sep=.?"?\r?\n', "", text.rstrip("\x1a")), name
        self.markers = Markers([name])
        if max(text.count("\n"), text.count("\r")) > 3 * limits.ACTIVITIES:
            raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
        try:
            # The right separator is the one under which most headers are recognised.
            separator = max(
                _SEPARATORS, key=lambda each: len(find_header(self._grid(text[:50_000], each), ACTIVITIES).columns)
            )
            self._whole = self._grid(text, separator)
        except csv.Error:
            raise PlanError.of("import_foreign", file=name) from None
        self._check_shape(text, separator)

    def _grid(self, text: str, separator: str) -> Grid:
        rows = list(self._rows(text, separator))
        width = min(300, max(map(len, rows), default=0))
        cells: list[list[Cell]] = [[*row[:width], *[""] * (width - len(row))] for row in rows]
        return Grid(self._name, cells)

    @staticmethod
    def _rows(text: str, separator: str) -> Iterator[list[str]]:
        # Spaces after a separator may show an outline, unless the headers have them too.
        is_spaced = re.search(rf"(?im)^[^\d\n]*{re.escape(separator)} +\"?(duration|name)", text[:50_000]) is not None
        return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=is_spaced)

    def _check_shape(self, text: str, separator: str) -> None:
        """Values beyond the last header mean that a separator stands unquoted in a value, and shifts the rest."""
        header = find_header(self._whole, ACTIVITIES)
        if not header.columns:
            return
        width = len(next(islice(self._rows(text, separator), header.row, None)))
        for number, row in enumerate(self._whole.rows[header.row + 1 :], header.row + 2):
            if any(str(cell).strip() for cell in row[width:]):
                raise PlanError.of("import_ragged", file=self._name, row=number, separator=separator)
            if any(str(cell).count("\n") > 1 and str(cell).count(separator) >= 2 * (width - 1) for cell in row):
                raise PlanError.of("import_open_quote", file=self._name, row=number)

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        if any(len(self._whole.rows) > limit for limit in most_rows.values()):
            raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
        return [self._whole for _ in most_rows]


def _bare(when: date | None) -> date | None:
    return when and date.fromordinal(when.toordinal())


def read_table(cells: Cells, remarks: Remarks) -> Imported:
    """An export has no settings or calendars, so they are inferred where the activities need them."""
    inputs = read_inputs(cells, is_export=True)
    plan, known = inputs.plan, {calendar.name for calendar in inputs.plan.calendars or [Calendar()]}

    def usable(activity: Activity) -> Activity:
        dated = tuple(
            each for each in activity.constraints if each.when is not None or each.type == "as late as possible"
        )
        if dated != activity.constraints:
            remarks.add("import_constraint_dropped", activity.id)
        if activity.calendar and activity.calendar not in known:
            remarks.add("import_calendar_missing", activity.calendar)
        return replace(activity, constraints=dated, calendar=activity.calendar if activity.calendar in known else "")

    activities = [usable(each) for each in plan.activities]
    actuals = [when for each in activities for when in (each.actual_start, each.actual_finish)]
    limited = [each.when for activity in activities for each in activity.constraints if isinstance(each.when, date)]
    start = plan.start or _bare(
        earliest([*(first for first, _ in inputs.planned.values()), *actuals]) or earliest(limited)
    )
    data_date = plan.data_date or _bare(latest(actuals))
    if start != plan.start:
        remarks.add("import_start_assumed", str(start))
    if data_date != plan.data_date:
        remarks.add("import_data_date_assumed")
    started = {each.id for each in activities if each.actual_start}
    stored = {
        name: Stored(None if name in started else _bare(first), _bare(last))
        for name, (first, last) in inputs.planned.items()
    }
    plan = replace(plan, activities=activities, start=start, data_date=data_date)
    return Imported(plan, stored, [*inputs.problems, *remarks.problems()])
