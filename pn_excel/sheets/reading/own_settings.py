"""Tell a planner's own row of Settings, called Prepared by or Logo, from ours, which is printed.

Workbooks before format 4 had no such settings, so a row with one of their names is the planner's,
and must not begin to go out to a client. Writing results raises the format version. The row's name
then goes into a defined name, so that it stays the planner's. Ours may be added under another of
its spellings.
"""

from pn_excel.cells.text import as_text, folded
from pn_excel.sheets.layout import SETTING_ROWS, Column
from pn_excel.sheets.markers import Markers
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.rows import Rows

FIRST_FORMAT_WITH_TITLE_BLOCK = 4
_PRINTED = [setting for setting in SETTING_ROWS if setting.key in ("prepared_by", "logo")]


def own_setting_names(rows: Rows, markers: Markers) -> list[str]:
    """List the folded names on Settings that are the planner's, though we spell a setting so."""
    if markers.format_version >= FIRST_FORMAT_WITH_TITLE_BLOCK:
        return markers.own_setting_names
    names = {folded(as_text(rows.cell(row, "setting"))) for row in range(len(rows.grid.rows))}
    ours = [name for setting in _PRINTED for name in spellings(setting.title, setting.synonyms)]
    return [name for name in ours if name in names]


def other_name(setting: Column, taken: str) -> str:
    """Choose a name under which a setting counts, where the planner has `taken` for their own."""
    synonym = setting.synonyms.capitalize()
    return setting.title if folded(taken) == folded(synonym) else synonym
