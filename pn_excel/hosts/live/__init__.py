"""The host for a book that is open in Excel, which it reaches through `hosts/excel.py`.

host.py        `LiveHost`, the way in
book.py        the book's sheets and defined names, and requests about them
page_writer.py writes our sheets by copying them from a scratch workbook
renewal.py     spares it that where a sheet is untouched, by the `imprint.py` of the last click
patch.py       works out how to change such a sheet in place
sheet_set_up.py  sets frozen panes and printing
cells.py       reads a sheet
edits.py       applies edits and undoes them, with `operations.py` and `references.py`
survey.py      finds room for our columns beside the inputs
overlay.py     puts them there, with the styles of `looks.py` and the words of `painting.py`
"""

from pn_excel.hosts.live.host import LiveHost

__all__ = ["LiveHost"]
