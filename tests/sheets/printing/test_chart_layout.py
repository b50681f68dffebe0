"""What lies where on the pages of the printed bar chart."""

from dataclasses import replace
from datetime import date
from itertools import combinations, pairwise

import pytest

from pn_excel.actions.publishing import client_view
from pn_excel.actions.recompute import compute, run_plan
from pn_excel.examples import EXAMPLES
from pn_excel.hosts.file import FileHost
from pn_excel.sheets import look
from pn_excel.sheets.options import Options
from pn_excel.sheets.printing.axis import Axis
from pn_excel.sheets.printing.bar_names import NamedBar, write_names
from pn_excel.sheets.printing.bars import FLOAT_COLOUR
from pn_excel.sheets.printing.clearance import broken_around
from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.printing.frame import RULE_COLOUR
from pn_excel.sheets.printing.gantt import Gantt
from pn_excel.sheets.printing.typesetting import typeset
from pn_excel.sheets.results.schedule import columns_and_lines
from pn_excel.sheets.scene import Polyline, Scene, TextLabel
from tests.support.books import HEADER, write_book
from tests.support.seeds import seeded, sized

START = {"Project start": date(2027, 3, 1)}
NAME_SIZE = 7  # which no other text of a chart has


def pages_of(run, floats=True):
    report, schedule, floats = client_view(run, floats=floats, paper=None)
    columns, lines = columns_and_lines(report, schedule, floats)
    chart = Gantt(report, schedule, columns.fields, lines, colouring=columns.colouring)
    return list(chart.scenes("Schedule"))


def typed(path, rows, **settings):
    return compute(FileHost(write_book(path, settings=START | settings, Activities=rows)))


def example(name):
    return run_plan(EXAMPLES[name].plan(), Options())


def texts(page):
    return {label.text for label in page.labels}


def ink(label):
    """Left, top, right and bottom of the letters, from the top of an l to the foot of a p."""
    width = width_of(label.text, label.size)
    left = label.x - (width if label.anchor == "end" else 0)
    return left, label.y - 0.75 * label.size, left + width, label.y + 0.21 * label.size


def overlap(one, other):
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def around(points):
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def marks(page):
    """The extent of each line, arrowhead, diamond, float and baseline. A slope is cut in steps."""
    for line in page.lines:
        if line.colour == RULE_COLOUR:
            continue
        for (x, y), (to_x, to_y) in pairwise(line.points):
            steps = 1 if abs(x - to_x) < 1e-6 or abs(y - to_y) < 1e-6 else 100
            points = [
                (x + (to_x - x) * step / steps, y + (to_y - y) * step / steps)
                for step in range(steps + 1)
            ]
            yield from map(around, pairwise(points))
    yield from (around(shape.points) for shape in page.shapes)
    for box in page.boxes:
        if box.fill in (FLOAT_COLOUR, look.BASELINE):
            yield box.x, box.y, box.x + box.width, box.y + box.height


def assert_names_are_clear(page):
    names = [ink(label) for label in page.labels if label.size == NAME_SIZE]
    assert names and all(name[2] <= page.width - 28 for name in names)
    assert not any(overlap(*pair) for pair in combinations(names, 2))
    assert [(name, mark) for mark in marks(page) for name in names if overlap(name, mark)] == []


@pytest.mark.parametrize("seed", range(sized(8, 200)))
def test_no_line_crosses_a_name_in_a_random_plan(path, seed):
    random = seeded(seed)
    rows = [HEADER]
    for number in range(random.randint(5, 70)):
        earlier = random.sample(range(number), min(number, random.randint(0, 3)))
        kinds = ["FS", "FS", "SS+2", "FF+3", "SF+1", "FS+9", "FS+0..900"]
        links = ", ".join(f"T{other}{random.choice(kinds)}" for other in earlier)
        name = random.choice(["Dig", "Pour", "Fix the deck "]) * random.randint(1, 6)
        rows.append([f"T{number}", name, random.choice([0, 1, 3, 8, 40]), links])
    body = rows[1:]
    random.shuffle(body)
    for page in pages_of(typed(path, [HEADER, *body], Paper=random.choice(["A4", "A3"]))):
        assert_names_are_clear(page)


@pytest.mark.parametrize("name", ["civil", "progress", "update"])
def test_the_bridge_takes_one_sheet_of_a3_with_every_name_clear(name):
    run = example(name)
    (page,) = pages_of(run)
    assert page.width == 1191
    assert_names_are_clear(page)
    names = [label for label in page.labels if label.size == NAME_SIZE and label.text[0] != "["]
    assert len(names) == len(run.schedule.activities)


def test_a_line_is_broken_only_where_it_passes_a_label():
    label = TextLabel(10, 50, "Pour", 10, "000000")
    through = Polyline([(0, 0), (15, 0), (15, 100)], "000000")
    past = Polyline([(90, 0), (90, 100)], "000000")
    above, below, whole = (line.points for line in broken_around([through, past], [label]))
    assert above == [(0, 0), (15, 0), (15, pytest.approx(42))]
    assert below == [(15, pytest.approx(52.7)), (15, 100)] and whole == past.points


