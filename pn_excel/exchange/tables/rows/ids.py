"""An ID of its own for each row, taken from whichever column of the table can give one."""

from collections.abc import Sequence
from itertools import count

from pn_excel.exchange.imported import Remarks, unique_name
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.values import is_code
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.row import Row

_LONGEST_CODE = 12  # characters


def with_ids(reading: Reading, rows: Sequence[Row], remarks: Remarks) -> list[Row]:
    """Give each row an ID of its own: the table's as far as it has any, and else a number."""
    codes = _codes_for_ids(reading)
    if codes is None:
        remarks.add("import_ids_given")
    elif reading.key and reading.key.column is None:
        remarks.add("import_ids_by_row")
    wanted = [codes[row.place] if codes else "" for row in rows]
    reserved = set(wanted)
    numbers = (str(number) for number in count(1) if str(number) not in reserved)
    taken: set[str] = set()
    identified = []
    for row, code in zip(rows, wanted, strict=True):
        row_id = unique_name(code or next(numbers), taken)
        if code and row_id != code and row.is_timed:
            remarks.add("import_ids_doubled", row_id, "warning")
        identified.append(row if row_id == row.id else row._replace(id=row_id))
    return identified


def _codes_for_ids(reading: Reading) -> Sequence[str] | None:
    """Give the table's IDs by place, whatever it calls them."""
    roles = reading.roles
    if column := roles.column("id"):
        return column.codes
    if reading.key and roles.role_of(reading.key.column) != "name":
        return reading.key.names
    for column in roles.columns("wbs", "unique_id", "name"):
        role = roles.role_of(column)
        if role == "wbs" and column.distinct_share > 0.8:
            return column.codes
        if column.distinct_share == 1 and (role == "unique_id" or _are_codes(column)):
            return column.codes
    tails, heads = roles.column("from_node"), roles.column("to_node")
    if tails and heads:
        return ["-".join(pair) for pair in zip(tails.codes, heads.codes, strict=True)]
    return None


def _are_codes(names: Column) -> bool:
    """Whether names are A, B, C and so on, perhaps between a short "start" and "end"."""
    if names.share(is_code) < 0.7:
        return False
    return all(len(code) <= _LONGEST_CODE and " " not in code for code in names.codes)
