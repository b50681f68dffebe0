"""Progress forms out and back, through the commands and the buttons."""

import zipfile
from datetime import date
from unittest.mock import MagicMock

import openpyxl
import pytest

from pn_excel.commands.collect import COMMAND
from pn_excel.hosts.file import FileHost
from pn_excel.sheets.language import Language
from tests.support.books import edit_book, errors, solved, succeeds, table
from tests.support.forms import (
    ROWS,
    fill,
    job,
    march,
    progress,
    sent,
    set_setting,
    type_into,
)
from tests.support.tools import assert_valid, parts

NEXT_WEEK = ("--data-date", "2027-03-08")
ANSWERS = {
    "A": {"Actual start": "1 Mar", "Actual finish": "done"},
    "B": {"Actual start": march(4), "Remaining": "3d", "Remarks": "Pump broke down"},
    "D": {"Actual start": march(2), "Percent complete": "５０％"},
}
COLLECTED = {
    "A": (march(1), march(3), None, None),
    "B": (march(4), None, 3, None),
    "D": (march(2), None, None, 50),
}


def remarks(path, title="Site remarks"):
    return {row["ID"]: row[title] for row in table(path, "Activities") if row[title]}


def test_a_form_goes_out_and_comes_back_once_and_can_be_undone(path):
    form = sent(job(path), ANSWERS)
    before = path.read_bytes()
    preview = succeeds("collect", path, form, *NEXT_WEEK, "--dry-run").out
    assert 'Pour (B): Actual start 2027-03-04; Remaining 3; "Pump broke down"' in preview
    assert "so 2027-03-03 was assumed" in preview and path.read_bytes() == before

    answer = succeeds("collect", path, form, *NEXT_WEEK, "--json").json
    assert {"id": "B", "column": "Remaining", "old": None, "new": 3} in answer["changes"]
    assert (answer["data_date"], answer["finish"]) == ("2027-03-08", "2027-03-12T17:00")
    assert (progress(path), remarks(path)) == (COLLECTED, {"B": "2027-03-08: Pump broke down"})

    collected = path.read_bytes()
    assert succeeds("collect", path, form, *NEXT_WEEK, "--json").json["changes"] == []
    assert path.read_bytes() == collected
    succeeds("edit", path, "undo")
    assert progress(path) == {} and "Site remarks" not in table(path, "Activities")[0]
    assert table(path, "Settings", "Setting")[1]["Value"] == march(1)


def test_only_the_answers_can_be_typed_and_nothing_private_goes_out(path):
    rows = [[*ROWS[0][:5], "Cost", "Firm"]]
    rows += [[*row[:5], 98765, "Secret & Co"] for row in ROWS[1:5]]
    form = sent(job(path, rows, Deadline=date(2027, 12, 24)), None, "--where", "Trade=Concrete")
    book = openpyxl.load_workbook(form)
    (sheet,) = book
    unlocked = [
        title.value
        for title, cell in zip(sheet[3], sheet[4], strict=True)
        if not cell.protection.locked
    ]
    assert unlocked == ["Actual start", "Actual finish", "Remaining", "Percent complete", "Remarks"]
    assert sheet.protection.sheet
    assert [(row["ID"], row["Planned"]) for row in table(form, sheet.title)] == [
        ("B", "4 Mar – 10 Mar\n5 days"),
        ("C", "11 Mar – 12 Mar\n2 days"),
    ]
    content = b"".join(parts(form).values()).decode()
    for private in ("98765", "Secret", ">Dig<", "Fence", "hidden", "<f>", "pn_excel_", "vba"):
        assert private not in content


@pytest.mark.long
def test_a_form_is_valid(path):
    assert_valid(sent(job(path)))


def test_a_refusal_changes_nothing_and_skip_takes_the_rest(path):
    form = sent(job(path), ANSWERS | {"C": {"Actual start": march(9), "Remarks": "Early"}})
    refused = errors(path, "collect", form, *NEXT_WEEK, "--force")
    assert "after the data date, 2027-03-08" in refused["form.xlsx!D6"]
    assert "would destroy" in errors(path, "collect", form, "-o", form, "--force")[""]
    assert "after the data date" in succeeds("collect", path, form, *NEXT_WEEK, "--skip").out
    assert progress(path) == COLLECTED and remarks(path)["C"] == "2027-03-08: Early"


