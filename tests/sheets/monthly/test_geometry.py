"""Where times and lines fall on the monthly chart, in the workbook and in the PDF."""

from datetime import date, datetime

import pytest

from pn_excel.engine.monthly.findings import Month
from pn_excel.sheets.monthly.time_axis import TimeAxis
from pn_excel.sheets.monthly.traces import clipped
from pn_excel.sheets.printing import pdf
from tests.support.books import succeeds
from tests.support.monthly_job import day, under_way, update, write_job


@pytest.mark.parametrize(
    ("when", "position"),
    [
        (datetime(2027, 12, 1), 0),
        (datetime(2027, 12, 11), 1 / 3),  # the rule after the 10th
        (datetime(2028, 1, 21), 1 + 2 / 3),
        (datetime(2028, 2, 25, 12), 2 + 5 / 6),  # halfway through the nine days after the 20th
        (datetime(2027, 11, 1), -1),
    ],
)
def test_a_time_lies_between_the_rules_of_its_days(when, position):
    axis = TimeAxis([Month(date(2027, 12, 1), "future", None)], month_width=60, first_column=0)
    assert axis.position(when) == pytest.approx(position)


def test_a_line_is_cut_at_the_edges_of_a_page():
    assert clipped([(-1, 0), (1, 20), (3, 60)], right=2) == [(0, 10), (1, 20), (2, 40)]
    assert clipped([(-1, 5), (9, 5)], right=2) == [(0, 5), (2, 5)]
    assert clipped([(2, 5), (3, 5)], right=2) == []


def test_in_the_pdf_a_months_point_lies_on_its_rule_and_at_its_figure(path, monkeypatch):
    scenes = []

    def keep(drawn, _title):
        scenes.extend(drawn)
        return b"", []

    monkeypatch.setattr(pdf, "write_pdf", keep)
    update(write_job(path), day(4, 1), A=under_way(day(3, 1), 80))
    succeeds("publish", path, "--monthly", "-o", path.with_suffix(".pdf"))
    chart = scenes[0]
    labels = {label.text: label for label in chart.labels}  # the last of each, so the scale's
    (dot,) = chart.shapes
    x, y = (sum(values) / len(values) for values in zip(*dot.points, strict=True))
    assert x == pytest.approx((labels["Mar"].x + labels["Apr"].x) / 2)
    # It is 16%. A label stands on a line a little below its level.
    level_0, level_100 = (labels[text].y - 0.35 * labels[text].size for text in ("0", "100"))
    assert y == pytest.approx(level_0 + 0.16 * (level_100 - level_0))
