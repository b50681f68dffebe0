"""The time scale of a printed bar chart."""

from datetime import date, datetime

from pn_excel.plan import Plan
from pn_excel.sheets.options import Options
from pn_excel.sheets.printing.axis import Axis, draw_axis
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Scene


def test_a_week_that_began_out_of_view_has_no_number():
    start = date(2027, 3, 2)  # a Tuesday
    report = Report(Plan((), start=start), Options(), datetime(2027, 3, 1))
    scene = Scene(842, 595)
    axis = Axis(start.toordinal(), date(2027, 3, 28).toordinal(), left=100, right=250)
    draw_axis(scene, axis, 500, report, lambda _: False)
    assert [label.text for label in scene.labels] == ["8", "15", "22", "Mar 2027"]


def test_a_very_long_job_has_decades_over_its_years():
    start = date(2027, 3, 1)
    report = Report(Plan((), start=start), Options(), datetime(2027, 3, 1))
    scene = Scene(842, 595)
    axis = Axis(start.toordinal(), date(2044, 3, 1).toordinal(), left=100, right=800)
    draw_axis(scene, axis, 500, report, lambda _: False)
    assert {"2020–2029", "2030–2039", "2040–2049", "2035"} <= {label.text for label in scene.labels}