def test_force_overrules_the_planners_edit(path):
    form = sent(job(path), {"D": {"Actual start": march(1), "Remaining": 6}})
    set_setting(path, "Data date", march(8))
    type_into(path, {"D": {"Actual start": march(1), "Remaining": 4}})
    assert "edited in the plan" in errors(path, "collect", form)["form.xlsx!D7"]
    assert "used all the same" in succeeds("collect", path, form, "--force").out
    assert progress(path) == {"D": (march(1), None, 6, None)}


def test_remarks_stay_text_pile_up_and_stay_private(path):
    rows = [[*ROWS[0][:4], "Remarks"], ["A", "Dig", 30, None, "For the client"]]
    job(path, rows, Client_columns="Remarks")
    formula = "=cmd|'/c calc'!A1&\"<b>, and then more than forty letters\""
    for day in ("2027-03-08", "2027-03-15"):
        form = sent(path, {"A": {"Remarks": formula}})
        succeeds("collect", path, form, "--data-date", day)
    assert remarks(path) == {"A": f"2027-03-15: {formula}\n2027-03-08: {formula}"}
    assert remarks(path, "Remarks") == {"A": "For the client"}
    client = path.with_name("client.xlsx")
    succeeds("publish", path, "-o", client)
    for outgoing in (client, sent(path)):
        assert b"calc'" not in b"".join(parts(outgoing).values())


def test_a_japanese_plan_gets_its_columns_and_its_data_date(path):
    job(path, [row[:4] for row in ROWS], Language="ja", Data_date=None)
    form = sent(path, {"A": {"実績開始日": "３／１", "実績終了日": "完了", "備考": "雨"}})
    assert "データ日付がない" in errors(path, "collect", form)["Settings!B3"]
    succeeds("collect", path, form, *NEXT_WEEK)
    row = table(path, "Activities")[0]
    assert (row["実績開始日"], row["実績終了日"]) == (march(1), march(3))
    assert row["現場コメント"] == "2027-03-08: 雨"


@pytest.mark.parametrize(("how", "cell"), [("cell", 0.5), ("column", 0.5), ("none", 50)])
def test_a_percentage_is_written_as_its_cell_shows_it(path, how, cell):
    def change(book):
        if how == "cell":
            book["Activities"]["I5"].number_format = "0%"
        if how == "column":
            book["Activities"].column_dimensions["I"].number_format = "0%"

    succeeds("collect", path, sent(job(path, change=change), {"D": ANSWERS["D"]}), *NEXT_WEEK)
    assert progress(path)["D"][3] == cell


def test_a_month_on_a_form_of_three_weeks_names_what_it_left_off_and_may_come_again(path):
    # E is planned from 22 March, when the form's weeks are over.
    job(path, [*ROWS, ["E", "Paint", 3, "CFS+5"]])
    form = sent(path, {"D": {"Percent complete": "70%"}})
    assert "is on no form: E." in succeeds("collect", path, form, "--data-date", "2027-04-01").out
    assert (
        "is on no form"
        in succeeds(
            "lookahead", path, "--form", "--weeks", "1", "-o", path.with_name("next.xlsx")
        ).out
    )
    succeeds("close", path)
    closed = path.read_bytes()
    succeeds("collect", path, form)
    assert path.read_bytes() == closed


def test_overdue_work_that_a_moved_data_date_pushes_off_the_form_is_named(path):
    form = path.with_name("form.xlsx")
    job(path, Data_date=march(15))  # Strip was due on the 11th, and now starts on the 25th
    assert "no form: C, M." in succeeds("lookahead", path, "--form", "--weeks", 1, "-o", form).out


def test_a_form_for_weeks_with_no_work_brings_nothing(path):
    form = sent(job(path), None, "--where", "ID=C", "--weeks", "1")
    assert succeeds("collect", path, form, "--json").json["changes"] == []


def test_a_formula_in_the_plan_is_not_typed_over(path):
    form = sent(job(path), ANSWERS)
    edit_book(path, lambda book: book["Activities"].cell(3, 8, '=""'))
    assert "Activities!H3" in errors(path, "collect", form, *NEXT_WEEK)


