"""The milestone trend chart, as a program that opens the workbook finds it."""

from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest

from pn_excel import Activity, Plan, Relation
from pn_excel.actions.closing import history_pages_of
from pn_excel.hosts.file import new_workbook
from pn_excel.sheets.options import Options


def january(day):
    return datetime(2027, 1, day)


def plan(today, dig, gate="G", reached=None):
    """From Monday the 4th: Dig, the gate, and 5 days of Fill."""
    activities = [
        Activity("A", dig, "Dig", actual_start=january(4), actual_finish=reached),
        Activity(gate, 0, "Gate", actual_start=reached, actual_finish=reached),
        Activity("B", 5, "Fill"),
        Activity("E", 0, "End"),
    ]
    relations = [Relation("A", gate), Relation(gate, "B"), Relation("B", "E")]
    return Plan(activities, relations, start=date(2027, 1, 4), data_date=date(2027, 1, today))


@pytest.mark.parametrize(("uses_1904", "first_of_january"), [(False, 46388), (True, 44926)])
def test_a_line_follows_its_milestone_to_a_new_id_and_ends_when_it_is_reached(
    uses_1904, first_of_january
):
    reached = date(2027, 1, 12)
    plans = [plan(4, 5), plan(6, 6, "H"), plan(13, 7, "H", reached), plan(14, 7, "H", reached)]
    workbook = new_workbook(history_pages_of(plans, Options()), uses_1904=uses_1904)
    sheet = openpyxl.load_workbook(BytesIO(workbook))["History"]
    (chart,) = sheet._charts

    def cells(reference):
        return sheet[reference.f.partition("!")[2].replace("$", "")]

    lines = {
        cells(series.tx.strRef).value: [cell.value for (cell,) in cells(series.val.numRef)]
        for series in chart.series
    }
    assert lines == {
        "Finish": [january(15), january(18), january(19), january(20)],
        "Gate (H)": [january(8), january(11), january(12), None],
    }
    assert chart.y_axis.scaling.min == first_of_january  # a week before the earliest date
