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
def desk(office, monkeypatch, tmp_path):
    from tests.support.uno_excel import Desk

    monkeypatch.setattr("sys.argv", ["-c", "--wb=pn_excel.xlam", "--from_xl=1", "--hwnd=1"])
    monkeypatch.setenv("HOME", str(tmp_path))
    started = Desk(office)
    yield started
    started.close()
    log = tmp_path / "pn_excel-error.log"
    assert not log.exists(), log.read_text()
