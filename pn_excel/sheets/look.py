"""Colours, cell styles, and estimates of the room that a text needs.

The bar colours differ in lightness, so that they survive greyscale and colour blindness.
"""

from unicodedata import east_asian_width

from pn_excel.sheets.page import Border, Style

NAVY = "1F3A5F"
MUTED = "616E7C"
WHITE = "FFFFFF"
PALE = "EEF2F7"
CRITICAL = "A4161A"
WORK = "4F93CE"
PAUSE = "F5B841"
FLOAT = "CFE0F1"
DONE = "16283F"
HEADING_BAR = "6B7480"
EFFORT = "9BBF9F"
BASELINE = "9061C2"
DAY_OFF = "F3F4F6"
GOOD = "1E6B3A"

LINE: Border = ("thin", "D9DEE5")
BAR_GAP: Border = ("thick", WHITE)  # keeps one bar off the next

# Left to itself, a title that begins in Arabic would run off the left of the sheet.
TITLE = Style(size=16, bold=True, colour=NAVY, align="left")
SUBTITLE = Style(colour=MUTED)
NOTICE = Style(size=11, bold=True, colour=CRITICAL)
SECTION = Style(size=12, bold=True, colour=NAVY, vertical="bottom")
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="center")
HEADER_LEFT = HEADER.but(align="left")
TEXT = Style(format="@", align="left", bottom=LINE)
# Not in the Text format, in which Excel shows a long text as ####.
PROSE = Style(align="left", wrap=True, bottom=LINE)
CENTRED = Style(align="center", bottom=LINE)
MONEY = Style(align="right", format="#,##0.00", bottom=LINE, indent=1)

_WIDE_CLASSES = ("W", "F")  # Unicode's East Asian Wide and Fullwidth
_WIDE_CHARACTER_WIDTH = 1.9
_MOST_CHARACTERS_IN_A_LINE = 200
_OVERFLOW_ALLOWED = 1.05  # times the width

# In points.
_LINE_HEIGHT = 13.5
_ROW_PADDING = 4.5
_TALLEST_ROW = 409  # Excel's limit


def text_width(text: str) -> float:
    """Estimate how wide a text is, in the characters by which a column's width is given."""
    if text.isascii():
        return len(text)
    widths = []
    for character in text:
        is_wide = east_asian_width(character) in _WIDE_CLASSES
        width = _WIDE_CHARACTER_WIDTH if is_wide else 1
        widths.append(width)
    return sum(widths)


def shorten_to_fit(text: str, width: float) -> str:
    """Put a text on one line, and cut it with "…" if it does not fit a column of this width."""
    line = " ".join(text[:_MOST_CHARACTERS_IN_A_LINE].split())
    room = width * _OVERFLOW_ALLOWED
    kept = line
    while kept and text_width(kept) > room:
        kept = kept[:-1]
    if kept == line:
        return line
    return kept[:-1] + "…"


def lines_needed(text: str, width: float) -> int:
    """Estimate how many lines a text takes when it wraps in a column of this width."""
    room = max(1, width)
    lines = 0
    for paragraph in text.split("\n"):
        lines += int(text_width(paragraph) // room) + 1
    return lines


def row_height_for(lines: int) -> float:
    """The height, in points, of a row that shows this many lines of text."""
    return min(_TALLEST_ROW, _ROW_PADDING + _LINE_HEIGHT * lines)
