"""Add our styles to a workbook's styles part.

A cell gives the index of a cell format (an <xf> in <cellXfs>), which in turn gives the indices of a
font, a fill and a border, and the ID of a number format. A record that is already there is used
again, so that the lists never grow from one run to the next.
"""

from collections.abc import Hashable
from functools import lru_cache

from pn_excel.hosts.xlsx.xmltext import XmlPart, decode_character_escapes, tag
from pn_excel.sheets.overlay import Highlight
from pn_excel.sheets.page import Border, Style

DEFAULT_FONT = "Calibri"
DEFAULT_FONT_SIZE = 11
# Excel reserves the first two fills for these.
RESERVED_FILLS = (
    '<fill><patternFill patternType="none"/></fill>',
    '<fill><patternFill patternType="gray125"/></fill>',
)
_NO_FILL_INDEX = 0
_DEFAULT_STYLE = Style(size=DEFAULT_FONT_SIZE, colour="000000", vertical="bottom")

# The children of <styleSheet>, in the order that the schema demands.
_SECTION_ORDER = (
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
    "tableStyles",
    "colors",
    "extLst",
)
_BUILT_IN_FORMAT_IDS = {
    "General": 0,
    "0": 1,
    "0.00": 2,
    "#,##0": 3,
    "#,##0.00": 4,
    "0%": 9,
    "@": 49,
}
_LAST_RESERVED_FORMAT_ID = 163


def argb(colour: str) -> str:
    """Write one of our RRGGBB colours as SpreadsheetML does, with an opaque alpha in front."""
    return f"FF{colour}"


