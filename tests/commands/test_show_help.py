"""Help opens the manual in the browser, or else the Help sheet."""

import io
import os
import webbrowser
from unittest.mock import Mock

import openpyxl
import pytest

from pn_excel.actions import manual
from pn_excel.addin.click import run_button
from pn_excel.sheets.language import Language
from tests.support.books import run, succeeds

FIRST_PAGES = [("en", "index.html"), ("ja", "getting-started-ja.html")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A manual in a folder whose name a URL must escape."""
    folder = tmp_path / "山田 #1"
    folder.mkdir()
    for _, page in FIRST_PAGES:
        (folder / page).touch()
    monkeypatch.setattr(manual, "MANUAL", folder)
    return folder


@pytest.fixture(autouse=True)
def browser(monkeypatch):
    """Stands for the system's browser. It is given a URL, or on Windows a path."""
    browser = Mock(return_value=True)
    monkeypatch.setattr(webbrowser, "open", browser)
    monkeypatch.setattr(os, "startfile", lambda page: browser(page.as_uri()), raising=False)
    return browser


def click_help(language="en"):
    excel = Mock(language=language, say=Language(language))
    run_button(excel, "show_help")
    excel.tell.assert_not_called()
    return excel


def sheets_opened_in(excel):
    workbook, _name = excel.open_as_new.call_args.args
    return openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames


@pytest.mark.parametrize(("language", "page"), FIRST_PAGES)
def test_the_button_opens_the_first_page_of_its_language(language, page, folder, browser):
    click_help(language).open_as_new.assert_not_called()
    browser.assert_called_once_with((folder / page).as_uri())


@pytest.mark.parametrize(("language", "page"), FIRST_PAGES)
def test_the_command_opens_it_and_says_where_it_is(language, page, folder, browser):
    assert str(folder / page) in succeeds("help", "--language", language).out
    browser.assert_called_once_with((folder / page).as_uri())


def test_with_no_browser_the_button_opens_the_help_sheet(folder, browser, monkeypatch):
    browser.return_value = False
    monkeypatch.setattr(os, "startfile", Mock(side_effect=OSError))
    assert sheets_opened_in(click_help()) == ["Help"]


def test_with_no_manual_the_button_opens_the_help_sheet(folder, browser):
    (folder / "index.html").unlink()
    assert sheets_opened_in(click_help()) == ["Help"]
    browser.assert_not_called()


def test_with_no_manual_the_command_says_how_to_get_it(folder):
    (folder / "index.html").unlink()
    outcome = run("help")
    assert outcome.code == 1
    assert "Install it again" in outcome.err