def test_files_that_are_no_forms_are_all_named(path):
    form = sent(job(path))
    names = ("cut.xlsx", "a.numbers", "bomb.xlsx", "far.ods")
    cut, words, bomb, repeated = map(path.with_name, names)
    cut.write_bytes(form.read_bytes()[:900])
    words.write_text("All done")
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 31_000_000)
    with zipfile.ZipFile(repeated, "w") as archive:
        row = '<table:table-row table:number-rows-repeated="999999">'
        archive.writestr("content.xml", f'{row}<table:table-cell office:value="1"/>')
    edit_book(form, lambda book: book.active.delete_rows(3))
    message = errors(path, "collect", cut, words, bomb, repeated, form)[""]
    for name, fault in zip(names, ("damaged", "not a", "too large", "too large"), strict=True):
        assert f"{name} is {fault}" in message
    assert "form.xlsx holds no progress form" in message


@pytest.mark.long
def test_a_form_is_read_in_every_format_that_libreoffice_saves(path, office):
    form = sent(job(path), ANSWERS)
    filters = {
        "xlsx": "Calc MS Excel 2007 XML",
        "xls": "MS Excel 97",
        "ods": "calc8",
        "csv": "Text - txt - csv (StarCalc)",
    }
    fill(form, {"D": {"Percent complete": "50%"}})
    expected = succeeds("collect", path, form, *NEXT_WEEK, "--dry-run", "--json").json["changes"]
    for ending, name in filters.items():
        saved = path.with_name(f"saved.{ending}")
        with office.opened(form) as document:
            office.store(document, saved, name)
        answer = succeeds("collect", path, saved, *NEXT_WEEK, "--dry-run", "--json").json
        assert answer["changes"] == expected, ending


@pytest.mark.parametrize("last_answer", [True, False])
def test_the_button_offers_a_data_date_and_shows_every_change_first(path, monkeypatch, last_answer):
    ids = [f"W{number}" for number in range(20)]
    job(path, [ROWS[0], *([key, f"Wall {key}", 9] for key in ids)])
    form = sent(path, {key: {"Actual start": march(9)} for key in ids})
    type_into(path, {key: {"Remaining": 8} for key in ids[:4]})
    fill(form, {key: {"Remaining": 2} for key in ids})
    host = FileHost(path)
    host.show = lambda _role: None
    monkeypatch.setattr("pn_excel.hosts.live.LiveHost", lambda *_: host)
    excel = MagicMock(say=Language())
    excel.ask_files.return_value = [form]
    excel.ask_text.side_effect = lambda _question, suggestion: suggestion
    excel.confirm.side_effect = [True, True, last_answer]

    COMMAND.buttons[0].click(excel)
    doubts, *pages = (call.args[0] for call in excel.confirm.call_args_list)
    assert "Doubtful answers: 4." in doubts and "2027-03-01 → 2027-03-15" in pages[0]
    assert all(f"({key}): Actual start 2027-03-09" in "".join(pages) for key in ids)
    assert max(map(len, pages)) < 1024  # all that a message box shows
    assert progress(path)["W0"][2] == (2 if last_answer else 8)


def test_a_week_through_the_buttons(desk, path, tmp_path):
    def as_percent(book):
        book["Activities"]["I5"].number_format = "0%"

    desk.open(job(path, change=as_percent))
    form = tmp_path / "form.xlsx"
    desk.app.answers = [form]
    desk.click("lookahead", "form")
    other = sent(
        path,
        {"A": {"Actual start": date(2027, 2, 25), "Actual finish": march(3)}},
        name="other.xlsx",
    )
    fill(form, {"B": ANSWERS["B"] | {"Remarks": "=1+1"}, "D": ANSWERS["D"]})

    desk.app.answers = [[form, other], "2027-03-08", "no", "yes"]
    desk.click("collect")
    doubt, changes = desk.app.alerts
    assert "before the project start" in doubt and changes.startswith("Left out: other.xlsx!D4")
    assert "Data date 2027-03-01 → 2027-03-08\nPour (B): Actual start 2027-03-04" in changes
    desk.select("Activities", "A2")
    desk.app.answers = ["2027-03-08", "yes"]
    desk.click("as_planned", "selected")
    saved = desk.saved(tmp_path / "saved.xlsx")
    assert progress(saved) == COLLECTED | {"D": (march(2), None, None, 0.5)}
    assert remarks(saved) == {"B": "2027-03-08: =1+1"}
    assert solved(saved)["finish"] == "2027-03-12T17:00"
    desk.click("undo")
    assert "A" not in progress(desk.saved(saved))
