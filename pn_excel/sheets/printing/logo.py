"""The planner's logo: a picture that lies on the `Logo` row of Settings."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from typing import NamedTuple

from PIL import Image

from pn_excel.sheets.paint import SheetPicture

# A picture is seldom dropped just on its row.
_ROWS_OF_LEEWAY = 2
# What Excel keeps as it is. It has a PNG beside each SVG. Only Windows can draw a WMF or an EMF.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WMF")
_MOST_PIXELS = 40_000_000
_KEPT_SIZE = (1200, 400)  # pixels, which is over 600 to the inch on paper


class Logo(NamedTuple):
    """A picture for the title block. Its size is in pixels."""

    png: bytes
    width: int
    height: int


def picture_on_row(pictures: Sequence[SheetPicture], row: int) -> SheetPicture | None:
    """Choose the picture that begins nearest to a row, of those that lie on it or just beside."""
    near = [
        picture
        for picture in pictures
        if picture.top_row - _ROWS_OF_LEEWAY <= row <= picture.bottom_row + _ROWS_OF_LEEWAY
    ]
    return min(near, key=lambda picture: abs(picture.top_row - row), default=None)


def logo_of(picture: SheetPicture) -> Logo | None:
    """Copy what shows of a picture, or give None if it cannot be read.

    Only pixels are copied: not what was cropped away, nor what the file says of its maker.
    """
    try:
        image = _opened(picture.data)
    except Exception:  # Pillow's decoders raise many kinds
        return None
    crop = picture.crop
    left = round(image.width * crop.left)
    top = round(image.height * crop.top)
    right = round(image.width * (1 - crop.right))
    bottom = round(image.height * (1 - crop.bottom))
    if left >= right or top >= bottom:
        return None
    image = image.crop((left, top, right, bottom))
    image.thumbnail(_KEPT_SIZE)
    image = image.rotate(-picture.clockwise_degrees, Image.Resampling.BICUBIC, expand=True)

    on_white = Image.new("RGB", image.size, "white")
    on_white.paste(image, mask=image)
    file = BytesIO()
    on_white.save(file, "PNG")
    return Logo(file.getvalue(), *on_white.size)


def _opened(data: bytes) -> Image.Image:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a vast picture, which is refused below
        image = Image.open(BytesIO(data), formats=_FORMATS)
    if image.width * image.height > _MOST_PIXELS:
        raise ValueError("too many pixels")
    return image.convert("RGBA")
