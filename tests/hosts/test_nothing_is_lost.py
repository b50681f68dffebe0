import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.worksheet.table import Table

from pn_excel.addin.build import xlwings_file
from pn_excel.hosts.xlsx.package import Package
from tests.support.books import (
    SIMPLE,
    SIMPLE_TIMES,
    edit_book,
    errors,
    run,
    solved,
    succeeds,
    times,
    write_book,
)
from tests.support.foreign import FIRST_SHEET, with_plan, with_plan_on_first_sheet
from tests.support.tools import assert_consistent, parts, validator_errors, write_parts
from tools.regenerate import ROOT

SHARED_PARTS = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
}
SAVED_BY_EXCEL = """chart_pivot customui dynamic_array form_controls phonetic shapes_image
sparklines threaded_comments_mac x14_condformat"""


def assert_survives(path):
    before, complaints = parts(path), validator_errors(path)
    assert times(path) == SIMPLE_TIMES
    once = parts(path)
    assert times(path) == SIMPLE_TIMES
    after = parts(path)
    assert {name for name in before if after.get(name) != before[name]} <= SHARED_PARTS
    assert all(after[name] == once[name] for name in SHARED_PARTS) and after.keys() == once.keys()
    for name in SHARED_PARTS:  # these only gain elements
        remaining = iter(re.findall(rb"<[^>]*>", after[name]))
        assert all(
            each in remaining
            for each in re.findall(rb"<[^>]*>", before[name])
            if not re.search(rb"count=|calcPr|<\w+ ?/>", each)
        )
    assert set(validator_errors(path)) <= set(complaints)
    assert_consistent(path)


@pytest.mark.parametrize("name", SAVED_BY_EXCEL.split())
def test_a_workbook_that_excel_saved(name, data, path):
    assert_survives(with_plan(data / "workbooks" / f"{name}.xlsx", path, SIMPLE))


def tags(sheet):
    """A worksheet's elements in their order, but for the two hints of which cells are used."""
    return [
        (each.tag, {key: value for key, value in each.items() if key != "spans"}, each.text)
        for each in ElementTree.fromstring(sheet).iter()
        if not each.tag.endswith("}dimension")
    ]


@pytest.mark.parametrize("name", SAVED_BY_EXCEL.split())
def test_bars_beside_the_inputs_on_a_sheet_that_excel_saved(name, data, path):
    with_plan_on_first_sheet(data / "workbooks" / f"{name}.xlsx", path, SIMPLE)
    before, complaints = parts(path), validator_errors(path)
    succeeds("bars", path)
    assert times(path) == SIMPLE_TIMES
    after = parts(path)
    changed = {name for name in before if after.get(name) != before[name]}
    assert changed <= {*SHARED_PARTS, FIRST_SHEET, "xl/calcChain.xml"}
    assert b"<v>7</v>" in after[FIRST_SHEET].partition(b'<row r="42"')[2]  # B's finish
    remaining = iter(tags(after[FIRST_SHEET]))
    lists = ("}col", "}dataValidations")  # which are split or counted anew
    assert all(
        each in remaining for each in tags(before[FIRST_SHEET]) if not each[0].endswith(lists)
    )
    assert set(validator_errors(path)) <= set(complaints)
    assert_consistent(path)

    succeeds("bars", path, "--off")
    assert tags(parts(path)[FIRST_SHEET]) == tags(before[FIRST_SHEET])
    assert set(validator_errors(path)) <= set(complaints)
    assert_consistent(path)


def test_a_workbook_with_macros(tmp_path):
    path = with_plan(xlwings_file("quickstart.xlsm"), tmp_path / "plan.xlsm", SIMPLE)
    assert "xl/vbaProject.bin" in parts(path)
    assert_survives(path)
    assert ".xlsm" in errors(path, "solve", "-o", tmp_path / "copy.xlsx")[""]


@pytest.mark.parametrize("form", ["prefixed", "utf-16", "no styles", "no addresses"])
@pytest.mark.parametrize("bars", ["no", "yes"])
def test_other_writers_habits(form, bars, path):
    contents = parts(write_book(path, settings={"Bars beside inputs": bars}, Activities=SIMPLE))
    for name in ("xl/workbook.xml", "xl/styles.xml", "xl/worksheets/sheet1.xml"):
        if form == "prefixed":
            contents[name] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", contents[name]).replace(
                b"xmlns=", b"xmlns:x="
            )
        elif form == "utf-16":
            contents[name] = (
                '<?xml version="1.0" encoding="UTF-16"?>' + contents[name].decode()
            ).encode("utf-16")
    if form == "no styles":
        del contents["xl/styles.xml"]
        for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
            contents[name] = re.sub(rb"<[^<>]*styles.xml[^<>]*>", b"", contents[name])
    elif form == "no addresses":
        contents["xl/worksheets/sheet1.xml"] = re.sub(
            rb' r="\w+"', b"", contents["xl/worksheets/sheet1.xml"]
        )
    write_parts(path, contents)
    assert times(path) == times(path) == SIMPLE_TIMES
    assert openpyxl.load_workbook(path)["Schedule"]["A1"].font.b
    early_finish = openpyxl.load_workbook(path, data_only=True)["Activities"]["H3"].value
    assert early_finish == {"no": None, "yes": 7}[bars]