def test_a_last_page_is_no_sliver(path):
    rows = [HEADER, *([f"T{number}", "Work", 5] for number in range(60))]
    counts = [
        sum(text.startswith("T") and text[1:].isdigit() for text in texts(page))
        for page in pages_of(typed(path, rows, Paper="A3"))
    ]
    assert len(counts) == 2 and sum(counts) == 60 and counts[1] >= 10


def test_the_legend_lists_only_what_is_drawn(path):
    entries = {"Critical work", "Other work", "Float", "Milestone", "Critical link", "Maximum lag"}
    (page,) = pages_of(typed(path, [HEADER, ["A", "Dig", 5]]))
    assert texts(page) & entries == {"Critical work"}
    rows = [HEADER, ["A", "Dig", 5], ["B", "Pump", 1], ["M", "Dug", 0, "A"]]
    (page,) = pages_of(typed(path, rows))
    assert texts(page) & entries == entries - {"Maximum lag"}


def test_the_deadline_is_drawn_where_the_float_ends_unless_floats_are_withheld(path):
    rows = [HEADER, ["A", "Dig", 90], ["B", "Pump", 5]]
    run = typed(path, rows, Deadline=date(2027, 8, 13))  # six weeks after the finish
    (page,) = pages_of(run)
    deadline, _swatch = (line for line in page.lines if line.dashed and len(line.points) == 2)
    float_end = max(box.x + box.width for box in page.boxes if box.fill == FLOAT_COLOUR)
    assert deadline.points[0][0] == pytest.approx(float_end, abs=1) and "Deadline" in texts(page)
    (page,) = pages_of(run, floats=False)
    assert "Deadline" not in texts(page) and not any(line.dashed for line in page.lines)


def test_a_deadline_far_off_does_not_squeeze_the_bars(path):
    (page,) = pages_of(typed(path, [HEADER, ["A", "Dig", 20]], Deadline=date(2028, 3, 1)))
    assert "Deadline" not in texts(page)


def test_a_name_goes_whole_before_its_link_rather_than_cut_after_its_bar():
    chart = Scene(842, 595)
    chart.lines.append(Polyline([(255, 100), (300, 100)], "000000"))
    bar = NamedBar("Erect the steel frame", "", 300, 330, 100, inner_colour=None)
    write_names(chart, Axis(0, 100, left=0, right=395), [bar])
    (label,) = chart.labels
    assert label.text == "Erect the steel frame" and ink(label)[2] < 255


def test_a_milestone_saved_as_a_whole_day_has_a_diamond_for_its_baseline(path):
    plan = typed(path, [HEADER, ["A", "Dig", 5], ["M", "Dug", 0, "A"]]).schedule.plan
    day = date(2027, 3, 3)
    (page,) = pages_of(run_plan(replace(plan, baseline={"M": (day, day)}), Options()))
    assert [shape.fill for shape in page.shapes].count(look.BASELINE) == 1


def test_a_heading_has_its_number_on_the_left_of_an_arabic_name(path):
    (page,) = pages_of(typed(path, [HEADER, [None, "الهيكل"], ["A", "3 أعمدة", 5]]))

    def from_the_left(word):
        text = next(label.text for label in page.labels if word in label.text)
        return "".join(glyph.text for run in typeset(text, False).runs for glyph in run.glyphs)

    assert from_the_left("الهيكل").startswith("1 ")
    assert from_the_left("أعمدة").endswith(" 3")  # this number is the name's first word


def test_the_legend_explains_an_id_from_another_page(path):
    rows = [HEADER, ["T0", "Work", 5], *([f"T{n}", "Work", 5, f"T{n - 1}"] for n in range(1, 40))]
    first, second = pages_of(typed(path, rows, Paper="A4"))
    note = "Grey ID: driven from another page"
    assert note not in texts(first) and note in texts(second)


def test_a_day_of_a_long_job_is_wider_than_a_link_and_its_baseline_is_no_speck(path):
    plan = typed(path, [HEADER, ["A", "Dig", 400], ["B", "Pump", 1]]).schedule.plan
    day = date(2027, 3, 3)
    (page,) = pages_of(run_plan(replace(plan, baseline={"B": (day, day)}), Options()))
    bar = next(box for box in page.boxes if box.fill == look.WORK)
    baseline = next(box for box in page.boxes if box.fill == look.BASELINE)
    assert bar.width > 1.5 and baseline.width >= 2 * baseline.height


def test_the_japanese_column_titles_do_not_run_together(path):
    (page,) = pages_of(typed(path, [HEADER, ["A", "掘削", 5]], Language="ja"))
    start, finish = (label for label in page.labels if label.text.startswith("最早"))
    assert finish.x - start.x - width_of(start.text, start.size, is_bold=True) > 5
