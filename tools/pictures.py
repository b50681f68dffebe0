"""Make the manual's pictures afresh, from the recipes in docs/images/pictures.toml.

    python tools/pictures.py [NAME ...]

Each recipe runs pn_excel's own commands in an empty folder. LibreOffice then prints the sheet, and
Poppler turns that into a picture. `bash tests/run.sh --all` installs both.
"""

import argparse
import contextlib
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
from openpyxl.drawing.image import Image as SheetImage
from PIL import Image, ImageChops, ImageDraw

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))  # for tests.support

from tests.support import manual, tools  # noqa: E402
from tests.support.books import succeeds  # noqa: E402
from tests.support.office import Office, properties, running_office  # noqa: E402

IMAGES = manual.DOCS / "images"
_DPI = 150
_MOST_PIXELS_WIDE = 1400
_BORDER_PIXELS = 8
_COLOURS = 128
# In hundredths of a millimetre.
_LARGE_PAGE = 60_000  # room for any range that a picture shows
_COLUMN_PADDING = 200


class Recipe(NamedTuple):
    """How one picture is made. The head of pictures.toml explains each field."""

    commands: Sequence[str]
    typed: str = ""
    file: str = "plan.xlsx"
    sheet: str = ""
    cells: str = ""
    rows: int = 0
    bar_columns: int = 22
    unfold: Sequence[str] = ()
    retype: Mapping[str, float] = {}
    logo: str = ""
    page: int = 1
    top: float = 0
    bottom: float = 1


def recipes() -> dict[str, Recipe]:
    """The recipes, by the name of the picture without its ending."""
    entries = tomllib.loads((IMAGES / "pictures.toml").read_text("utf-8"))
    return {name: Recipe(**entry) for name, entry in entries.items()}


def make_picture(recipe: Recipe, office: Office, folder: Path) -> Image.Image:
    """Follow a recipe in the empty `folder`."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    if recipe.typed:
        manual.type_example(recipe.typed, folder / "plan.xlsx")
    if recipe.logo:
        _paste_logo(folder / "plan.xlsx", recipe.logo)
    with contextlib.chdir(folder):
        for command in recipe.commands:
            succeeds(*shlex.split(command))

    file = folder / recipe.file
    if file.suffix == ".xlsx":
        file = _print_sheet(recipe, office, file)
    if file.suffix == ".pdf":
        file = _rasterise(file, recipe.page)
    picture = Image.open(file).convert("RGB")
    top, bottom = round(recipe.top * picture.height), round(recipe.bottom * picture.height)
    picture = _trimmed(picture.crop((0, top, picture.width, bottom)))
    picture.thumbnail((_MOST_PIXELS_WIDE, picture.height), Image.Resampling.LANCZOS)
    return picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2)


def _paste_logo(workbook: Path, name: str) -> None:
    """Put a made-up firm's logo on the Logo row of Settings."""
    logo = Image.new("RGB", (420, 140), "#0B8A6B")
    ImageDraw.Draw(logo).text((210, 70), name, "white", anchor="mm", font_size=96)
    file = workbook.with_name("logo.png")
    logo.save(file)
    book = openpyxl.load_workbook(workbook)
    (title,) = [cell for cell in book["Settings"]["A"] if cell.value == "Logo"]
    book["Settings"].add_image(SheetImage(file), f"B{title.row}")
    book.save(workbook)


def _print_sheet(recipe: Recipe, office: Office, workbook: Path) -> Path:
    """Print the recipe's sheet to a PDF, with no header or footer."""
    pdf = workbook.with_name("sheet.pdf")
    with office.opened(workbook) as document:
        sheet = document.Sheets.getByName(recipe.sheet)
        sheet.IsVisible = True
        style = document.StyleFamilies.getByName("PageStyles").getByName(sheet.PageStyle)
        style.HeaderIsOn = style.FooterIsOn = False
        for address, number in recipe.retype.items():
            sheet.getCellRangeByName(address).Value = number
        _unfold_columns(recipe, sheet)
        if recipe.rows:
            _narrow_ids_and_names(sheet)
        if recipe.cells or recipe.rows:
            style.Width = style.Height = _LARGE_PAGE
            style.PageScale = 100
            sheet.setPrintAreas((_area(recipe, sheet),))
        for other in document.Sheets:
            if other.Name != recipe.sheet:
                other.setPrintAreas(())
        document.storeToURL(pdf.as_uri(), properties(FilterName="calc_pdf_Export"))
    return pdf


def _area(recipe: Recipe, sheet: Any) -> Any:
    """The cells to print: the recipe's range, or its rows of Activities with the first bars."""
    if recipe.cells:
        return sheet.getCellRangeByName(recipe.cells).RangeAddress
    # The chart begins with the narrow column that holds our messages.
    last_column = _headers(sheet).index("pn_excel message") + recipe.bar_columns - 1
    return sheet.getCellRangeByPosition(0, 0, last_column, recipe.rows).RangeAddress


def _unfold_columns(recipe: Recipe, sheet: Any) -> None:
    """Show the folded columns that the recipe names by their headers in row 1."""
    headers = _headers(sheet)
    for header in recipe.unfold:
        sheet.Columns.getByIndex(headers.index(header)).IsVisible = True


def _narrow_ids_and_names(sheet: Any) -> None:
    """Fit the first two columns to their contents, so that the picture's text comes out large."""
    for index in (0, 1):
        column = sheet.Columns.getByIndex(index)
        column.OptimalWidth = True
        column.Width += _COLUMN_PADDING


def _headers(sheet: Any) -> Sequence[str]:
    (headers,) = sheet.getCellRangeByName("A1:CZ1").DataArray
    return headers


def _rasterise(pdf: Path, page: int) -> Path:
    stem = pdf.with_name("page")
    options = ["-r", str(_DPI), "-f", str(page), "-png", "-singlefile"]
    subprocess.run(["pdftoppm", *options, pdf, stem], check=True)
    return stem.with_suffix(".png")


def _trimmed(picture: Image.Image) -> Image.Image:
    """Cut the white margins down to a narrow border."""
    content = picture.crop(ImageChops.invert(picture).getbbox())
    size = (content.width + 2 * _BORDER_PIXELS, content.height + 2 * _BORDER_PIXELS)
    framed = Image.new("RGB", size, "white")
    framed.paste(content, (_BORDER_PIXELS, _BORDER_PIXELS))
    return framed


def main() -> None:
    """Make the pictures that the command line names, or all."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME")
    recipes_by_name = recipes()
    names = parser.parse_args().names or list(recipes_by_name)
    tools.is_whole_suite = True  # or `running_office` would skip, as in the quick tests
    with running_office() as office:
        for name in names:
            with tempfile.TemporaryDirectory() as folder:
                picture = make_picture(recipes_by_name[name], office, Path(folder))
            picture.save(IMAGES / f"{name}.png", optimize=True)
            print(f"{name}.png: {picture.width} x {picture.height}", flush=True)


if __name__ == "__main__":
    main()
