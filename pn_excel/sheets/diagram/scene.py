"""A drawing in pixels, and its two file formats."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from io import BytesIO
from itertools import pairwise
from typing import NamedTuple
from xml.etree import ElementTree

from PIL import Image, ImageDraw, ImageFont

Point = tuple[float, float]

# Pillow looks for these in the system's font folders. Windows, macOS and Linux, in that order.
_WESTERN = ("arial.ttf", "Arial.ttf", "LiberationSans-Regular.ttf", "Carlito-Regular.ttf", "DejaVuSans.ttf")
_EASTERN = (
    "YuGothM.ttc",
    "meiryo.ttc",
    "msgothic.ttc",
    "ヒラギノ角ゴシック W3.ttc",
    "Hiragino Sans GB.ttc",
    "NotoSansCJK-Regular.ttc",
)
_FURTHER = ("msyh.ttc", "malgun.ttf", "PingFang.ttc", "AppleSDGothicNeo.ttc", "Arial Unicode.ttf", "seguisym.ttf")
_SVG_FONTS = "Arial, 'Liberation Sans', 'Yu Gothic', 'Hiragino Sans', 'Noto Sans CJK JP', sans-serif"
_MOST_PIXELS = 60_000_000


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str | None = None
    weight: float = 1


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    weight: float = 1
    dashed: bool = False
    has_head: bool = False

    def head(self) -> list[Point]:
        (x, y), back = self.points[-1], math.copysign(8, self.points[-2][0] - self.points[-1][0])
        return [(x, y), (x + back, y - 4), (x + back, y + 4)]


class Words(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    size: float
    colour: str
    anchor: str = "start"
    is_bold: bool = False  # this and Shape are for PDF alone


class Shape(NamedTuple):
    points: Sequence[Point]
    fill: str


@dataclass
class Scene:
    width: float
    height: float
    boxes: list[Box] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)


def svg(scenes: Sequence[Scene]) -> bytes:
    """One below the other."""
    width, height, top = max(each.width for each in scenes), sum(each.height for each in scenes), 0.0

    def add(parent: ElementTree.Element, name: str, **values: object) -> ElementTree.Element:
        spelled = {
            key.replace("_", "-"): f"{value:g}" if isinstance(value, float) else str(value)
            for key, value in values.items()
        }
        return ElementTree.SubElement(parent, name, spelled)

    def listed(points: Sequence[Point]) -> str:
        return " ".join(f"{x:g},{y:g}" for x, y in points)

    size = {"width": f"{width:g}", "height": f"{height:g}", "viewBox": f"0 0 {width:g} {height:g}"}
    root = ElementTree.Element("svg", {"xmlns": "http://www.w3.org/2000/svg", **size, "font-family": _SVG_FONTS})
    add(root, "rect", width="100%", height="100%", fill="#FFFFFF")
    for scene in scenes:
        group = add(root, "g", transform=f"translate(0 {top:g})")
        top += scene.height
        for box in scene.boxes:
            edge = {"stroke": f"#{box.stroke}", "stroke_width": box.weight} if box.stroke else {}
            add(group, "rect", x=box.x, y=box.y, width=box.width, height=box.height, fill=f"#{box.fill}", **edge)
        for line in scene.lines:
            dashes = {"stroke_dasharray": "6 4"} if line.dashed else {}
            add(
                group,
                "polyline",
                points=listed(line.points),
                fill="none",
                stroke=f"#{line.colour}",
                stroke_width=line.weight,
                **dashes,
            )
            if line.has_head:
                add(group, "polygon", points=listed(line.head()), fill=f"#{line.colour}")
        for each in scene.words:
            add(
                group, "text", x=each.x, y=each.y, font_size=each.size, fill=f"#{each.colour}", text_anchor=each.anchor
            ).text = each.text
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _is_eastern(text: str) -> bool:
    return any(each >= "\u2e80" for each in text)


@cache
def _font(is_eastern: bool, size: float) -> ImageFont.FreeTypeFont | None:
    for name in _EASTERN if is_eastern else _WESTERN + _EASTERN:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return None


def font_files() -> Iterator[str]:
    """Those of our list that this system has."""
    for name in _WESTERN + _EASTERN + _FURTHER:
        with suppress(OSError):
            yield str(ImageFont.truetype(name).path)


def lacks_font(scenes: Sequence[Scene]) -> bool:
    return any(
        _font(_is_eastern(each.text), 10) is None for scene in scenes for each in scene.words if not each.text.isascii()
    )


def _dashes(points: Sequence[Point]) -> Iterator[list[Point]]:
    for (x, y), (to_x, to_y) in pairwise(points):
        length = math.hypot(to_x - x, to_y - y)
        for begin in range(0, math.ceil(length), 10):
            yield [
                (x + (to_x - x) * at / length, y + (to_y - y) * at / length) for at in (begin, min(length, begin + 6))
            ]


def png(scenes: Sequence[Scene]) -> bytes:
    """At twice the size, so that it prints sharply."""
    width, height, top = max(each.width for each in scenes), sum(each.height for each in scenes), 0.0
    scale = min(2, math.sqrt(_MOST_PIXELS / (width * height)))
    image = Image.new("RGB", (math.ceil(width * scale), math.ceil(height * scale)), "white")
    pen = ImageDraw.Draw(image)

    def scaled(points: Sequence[Point]) -> list[Point]:
        return [(x * scale, (y + top) * scale) for x, y in points]

    for scene in scenes:
        for box in scene.boxes:
            corners = scaled([(box.x, box.y), (box.x + box.width, box.y + box.height)])
            pen.rectangle(corners, f"#{box.fill}", box.stroke and f"#{box.stroke}", max(1, round(box.weight * scale)))
        for line in scene.lines:
            for stretch in _dashes(line.points) if line.dashed else [list(line.points)]:
                pen.line(scaled(stretch), f"#{line.colour}", max(1, round(line.weight * scale)))
            if line.has_head:
                pen.polygon(scaled(line.head()), f"#{line.colour}")
        for each in scene.words:
            font = _font(_is_eastern(each.text), each.size * scale) or ImageFont.load_default(each.size * scale)
            anchor = {"start": "ls", "middle": "ms", "end": "rs"}[each.anchor]
            pen.text(scaled([(each.x, each.y)])[0], each.text, f"#{each.colour}", font, anchor)
        top += scene.height
    file = BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()
