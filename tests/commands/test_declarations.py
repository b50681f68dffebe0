"""A command is declared once, and costs nothing until it runs."""

import inspect
import subprocess
import sys

import openpyxl
import pytest

from pn_excel import commands
from pn_excel.actions.recompute import compute, write_results
from pn_excel.addin.build import vba_modules
from pn_excel.addin.buttons import ribbon_buttons
from pn_excel.addin.controls import callbacks, ribbon_xml
from pn_excel.commands.common.answer import Answer, sheet_command
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.problems import problems_page
from tests.support.books import SIMPLE, edit_book, solved, succeeds, write_book


def count_long(host, arguments, _progress):
    run = compute(host)
    count = sum(each.duration > arguments.over for each in run.schedule.activities)
    if not count:
        raise PlanError.of("model_too_large", limit=0)
    page = problems_page(run.report, [])
    page.role, page.title = "tally", "Tally"
    write_results(host, run, [page])
    return Answer(run, [f"Long: {count}", "That is all."], lambda: {"long": count})


@pytest.fixture
def tally(monkeypatch):
    declared = sheet_command(
        "tally",
        "count the long activities",
        count_long,
        flags=lambda parser: parser.add_argument("--over", type=int, default=2),
        role="tally",
        group="Analysis",
        label="Tally",
        tip="Count the long activities.",
        icon="AutoSum",
        refusals=("model_too_large",),
    )
    monkeypatch.setattr(commands, "DECLARED", (*commands.DECLARED, declared))


def test_a_declaration_gives_help_flags_lines_and_json(tally, path, tmp_path):
    write_book(path, Activities=SIMPLE)  # of 3, 4 and 2 days
    analysis = succeeds("--help").out.partition("Analysis:")[2].partition("Send:")[0]
    assert "count the long activities" in analysis
    copy = tmp_path / "copy.xlsx"
    assert succeeds("tally", path, "-o", copy).out.splitlines() == [
        "Long: 2",
        "That is all.",
        f"Wrote {copy}.",
    ]
    assert succeeds("tally", path, "--over", 3, "--json").json == {"long": 1, "problems": []}


def test_a_declaration_gives_a_button_and_its_callback(tally):
    (group,) = [
        each for each in ribbon_xml(Language()).split("<group ") if 'label="Analysis"' in each
    ]
    assert 'label="Tally" onAction="PnRibbon.PnTally" size="normal" imageMso="AutoSum"' in group
    vba = vba_modules()["PnRibbon"]
    assert 'Public Sub PnTally(control As IRibbonControl)\n    Launch "tally()", True\n' in vba
    assert 'If pythonCall = "tally()" Then IsKnown = True' in vba


def test_the_ribbon_follows_the_week_and_has_few_large_buttons():
    groups = commands.ribbon_groups()
    assert list(groups) == ["Set up", "Edit", "Schedule", "Update", "Analysis", "Send", "Help"]
    assert ribbon_xml(Language()).count('size="large"') == 3


def test_a_new_commands_sheet_is_marked_when_it_is_out_of_date(tally, path):
    def notice():
        solved(path)
        return openpyxl.load_workbook(path)["Tally"]["A3"].value

    succeeds("tally", write_book(path, Activities=SIMPLE))
    assert notice() is None
    edit_book(path, lambda book: book["Activities"].cell(2, 3, 9))
    assert "OUT OF DATE" in notice()


def test_a_new_button_lands_on_its_sheet_and_tells_faults_from_refusals(tally, desk, path):
    book = desk.open(write_book(path, Activities=SIMPLE))
    desk.click("tally")
    assert (book.sheets.active.name, desk.app.statuses) == ("Tally", ["Long: 2"])
    for cell in ("C2", "C3"):
        desk.sheet("Activities").getCellRangeByName(cell).Value = 1
    desk.click("tally")
    assert (book.sheets.active.name, len(desk.app.alerts)) == ("Tally", 1)
    desk.sheet("Activities").getCellRangeByName("D3").String = "Z"
    desk.click("tally")
    assert (
        book.sheets.active.name == "Problems"
        and "has errors" in book.sheets["Tally"].range("A3").value
    )


def test_the_calls_of_an_installed_addin_are_all_there():
    released = dict.fromkeys(("new_plan", "recompute", "baseline", "import_file", "show_help"))
    released |= dict.fromkeys(("analyse", "crash", "show_model", "check"))
    released |= dict.fromkeys(("interruption", "time_scale", "diagram", "publish"), "choice")
    released |= {"example": "name", "export": "ending"}
    clicks = {each.function: each.click for each in ribbon_buttons()}
    for name, argument in released.items():
        inspect.signature(clicks[name]).bind("excel", **({argument: ""} if argument else {}))
    without_plan = {each.call.partition("(")[0] for each in callbacks() if not each.needs_plan}
    assert without_plan & released.keys() == {"new_plan", "example", "import_file", "show_help"}


def loaded_by(script, *arguments):
    line = [
        sys.executable,
        "-c",
        f"import sys\n{script}\nprint(*sys.modules)",
        *map(str, arguments),
    ]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines()[-1].split())


def test_the_declarations_load_no_action():
    loaded = loaded_by("from pn_excel.cli.arguments import build_parser; build_parser()")
    assert "pn_excel.commands.check" in loaded
    assert not loaded & {
        "pn_excel.actions",
        "pn_excel.engine",
        "pn_excel.hosts",
        "pn_excel.sheets.layout",
    }


def test_solve_loads_no_other_commands_work(path):
    loaded = loaded_by(
        "from pn_excel.cli import main; main()", "solve", write_book(path, Activities=SIMPLE)
    )
    assert "pyomo" in loaded
    assert not loaded & {
        "pn_excel.actions.analyse",
        "pn_excel.actions.check",
        "pn_excel.exchange",
        "pn_excel.sheets.printing",
        "uharfbuzz",
        "xlwings",
    }


def test_an_error_in_the_plan_is_told_without_loading_pyomo(path):
    book = write_book(path, Activities=[*SIMPLE, ["Z", "No duration"]])
    loaded = loaded_by("from pn_excel.cli import main; assert main() == 1", "solve", book)
    assert "pn_excel.engine.solve" in loaded
    assert "pyomo" not in loaded


@pytest.mark.parametrize(
    ("function", "needs_pyomo"),
    [("new_plan()", False), ("example('paper')", True)],
)
def test_a_button_that_schedules_nothing_does_not_load_pyomo(function, needs_pyomo):
    script = f"""
from unittest.mock import Mock
from pn_excel.addin import click, ribbon
excel = Mock(language="en")
click.calling_excel = lambda: excel
ribbon.{function}
excel.open_as_new.assert_called_once()
"""
    assert ("pyomo" in loaded_by(script)) == needs_pyomo
