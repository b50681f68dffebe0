"""The Quantity, Unit, Output per day, Location and Crew columns of Activities.

Any of them may be a column of the planner's own that holds anything. So a cell that does not fit is
taken as blank. It is a fault only where a date depends on it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from pn_excel.cells.text import as_text, is_nothing, name_key
from pn_excel.plan import Activity, Heading, Problem, Source
from pn_excel.plan.quantities import days_for_quantity
from pn_excel.sheets.layout import PRODUCTION_KEYS
from pn_excel.sheets.reading.crew_names import crews_named
from pn_excel.sheets.reading.entries import Entry
from pn_excel.sheets.reading.later_columns import later_rows, warning_about_cells
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.settings import Settings


class ProductionReader:
    """A reader of these five columns, one row at a time."""

    def __init__(self, activity_rows: Rows, settings: Settings) -> None:
        self._rows = later_rows(activity_rows, PRODUCTION_KEYS, problems=[])
        # The same cells, for where a fault stops Recompute.
        self._strict_rows = later_rows(activity_rows, PRODUCTION_KEYS, activity_rows.problems)
        self._round_up = bool(settings.values.get("round_durations_up"))
        self._all_columns = activity_rows.columns | self._rows.columns
        self._uses_crews = "crews" in settings.values
        self._crews_by_folded: dict[str, str] = {}
        self._unusable_quantity_rows: list[int] = []
        readers: dict[str, Callable[[int], object]] = {
            "quantity": self._quantity,
            "unit": self._unit,
            "output_per_day": self._output_per_day,
            "location": self._location,
            "crew": self._crew,
        }
        # The template has all five columns, and most plans leave them empty.
        filled_keys = [key for key in readers if any(cell != "" for cell in self._rows.column(key))]
        self._readers = {key: readers[key] for key in filled_keys}

    def fields(self, row: int) -> dict[str, Any]:
        """Read one row's cells, as keyword arguments for Activity."""
        return {key: read_field(row) for key, read_field in self._readers.items()}

    def gives_duration(self, row: int) -> bool:
        """Whether a row has both a quantity and an output, be they readable or not."""
        cells = (self._rows.cell(row, "quantity"), self._rows.cell(row, "output_per_day"))
        return not any(map(is_nothing, cells))

    def duration(self, row: int) -> float | None:
        """The working days that a row's quantity takes, or None after reporting why not."""
        rows = self._strict_rows
        quantity = rows.number(row, "quantity")
        output_per_day = rows.number(row, "output_per_day")
        if quantity is None or output_per_day is None:
            return None
        if quantity < 0:
            rows.report(row, "quantity", "negative_quantity", text=quantity)
            return None
        if output_per_day <= 0:
            rows.report(row, "output_per_day", "no_output", text=output_per_day)
            return None
        return days_for_quantity(quantity, output_per_day, self._round_up)

    def source(self, row: int) -> Source:
        """Say where a row is, with these columns among those that a problem can point to."""
        return Source(self._rows.grid.name, row + 1, self._all_columns)

    def with_quantity(self, heading: Heading, row: int) -> Heading:
        """Give a heading the quantity and the unit on its row."""
        return replace(heading, quantity=self._quantity(row), unit=self._unit(row))

    def problems_of_headings(self, headings: Sequence[Entry]) -> list[Problem]:
        """Point out the headings whose rows look like those of work."""
        rows = self._rows
        problems = []
        for heading in headings:
            if heading.id and heading.days is None and self.gives_duration(heading.row):
                place = rows.source(heading.row).place("output_per_day")
                values = {"heading": heading.name}
                problems.append(Problem("quantity_on_heading", place, values, "note"))
        with_crew = [
            entry.row for entry in headings if not is_nothing(rows.cell(entry.row, "crew"))
        ]
        if with_crew and self._uses_crews:
            key = "value_on_heading_unused"
            problems.append(warning_about_cells(rows, "crew", with_crew, key, title="Crew"))
        return problems

    def crew_warnings(self, activities: Sequence[Activity]) -> list[Problem]:
        """One warning for the cells that seem to name several crews, if the crews move dates."""
        if not self._uses_crews:
            return []
        plural = {name for name in self._crews_by_folded.values() if len(crews_named(name)) > 1}
        rows = [work.source.row - 1 for work in activities if work.source and work.crew in plural]
        if not rows:
            return []
        return [warning_about_cells(self._rows, "crew", rows, "several_crews_in_cell")]

    def quantity_warnings(self) -> list[Problem]:
        """One warning for the quantities read so far that are not numbers, if there are any."""
        rows = sorted(self._unusable_quantity_rows)
        if not rows:
            return []
        return [warning_about_cells(self._rows, "quantity", rows, "quantity_unused")]

    def _quantity(self, row: int) -> float | None:
        quantity = self._rows.number(row, "quantity")
        if quantity is not None and quantity >= 0:
            return quantity
        if not is_nothing(self._rows.cell(row, "quantity")):
            self._unusable_quantity_rows.append(row)
        return None

    def _output_per_day(self, row: int) -> float | None:
        output_per_day = self._rows.number(row, "output_per_day")
        if output_per_day is not None and output_per_day > 0:
            return output_per_day
        return None

    def _unit(self, row: int) -> str:
        return self._rows.value(row, "unit", as_text) or ""

    def _location(self, row: int) -> str:
        return self._rows.value(row, "location", as_text) or ""

    def _crew(self, row: int) -> str:
        """Read a crew's name. Of names that differ only in case or spacing, the first is taken."""
        rows = self._strict_rows if self._uses_crews else self._rows
        name = rows.value(row, "crew", as_text)
        if not name:
            return ""
        return self._crews_by_folded.setdefault(_compared_form(name), name)


def _compared_form(name: str) -> str:
    """Reduce a name to what is compared. Inner punctuation counts: gang 1-11 is not gang 11-1."""
    return name_key(name).rstrip(".。")