class Stylesheet:
    """A workbook's styles part, which gains records as styles that it lacks are asked for."""

    def __init__(self, xml: XmlPart) -> None:
        self._xml = xml
        self._added: dict[str, list[str]] = {section: [] for section in _SECTION_ORDER}
        # For each section that has been searched, the index of each record by its signature.
        self._indices: dict[str, dict[Hashable, int]] = {}
        self._cell_format_indices: dict[tuple[Style, str], int] = {}

        # Differential formats have number formats too, whose IDs must not be used again.
        self._last_format_id = _LAST_RESERVED_FORMAT_ID
        for element in xml.root.walk():
            if element.name == "numFmt":
                self._last_format_id = max(self._last_format_id, int(element["numFmtId"]))
        self._format_ids = {
            decode_character_escapes(element["formatCode"]): int(element["numFmtId"])
            for element in xml.root.children_of("numFmts")
        }
        self._format_ids |= _BUILT_IN_FORMAT_IDS

        # Cell format 0 is the planner's default, and must not become one of ours.
        if not xml.root.children_of("cellXfs"):
            self.cell_format_index(_DEFAULT_STYLE, DEFAULT_FONT)

    def cell_format_index(self, style: Style, font_name: str) -> int:
        """Find or add the cell format for a style, and return the index that a cell gives."""
        index = self._cell_format_indices.get((style, font_name))
        if index is None:
            index = self._index_of("cellXfs", self._cell_format(style, font_name))
            self._cell_format_indices[style, font_name] = index
        return index

    def differential_format_index(self, fill: str) -> int:
        """Find or add the <dxf> for a conditional format's fill, and return its index."""
        colours = tag("fgColor", rgb=argb(fill)) + tag("bgColor", rgb=argb(fill))
        return self._index_of("dxfs", tag("dxf", _solid_fill(colours)))

    def highlight_index(self, highlight: Highlight) -> int:
        """Find or add the <dxf> for a conditional format on a planner's sheet."""
        font = "<b/>" if highlight.bold else ""
        if highlight.colour:
            font += tag("color", rgb=argb(highlight.colour))
        parts = tag("font", font) if font else ""
        if highlight.format:
            format_id = self._number_format_id(highlight.format)
            parts += tag("numFmt", numFmtId=format_id, formatCode=highlight.format)
        if highlight.fill:
            colour = argb(highlight.fill)
            parts += _solid_fill(tag("fgColor", rgb=colour) + tag("bgColor", rgb=colour))
        return self._index_of("dxfs", tag("dxf", parts))

    def with_number_format(self, index: int, code: str) -> int:
        """Find or add a cell format that is the one at `index` with another number format."""
        old = self._xml.root.children_of("cellXfs")[index]
        children = [child for child in old.children if child.name in ("alignment", "protection")]
        content = "".join(tag(child.name, **child.attributes) for child in children)
        changes = {"numFmtId": self._number_format_id(code), "applyNumberFormat": True}
        return self._index_of("cellXfs", tag("xf", content, **(old.attributes | changes)))

    def edited(self) -> bytes:
        """The bytes of the styles part, with all the added records. Call it only once."""
        for section, records in self._added.items():
            self._xml.append_to(section, records, _SECTION_ORDER, counted=True)
        return self._xml.edited()

    def _cell_format(self, style: Style, font_name: str) -> str:
        """Write the <xf> for a style, after finding or adding the records that it refers to."""
        alignment = tag(
            "alignment",
            horizontal=style.align,
            vertical=style.vertical,
            textRotation=style.rotation or None,
            wrapText=style.wrap,
            indent=style.indent or None,
        )
        protection = tag("protection", locked=0) if style.is_unlocked else ""
        normal_style_index = 0 if self._xml.root.children_of("cellStyleXfs") else None
        return tag(
            "xf",
            alignment + protection,
            numFmtId=self._number_format_id(style.format),
            fontId=self._index_of("fonts", _font(style, font_name)),
            fillId=self._fill_index(style.fill),
            borderId=self._index_of("borders", _border(style)),
            xfId=normal_style_index,
            applyNumberFormat=True,
            applyFont=True,
            applyFill=True,
            applyBorder=True,
            applyAlignment=True,
            applyProtection=style.is_unlocked,
        )

    def _number_format_id(self, code: str) -> int:
        """Find or add a number format."""
        if code not in self._format_ids:
            self._last_format_id += 1
            self._format_ids[code] = self._last_format_id
            record = tag("numFmt", numFmtId=self._last_format_id, formatCode=code)
            self._added["numFmts"].append(record)
        return self._format_ids[code]

    def _fill_index(self, colour: str | None) -> int:
        """Find or add a solid fill, after adding any of the reserved fills that are missing."""
        fill_count = self._record_count("fills")
        missing_reserved_fills = RESERVED_FILLS[fill_count:]
        self._added["fills"] += missing_reserved_fills
        if colour is None:
            return _NO_FILL_INDEX
        return self._index_of("fills", _solid_fill(tag("fgColor", rgb=argb(colour))))

    def _index_of(self, section: str, record: str) -> int:
        """Return the index of a record in a section, adding it if no equal record is there."""
        if section not in self._indices:
            existing = self._xml.root.children_of(section)
            self._indices[section] = {
                element.signature(): index for index, element in enumerate(existing)
            }
        indices = self._indices[section]
        signature = _signature_of(record)
        if signature not in indices:
            indices[signature] = self._record_count(section)
            self._added[section].append(record)
        return indices[signature]

    def _record_count(self, section: str) -> int:
        return len(self._xml.root.children_of(section)) + len(self._added[section])


@lru_cache(maxsize=1024)  # many styles share a font, a fill or a border
def _signature_of(record: str) -> Hashable:
    return XmlPart(record.encode()).root.signature()


def _font(style: Style, font_name: str) -> str:
    properties = "<b/>" if style.bold else ""
    properties += tag("sz", val=style.size)
    properties += tag("color", rgb=argb(style.colour))
    properties += tag("name", val=font_name)
    return tag("font", properties)


def _solid_fill(colour_elements: str) -> str:
    return tag("fill", tag("patternFill", colour_elements, patternType="solid"))


def _border(style: Style) -> str:
    sides = [
        _border_side("left", style.left),
        _border_side("right", style.right),
        _border_side("top", style.top),
        _border_side("bottom", style.bottom),
        tag("diagonal"),
    ]
    return tag("border", "".join(sides))


def _border_side(side: str, border: Border | None) -> str:
    if not border:
        return tag(side)
    line_style, colour = border
    return tag(side, tag("color", rgb=argb(colour)), style=line_style)
