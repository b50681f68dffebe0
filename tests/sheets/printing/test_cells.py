"""The Summary and Progress sheets as pages of the PDF."""

from datetime import date

import pypdfium2

from pn_excel.actions.progress import measure_progress
from pn_excel.actions.recompute import compute
from pn_excel.hosts.file import FileHost
from pn_excel.sheets import look
from pn_excel.sheets.printing.cells import sheet_scene
from pn_excel.sheets.printing.pdf import write_pdf
from pn_excel.sheets.results.bars import DATA_DATE_COLOUR
from pn_excel.sheets.results.s_curve import progress_page
from pn_excel.sheets.results.summary import summary_page
from pn_excel.sheets.scene import Polyline, Scene
from tests.support.books import HEADER, succeeds, write_book


def summary_texts(path, rows, start=date(2027, 3, 1)):
    settings = {"Project start": start}
    run = compute(FileHost(write_book(path, settings=settings, Activities=[HEADER, *rows])))
    scene = sheet_scene(summary_page(run.report, run.schedule), run.report, "A4")
    return [label.text for label in scene.labels if label.text]


def scale_of(texts):
    return texts[texts.index("Days") + 1 : texts.index("Dig")]


def test_the_scale_has_even_steps_when_the_job_starts_within_a_month(path):
    texts = summary_texts(path, [["A", "Dig", 357]], start=date(2025, 5, 5))  # to 15 September
    months = ["May 2025", "Aug 2025", "Nov 2025", "Feb 2026", "May 2026", "Aug"]
    assert scale_of(texts)[:6] == months


def test_the_scale_names_the_month_in_which_the_job_ends(path):
    texts = summary_texts(path, [["A", "Dig", 100]])  # to 16 July
    assert scale_of(texts)[:5] == ["Mar 2027", "Apr 2027", "May 2027", "Jun 2027", "Jul"]


def test_activities_with_one_name_are_told_apart(path):
    texts = summary_texts(path, [["A", "Pour", 5], ["B", "Pour", 5, "A"]])
    assert {"A Pour", "B Pour"} <= set(texts)


def test_one_branch_between_two_milestones_is_opened(path):
    rows = [[None, "Begin"], ["S", "Go", 0], [None, "Build"]]
    rows += [["A", "Dig", 9, "S"], ["B", "Pump", 2, "S"], ["C", "Fence", 3, "S"]]
    rows += [[None, "End"], ["F", "Done", 0, "A, B, C"]]
    assert {"Pump", "Fence"} <= set(summary_texts(path, rows))


def test_the_s_curve_begins_with_a_date_and_marks_the_data_date(path):
    settings = {"Project start": date(2027, 3, 1), "Data date": date(2027, 3, 9)}
    rows = [[*HEADER[:3], "Actual start", "Remaining"], ["A", "Dig", 20, date(2027, 3, 1), 14]]
    cells = FileHost(write_book(path, settings=settings, Activities=rows))
    run = compute(cells)
    page = progress_page(run.report, run.schedule, measure_progress(cells).earned_value)
    scene = sheet_scene(page, run.report, "A4")
    earned = next(line for line in scene.lines if line.colour == look.DONE)
    data_date = next(line for line in scene.lines if line.colour == DATA_DATE_COLOUR)
    assert {x for x, _ in data_date.points} == {earned.points[-1][0]}
    under_first_point = [label.text for label in scene.labels if label.x == earned.points[0][0]]
    assert under_first_point == ["01 Mar 27"]
    under_line = [label.text for label in scene.labels if label.x == data_date.points[0][0]]
    assert under_line == ["09 Mar 27"]


def test_the_dashes_of_a_thick_line_keep_their_gaps():
    scene = Scene(100, 20)
    scene.lines.append(Polyline([(0, 10), (100, 10)], "000000", weight=2, dashed=True))
    data, _ = write_pdf([scene], "Dashes")
    picture = pypdfium2.PdfDocument(data)[0].render(scale=4).to_pil().convert("L")
    white = [x for x in range(400) if picture.getpixel((x, 40)) > 200]
    assert len(white) > 100


def test_the_tables_of_the_summary_stand_apart(path):
    succeeds("new", path, "--example", "update")
    run = compute(FileHost(path))
    scene = sheet_scene(summary_page(run.report, run.schedule), run.report, "A4")
    headers = [box for box in scene.boxes if box.fill == look.NAVY]
    right_half = next(label.x for label in scene.labels if label.text == "The job in outline")
    left_half_end = max(box.x + box.width for box in headers if box.x + box.width < right_half)
    assert right_half - left_half_end > 20
