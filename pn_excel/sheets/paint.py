"""What is painted on a sheet's cells, and drawn over them. Rows and columns count from 0."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol, runtime_checkable

WHITE = "FFFFFF"

ShapeKind = Literal["line", "box", "symbol"]


class Paint(NamedTuple):
    """How one cell is painted. Two fills or two borders look alike if their texts are equal."""

    # A colour such as "FFC000", followed by the name of any pattern. White is no fill.
    fill: str = ""
    # A border that is heavier than a table's ruling, as its colour and style: "FF0000 thick".
    top_border: str = ""
    bottom_border: str = ""


class Shape(NamedTuple):
    """A straight line, a filled box, or a symbol such as a diamond, drawn over the cells.

    Its edges are counted in rows and columns, so a `left` of 2.5 is the middle of column C.
    """

    kind: ShapeKind
    top: float
    left: float
    bottom: float
    right: float
    look: str = ""  # its colour, followed by any style of dashes
    text: str = ""


class Crop(NamedTuple):
    """The share of a picture that is cut off each side."""

    left: float = 0
    top: float = 0
    right: float = 0
    bottom: float = 0


class SheetPicture(NamedTuple):
    """A picture that lies over a sheet. Rows count from 0."""

    data: bytes  # its file, or nothing if the workbook has only a link to that
    top_row: int
    bottom_row: int
    crop: Crop = Crop()
    clockwise_degrees: float = 0


@runtime_checkable
class PictureReader(Protocol):
    """A host that can hand over the pictures of a sheet."""

    def pictures(self, sheet: str) -> Sequence[SheetPicture]:
        """List the pictures that lie over a sheet. Raises PlanError if they cannot be had."""
        ...
