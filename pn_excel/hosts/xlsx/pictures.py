"""Read the pictures that lie over a worksheet's cells."""

from collections.abc import Iterator, Mapping

from pn_excel.hosts.xlsx.package import Package, Relationship
from pn_excel.hosts.xlsx.xmltext import Element
from pn_excel.sheets.paint import Crop, SheetPicture

_UNITS_PER_WHOLE = 100_000  # in a crop
_UNITS_PER_DEGREE = 60_000


def read_pictures(package: Package, sheet_part: str) -> list[SheetPicture]:
    """List the visible pictures of a worksheet, those in groups too."""
    pictures: list[SheetPicture] = []
    for relationship in package.relationships(sheet_part).values():
        if relationship.kind == "drawing" and relationship.target in package:
            images = package.relationships(relationship.target)
            for anchor in package.xml(relationship.target).root.children:
                pictures += _pictures_in(anchor, package, images)
    return pictures


def _pictures_in(
    anchor: Element, package: Package, images: Mapping[str, Relationship]
) -> Iterator[SheetPicture]:
    """Yield the pictures that one anchor pins. Each lies on all the rows of the anchor."""
    top_row = _row_of(anchor, "from")
    bottom_row = max(top_row, _row_of(anchor, "to"))
    for element in anchor.walk():
        if element.name != "pic" or _attribute(element, "cNvPr", "hidden") in ("1", "true"):
            continue
        image = images.get(_attribute(element, "blip", "embed"))
        # A picture that is only a link to a file has no part.
        data = package.read(image.target) if image and image.target in package else b""
        degrees = int(_attribute(element, "xfrm", "rot") or 0) / _UNITS_PER_DEGREE
        yield SheetPicture(data, top_row, bottom_row, _crop(element), degrees)


def _row_of(anchor: Element, corner_name: str) -> int:
    """The row of an anchor's corner "from" or "to", or 0 if it has no such corner."""
    corner = _descendant(anchor, corner_name)
    row = corner.child("row") if corner else None
    return int(row.text) if row else 0


def _crop(picture: Element) -> Crop:
    """Read how much is cut off each side. A negative share, which adds a margin, counts as 0."""
    units = [int(_attribute(picture, "srcRect", side) or 0) for side in "ltrb"]
    return Crop(*(max(0, unit) / _UNITS_PER_WHOLE for unit in units))


def _descendant(element: Element, name: str) -> Element | None:
    return next((found for found in element.walk() if found.name == name), None)


def _attribute(element: Element, descendant_name: str, attribute: str) -> str:
    descendant = _descendant(element, descendant_name)
    return descendant.get(attribute) if descendant else ""
