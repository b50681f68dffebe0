"""The manual's commands and code run, and what it states is so."""

import re
import shlex

import pytest

from pn_excel.cli.arguments import build_parser
from pn_excel.plan import limits
from tests.support.books import succeeds
from tools.regenerate import ROOT, generated_docs

PAGES = {
    page.relative_to(ROOT).as_posix().removeprefix("docs/"): page
    for page in [
        *ROOT.glob("*.md"),
        ROOT / "tests" / "README.md",
        *sorted(ROOT.glob("docs/**/*.md")),
    ]
}
TEXTS = {name: page.read_text("utf-8") for name, page in PAGES.items()}
BLOCKS = [
    (name, *block)
    for name, text in TEXTS.items()
    for block in re.findall(r"```(console|python)\n(.*?)```", text, re.S)
]


@pytest.mark.parametrize(
    ("page", "kind", "code"), BLOCKS, ids=[f"{name}-{kind}" for name, kind, _ in BLOCKS]
)
def test_a_block_runs(page, kind, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if kind == "python":
        exec(code, {})
    for line in code.splitlines() if kind != "python" else ():
        program, *arguments = shlex.split(line)
        assert program == "pn-excel" and succeeds(*arguments).out


def test_the_readmes_first_command_solves_its_example(tmp_path):
    verb, example, flag, _ = re.search(r"\.venv/bin/pn-excel (.*)", TEXTS["README.md"])[1].split()
    assert "Duration: 98 days" in succeeds(verb, ROOT / example, flag, tmp_path / "bridge.xlsx").out


def test_the_generated_pages_are_current():
    for page, text in generated_docs().items():
        assert page.read_text("utf-8") == text, "run python tools/regenerate.py"


def anchors(page):
    """The anchors of a page's headings, as GitHub and Sphinx spell them."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for name, text in TEXTS.items():
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            file = PAGES[name].parent / target if target else PAGES[name]
            if not file.exists() or (anchor and anchor not in anchors(file)):
                broken.append((name, target, anchor))
    assert broken == []


def test_the_reference_has_every_command_flag_and_limit():
    reference = TEXTS["reference.md"]
    (commands,) = build_parser()._subparsers._group_actions
    for name, command in commands.choices.items():
        (line,) = re.findall(rf"^    pn-excel {name}\b.*", reference, re.M)
        flags = {
            action.option_strings[0] for action in command._actions if action.option_strings
        } - {
            "-h",
            "--language",
        }
        assert flags <= set(re.findall(r"--?[a-z0-9-]+", line)), name
    for limit in (limits.ACTIVITIES, limits.RELATIONS, limits.CELL_CHARACTERS, limits.LONGEST_SPAN):
        assert f"| {limit:,} " in reference


@pytest.mark.parametrize("command", ["solve", "analyse", "crash", "check", "risk", "progress"])
def test_the_reference_has_every_json_key(command, path):
    def keys(value, name=""):
        if isinstance(value, dict) and name not in ("shorten", "pauses"):
            return {each for key, inner in value.items() for each in (key, *keys(inner, key))}
        return (
            {each for inner in value for each in keys(inner)} if isinstance(value, list) else set()
        )

    succeeds("new", path, "--example", "costs")
    assert keys(succeeds(command, path, "--json").json) <= set(
        re.findall(r"`(\w+)`", TEXTS["reference.md"])
    )


def test_every_file_that_the_architecture_page_names_exists():
    files = [
        file.as_posix()
        for pattern in ("*.py", "pn_excel/**/*.py", "tests/**/*.py")
        for file in ROOT.glob(pattern)
    ]
    named = re.findall(r"`([\w/]+\.py)`", TEXTS["architecture.md"])
    assert len(named) > 20
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
