import contextlib
import gc
import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support import tools  # noqa: E402  (after the line above, or its asserts would say nothing)

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
# What runs when neither a path nor --all is given: the main job, the paper and every command.
_QUICK_SUITE = (
    "tests/cli/",
    "tests/commands/",
    "tests/plan/",
    "tests/engine/network/",
    "tests/engine/time/",
    "tests/engine/test_known_answers.py",
    "tests/engine/test_properties.py",
    "tests/engine/test_rules.py",
    "tests/engine/analysis/test_check.py",
    "tests/engine/levelling/test_level.py",
    "tests/engine/risk/test_risk.py",
    "tests/engine/updates/test_compare_features.py",
    "tests/engine/updates/test_progress.py",
    "tests/exchange/test_export.py",
    "tests/exchange/test_reported_files.py",
    "tests/hosts/test_contract.py",
    "tests/hosts/test_file_host.py",
    "tests/project/test_docs.py",
    "tests/project/test_manual.py",
    "tests/project/test_structure.py",
    "tests/sheets/beside/",
    "tests/sheets/diagram/",
    "tests/sheets/editing/test_buttons.py",
    "tests/sheets/reading/test_reading.py",
    "tests/sheets/test_formats.py",
)


def pytest_addoption(parser):
    parser.addoption(
        "--all",
        action="store_true",
        help="also run the slow tests, and those that need LibreOffice, Wine, Java and the like",
    )


def pytest_configure(config):
    tools.is_whole_suite = config.getoption("--all")


def pytest_ignore_collect(collection_path, config):
    """The installer's test imports packages that the quick suite does not install."""
    if collection_path.name == "windows" and not config.getoption("--all"):
        return True
    return None


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _is_wanted(item)])
    items[:] = [item for item in items if _is_wanted(item)]
    # The installer's test is by far the longest. Begun last, it would leave a core idle for
    # minutes.
    items.sort(key=lambda item: item.path.parent.name != "windows")


def pytest_collection_finish():
    """Collect garbage seldom. At Python's usual rate that takes a tenth of the suite's time."""
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _is_wanted(item):
    is_whole_suite = item.config.getoption("--all")
    if item.get_closest_marker("long"):
        return is_whole_suite and bool(os.environ.get("PN_EXCEL_LONG"))
    if is_whole_suite:
        return True
    is_slow = item.get_closest_marker("slow") or "office" in item.fixturenames
    is_asked_for = bool(item.config.getoption("file_or_dir"))
    return not is_slow and (is_asked_for or item.nodeid.startswith(_QUICK_SUITE))


@pytest.fixture(scope="session", autouse=True)
def undo_folder(tmp_path_factory):
    """So that no test keeps its steps to undo in the developer's own folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PN_EXCEL_UNDO_FOLDER", str(tmp_path_factory.mktemp("undo")))
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of public files with known answers."""
    folder = os.environ.get("PN_EXCEL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PN_EXCEL_DATA does not name the folder of public test data")
    return Path(folder)


@pytest.fixture(scope="session")
def shared_office():
    from tests.support.office import SharedOffice

    with contextlib.ExitStack() as cleanup:
        yield SharedOffice(cleanup)


@pytest.fixture
def office(shared_office):
    """A running LibreOffice. If one test crashes it, the next gets a new one."""
    return shared_office.running()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


@pytest.fixture
def home(monkeypatch, tmp_path):
    """So that no test writes to the developer's own folders, on any system."""
    for name in ("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


@pytest.fixture
def desk(office, home, tmp_path, monkeypatch):
    from tests.support.desk import Desk

    # Timing 200 activities would take minutes in the interpreter. One test puts it back.
    monkeypatch.setattr("pn_excel.actions.self_test.timing.time_clicks", lambda _: [])
    started = Desk(office)
    yield started
    started.close()
    log = tmp_path / "pn_excel-error.log"
    assert not log.exists(), log.read_text()