def test_formulas_that_read_our_results_refresh(office, path):
    solved(write_book(path, Activities=SIMPLE))

    def change(book):
        book.create_sheet("Mine")["A1"] = '=VLOOKUP("C",Schedule!A:E,5,FALSE)'
        book["Activities"]["C2"] = 13
        book.calculation.fullCalcOnLoad = False

    edit_book(path, change)
    solved(path)
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]
    with office.opened(path) as document:
        assert document.Sheets.getByName("Mine").getCellRangeByName("A1").Value == 17


def test_a_logo_and_a_note_on_a_result_sheet_stay_and_a_table_there_leaves_no_trace(path):
    def decorate(book):
        book["Schedule"].add_image(Image(ROOT / "docs" / "images" / "activities.png"), "A20")
        book["Schedule"]["A1"].comment = Comment("Check this", "Planner")
        book["Problems"].add_table(Table(displayName="Mine", ref="A4:E5"))

    solved(write_book(path, Activities=SIMPLE))
    edit_book(path, decorate)
    solved(path)
    sheet = openpyxl.load_workbook(path)["Schedule"]
    assert (len(sheet._images), sheet["A1"].comment.text) == (1, "Check this")
    assert not any("tables/" in name for name in parts(path))
    assert_consistent(path)


def test_a_calculation_chain_that_names_our_sheet_is_dropped(path):
    solved(write_book(path, Activities=SIMPLE))
    contents = parts(path)
    link = (
        b'<Relationship Id="c" Type="http://example.org/calcChain" '
        b'Target="calcChain.xml"/></Relationships>'
    )
    contents["xl/_rels/workbook.xml.rels"] = contents["xl/_rels/workbook.xml.rels"].replace(
        b"</Relationships>", link
    )
    write_parts(path, contents | {"xl/calcChain.xml": b'<calcChain><c r="Z1" i="2"/></calcChain>'})
    solved(path)
    assert b"calcChain" not in b"".join(name.encode() + part for name, part in parts(path).items())


def test_control_characters_and_xml_stay_as_typed(office, path):
    name = 'bell\x07 <b>&amp; "q" ]]> _x0041_ tab\t line\nend 𠮷'
    write_book(path, settings={"Project name": "R&D &P"}, Activities=[SIMPLE[0], ["A", "NAME", 1]])
    spelled = "bell_x0007_ &lt;b&gt;&amp;amp; &quot;q&quot; ]]&gt; _x005F_x0041_ tab\t line\nend 𠮷"
    write_parts(
        path, {key: part.replace(b"NAME", spelled.encode()) for key, part in parts(path).items()}
    )
    complaints = validator_errors(path)
    assert solved(path)["activities"][0]["name"] == name
    assert validator_errors(path) == complaints
    assert (
        spelled.replace("\t", "&#9;").replace("\n", "&#10;").encode()
        in parts(path)["xl/worksheets/sheet3.xml"]
    )
    assert (
        b"R&amp;&amp;D &amp;&amp;P" in parts(path)["xl/worksheets/sheet3.xml"]
    )  # & starts a code in a footer


@pytest.mark.parametrize(
    ("step", "failure", "cause"),
    [
        (
            "zipfile.ZipFile.close",
            OSError(errno.ENOSPC, "No space left on device"),
            "No space left",
        ),
        ("os.fsync", OSError(errno.EIO, "Input/output error"), "could not be saved"),
        ("os.replace", PermissionError(errno.EACCES, "in use"), "read-only or in use"),
    ],
)
def test_a_failed_save_leaves_the_original_and_no_draft(step, failure, cause, path, monkeypatch):
    write_book(path, Activities=SIMPLE)
    save = Package.save

    def fail(*_):
        raise failure

    if step.startswith("zipfile"):
        monkeypatch.setattr(Package, "save", lambda package, file: (save(package, file), fail()))
    else:
        monkeypatch.setattr(step, fail)
    assert cause in errors(path)[""]
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize(
    ("sabotage", "code"),
    [
        ("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))", 1),
        ("import os; os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
    ],
)
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and signals")
def test_a_really_full_disk_or_a_kill_leaves_the_original(sabotage, code, path):
    before = write_book(path, Activities=SIMPLE).read_bytes()
    script = f"{sabotage}; from pn_excel.cli import main; raise SystemExit(main())"
    done = subprocess.run(
        [sys.executable, "-B", "-c", script, "solve", path], capture_output=True, text=True
    )
    assert (done.returncode, path.read_bytes(), "Traceback" in done.stderr) == (code, before, False)


def test_a_locked_or_read_only_file_is_left_alone(path):
    lock = write_book(path, Activities=SIMPLE).with_name("~$plan.xlsx")
    lock.touch()
    assert "open in Excel" in errors(path)[""]
    solved(path, "-o", path.with_name("copy.xlsx"))
    lock.unlink()
    path.chmod(0o444)
    assert "read-only" in errors(path)[""]


def test_an_edit_made_meanwhile_is_not_overwritten(path, monkeypatch):
    write_book(path, Activities=SIMPLE)
    save = Package.save
    monkeypatch.setattr(
        Package, "save", lambda package, file: (save(package, file), path.write_bytes(b"newer"))
    )
    assert "changed by another program" in run("solve", path).err
    assert path.read_bytes() == b"newer"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and modes")
def test_a_link_and_the_files_mode_are_kept(path):
    write_book(path, Activities=SIMPLE).chmod(0o640)
    link = Path(path.with_name("link.xlsx"))
    link.symlink_to(path)
    solved(link)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
    assert "Schedule" in openpyxl.load_workbook(path).sheetnames
