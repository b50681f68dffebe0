"""Keep a planner's own Quantity and Unit columns from the client.

Before format 4 such columns were the planner's own, and went out only if `Client columns` named
them. Writing results raises the format version. Their keys then go into a defined name, so that
they stay private.
"""

from pn_excel.sheets.markers import PREFIX, DefinedName, Markers
from pn_excel.sheets.options import titles_in
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.own_columns import is_same_title
from pn_excel.sheets.reading.rows import Rows

FIRST_FORMAT_WITH_QUANTITIES = 4
QUANTITY_KEYS = ("quantity", "unit")
_NAME = f"{PREFIX}private_columns"


def private_columns_names(activity_rows: Rows | None, markers: Markers) -> list[DefinedName]:
    """The name, if any, that an older workbook needs. With no table to read, both are private."""
    keys = QUANTITY_KEYS if activity_rows is None else _private_titles(activity_rows, markers)
    if not keys:
        return []
    return [DefinedName(_NAME, '"' + "|".join(keys) + '"')]


def withheld_titles(activity_rows: Rows, markers: Markers, client_columns: str) -> dict[str, str]:
    """The titles of the private columns that the setting does not release, by their keys."""
    released = titles_in(client_columns)
    return {
        key: title
        for key, title in _private_titles(activity_rows, markers).items()
        if not any(is_same_title(title, listed) for listed in released)
    }


def _private_titles(activity_rows: Rows, markers: Markers) -> dict[str, str]:
    """The titles of those of the two columns that an older format had filled, by their keys."""
    columns = later_rows(activity_rows, QUANTITY_KEYS, problems=[]).columns
    header, *body = activity_rows.grid.rows[activity_rows.header.row :]
    if markers.format_version >= FIRST_FORMAT_WITH_QUANTITIES:
        keys = markers.constant(_NAME, None).split("|")
    else:
        keys = [key for key, column in columns.items() if any(row[column] != "" for row in body)]
    return {key: str(header[columns[key]]).strip() for key in keys if key in columns}
