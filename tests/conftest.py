import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session")
def data():
    """The folder of public files with known answers."""
    folder = os.environ.get("PN_EXCEL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PN_EXCEL_DATA does not name the folder of public test data")
    return Path(folder)


@pytest.fixture(scope="session")
def office():
    from tests.support.office import running_office

    with running_office() as started:
        yield started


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
def desk(office, home, tmp_path):
    from tests.support.desk import Desk

    started = Desk(office)
    yield started
    started.close()
    log = tmp_path / "pn_excel-error.log"
    assert not log.exists(), log.read_text()


def pytest_collection_modifyitems(items):
    """The installer's test is by far the longest. Begun last, it would leave one core idle for minutes."""
    items.sort(key=lambda each: each.path.parent.name != "windows")
