"""The text that a cell would show, for the few of Excel's number formats that we use."""

import re
from datetime import date

from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import format_number
from pn_excel.sheets.page import Value

_DECIMALS = {"0": 0, "0.0": 1, "0.00": 2}
# A number with a fixed count of decimals: #,##0 or #,##0.00
_GROUPED = re.compile(r"#,##0(?:\.(?P<decimals>0+))?")


def formatted(value: Value, number_format: str) -> str:
    """Write a value as a cell of that format would show it."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, date):
        return date_text(value, number_format)
    return _formatted_number(value, number_format)


def _formatted_number(value: float, number_format: str) -> str:
    hides_zero = number_format.endswith(";;")
    if hides_zero and not value:
        return ""
    if number_format.endswith(".0%"):
        return f"{value:.1%}"
    if number_format in ('0.0"%"', '0.0"*"'):
        return f"{value:.1f}{number_format[-2]}"
    if number_format == "+0.0;-0.0;0.0":
        return f"{value:+.1f}" if value else "0.0"
    if grouped := _GROUPED.fullmatch(number_format):
        return f"{value:,.{len(grouped['decimals'] or '')}f}"
    if number_format.endswith("0%"):
        return f"{value:.0%}"
    if number_format in _DECIMALS:
        return f"{value:.{_DECIMALS[number_format]}f}"
    sign = "+" if number_format.startswith("+") and value > 0 else ""
    quoted_suffix = "".join(re.findall('"(.*?)"', number_format))
    return sign + format_number(value) + quoted_suffix
