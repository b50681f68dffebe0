"""The title block of a PDF, and the logo in it."""

import shutil
from datetime import date, datetime
from io import BytesIO
from pathlib import Path

import pdfplumber
import pypdfium2
import pytest
from openpyxl.drawing.image import Image as SheetImage
from PIL import Image

from pn_excel.plan import Plan
from pn_excel.sheets.options import Options
from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.printing.title_block import add_title_blocks
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Scene
from tests.support.books import SIMPLE, edit_book, solved, succeeds, write_book
from tests.support.tools import parts, write_parts

SETTINGS = {"Project start": date(2027, 3, 1), "Prepared by": "K. Sato", "Logo": None}
RED, BLUE = (255, 0, 0), (0, 0, 255)


def picture(kind="PNG"):
    """Red on the left and blue on the right."""
    image = Image.new("RGB", (120, 40), BLUE)
    image.paste(RED, (0, 0, 60, 40))
    image.save(file := BytesIO(), kind)
    return SheetImage(file)


def with_picture(path, cell="B4", kind="PNG", settings=SETTINGS):
    def paste(book):
        book["Settings"].add_image(picture(kind), cell)

    return write_book(path, paste, settings, Activities=SIMPLE)


def publish(path):
    """The PDF's file, and what the command said."""
    outcome = succeeds("publish", path, "-o", file := path.with_name("client.pdf"), "--force")
    return file, outcome.out + outcome.err


def logos(file):
    with pypdfium2.PdfDocument(file.read_bytes()) as document:
        objects = [each for page in document for each in page.get_objects()]
        images = [each for each in objects if isinstance(each, pypdfium2.PdfImage)]
        return [image.get_bitmap().to_pil().convert("RGB") for image in images]


def text_of(file):
    with pdfplumber.open(file) as document:
        return document.pages[0].extract_text()


def test_each_page_has_the_block_and_long_values_stay_in_their_boxes():
    options = Options(revision="C", prepared_by="A very long name " * 9, date_format="dd/mm/yyyy")
    plan = Plan((), name="Depot " * 90, data_date=date(2027, 5, 4))
    scenes = [Scene(842, 595), Scene(842, 595)]
    add_title_blocks(scenes, Report(plan, options, datetime(2027, 5, 6, 9)), "Schedule")
    texts = [label.text for label in scenes[1].labels]
    captions = ("Data date", "Revision", "Date of issue", "Page")
    values = [texts[texts.index(caption) + 1] for caption in captions]
    assert values == ["04/05/2027", "C", "06/05/2027", "2 / 2"]
    for label in scenes[1].labels:
        right = label.x + width_of(label.text, label.size, label.is_bold)
        assert any(box.x < label.x and right < box.x + box.width for box in scenes[1].boxes)


@pytest.mark.parametrize(("cell", "kind"), [("B4", "PNG"), ("C3", "JPEG")])
def test_a_picture_on_its_row_is_on_every_page_after_a_recompute(path, cell, kind):
    solved(with_picture(path, cell, kind))
    file, said = publish(path)
    assert [logo.size for logo in logos(file)] == [(120, 40)] * 2
    assert "K. Sato" in text_of(file) and "logo" not in said


def test_what_is_cropped_away_does_not_go_out(path):
    contents = parts(with_picture(path))
    drawing = contents["xl/drawings/drawing1.xml"]
    crop = b'<srcRect xmlns="http://schemas.openxmlformats.org/drawingml/2006/main" r="50000"/>'
    contents["xl/drawings/drawing1.xml"] = drawing.replace(b"<a:stretch", crop + b"<a:stretch")
    write_parts(path, contents)
    assert logos(publish(path)[0])[0].getcolors() == [(60 * 40, RED)]


def damaged(path):
    write_parts(path, parts(with_picture(path)) | {"xl/media/image1.png": b"\x89PNG and no more"})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (damaged, "Settings!B4: The picture on this row cannot be used"),
        (lambda path: with_picture(path, "B30"), "drag it onto this row"),
        (lambda path: with_picture(path, settings={"Revision": "A"}), "no Logo row"),
        (
            lambda path: write_book(path, settings={"Logo": "#VALUE!"}, Activities=SIMPLE),
            "Place over Cells",
        ),
    ],
)
def test_a_picture_that_cannot_serve_is_explained(path, make, words):
    make(path)
    file, said = publish(path)
    assert logos(file) == [] and words in said


def test_an_older_workbooks_own_rows_stay_private(path):
    def add_own_rows(book):
        sheet = book["Settings"]
        sheet.append(["Prepared by", "Bob, in haste"])
        sheet.append(["Logo", "the old one"])
        sheet.add_image(picture(), f"B{sheet.max_row}")

    shutil.copy(Path(__file__).parents[2] / "cases" / "format-2.xlsx", path)
    edit_book(path, add_own_rows)
    for _ in ("before its format is raised", "and after"):
        file, _ = publish(path)
        assert logos(file) == [] and "Bob" not in text_of(file)
        assert any("rename it Drawn by" in each["message"] for each in solved(path)["problems"])
    edit_book(path, lambda book: book["Settings"].append(["Drawn by", "R. Smith"]))
    assert "R. Smith" in text_of(publish(path)[0])


@pytest.mark.slow
def test_in_excel_the_logo_goes_out_and_one_that_is_astray_is_told_of(desk, path):
    file = path.with_name("client.pdf")
    desk.open(with_picture(path))
    desk.app.answers = [file]
    desk.click("publish", "pdf")
    assert [logo.getpixel((0, 0)) for logo in logos(file)] == [RED] * 2 and not desk.app.alerts
    desk.close()

    desk.open(with_picture(path.with_name("astray.xlsx"), "B30"))
    desk.app.answers = [file.with_name("other.pdf")]
    desk.click("publish", "pdf")
    assert "drag it onto this row" in str(desk.app.alerts)
