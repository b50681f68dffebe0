"""The planner's pages name the ribbon's buttons rightly, and each keeps the manual's shape."""

import re
import tomllib
from xml.etree import ElementTree

import pytest

from pn_excel.addin.controls import ribbon_xml
from pn_excel.sheets.language import Language
from tests.support.manual import DOCS, language_of

OTHER_PAGES = ("reference", "columns", "messages", "ribbon", "method", "architecture", "speed")
PAGES = {
    page.name: page.read_text("utf-8")
    for page in sorted(DOCS.glob("*.md"))
    if page.stem not in OTHER_PAGES
}
NO_TASKS = ("index.md", "install.md", "troubleshooting.md", "glossary.md")
TASKS = [name for name in PAGES if name not in NO_TASKS]


def ribbon_paths(language):
    """The labels that lead to each control of the ribbon, and whether it has a tip of its own."""

    def paths_under(parent, path):
        for control in parent:
            labels = (*path, control.get("label"))
            yield labels, "supertip" in control.attrib
            yield from paths_under(control, labels)

    groups = ElementTree.fromstring(ribbon_xml(language)).iterfind(".//{*}group")
    return dict(entry for group in groups for entry in paths_under(group, ()))


def clicks_in(text):
    """Each run of bold names, such as **View** > **Sheets**, as a tuple of labels."""
    one_line = " ".join(text.split())
    runs = re.findall(r"\*\*[^*]+\*\*(?: > \*\*[^*]+\*\*)*", one_line)
    return {tuple(re.findall(r"\*\*([^*]+)\*\*", run)) for run in runs}


def unknown_clicks(text, language):
    """The bold names that a reader cannot find. A choice may stand alone if its menu is named."""
    paths = ribbon_paths(language)
    clicks = clicks_in(text)
    named_menus = {click[:length] for click in clicks for length in range(1, len(click) + 1)}
    choices = {path[-1:] for path in paths if path[:-1] in named_menus}
    return clicks - paths.keys() - choices


@pytest.mark.parametrize("page", PAGES)
def test_every_button_that_a_page_names_is_on_the_ribbon(page):
    assert unknown_clicks(PAGES[page], language_of(page)) == set()


@pytest.mark.parametrize("text", ["**Calculate**", "**Sheets**", "**Level** > **Three weeks**"])
def test_a_wrong_name_or_a_missing_menu_is_noticed(text):
    assert unknown_clicks(text, Language("en"))


def test_every_button_is_on_a_page():
    clicks = clicks_in("\n".join(PAGES.values()))
    named = {click[:length] for click in clicks for length in range(1, len(click) + 1)}
    buttons = {path for path, has_tip in ribbon_paths(Language("en")).items() if has_tip}
    assert len(buttons) > 30
    assert buttons - named == set()


@pytest.mark.parametrize("page", TASKS)
def test_a_task_opens_with_clicks_and_a_picture_and_then_has_an_example(page):
    opening, first_section, *_ = PAGES[page].split("\n## ")
    assert "\n1. " in opening and clicks_in(opening) and "\n![" in opening
    assert first_section.startswith(("An example", "例"))


def test_no_page_asks_a_planner_for_a_command():
    assert [name for name, text in PAGES.items() if re.search(r"pn-excel | --\w", text)] == []


def test_each_picture_has_a_recipe_and_a_caption_that_says_what_drew_it():
    shown = set()
    for name, text in PAGES.items():
        for picture, caption in re.findall(r"\(images/(.*)\.png\)\n\n(.*(?:\n.+)?)", text):
            assert re.search(r"LibreOffice|pn_excel\s+draws", caption), (name, picture)
            shown.add(picture)
    recipes = tomllib.loads((DOCS / "images" / "pictures.toml").read_text("utf-8"))
    assert shown == recipes.keys() == {file.stem for file in DOCS.glob("images/*.png")}


@pytest.mark.parametrize("folder", [DOCS, DOCS / "reference"], ids=["manual", "reference"])
def test_every_page_is_in_the_contents(folder):
    lines = (folder / "index.md").read_text("utf-8").splitlines()
    assert {page.stem for page in folder.glob("*.md")} - set(lines) == {"index"}
