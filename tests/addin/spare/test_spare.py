"""The Python that waits for the next click, in real processes."""

import contextlib
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from pn_excel.addin import doctor, install, sources
from pn_excel.addin.spare import control, records
from tests.addin.spare import scenarios
from tests.addin.spare.rig import PATIENCE, copy_package, ends, eventually, rig_for, with_patience
from tests.support.books import run, succeeds, table

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks at processes as Linux does")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return copy_package(tmp_path_factory.mktemp("installed"))


@pytest.fixture
def rig(installed):
    with rig_for(installed) as made:
        yield made


@pytest.mark.parametrize(
    "scenario",
    [*scenarios.USUAL, *(pytest.param(each, marks=pytest.mark.long) for each in scenarios.FURTHER)],
    ids=lambda scenario: scenario.__name__,
)
def test_what_may_befall_a_spare(rig, scenario):
    scenario(rig)


@pytest.mark.parametrize(
    ("example", "language"),
    [
        ("civil", "ja"),
        *(
            pytest.param(each, "en", marks=pytest.mark.long)
            for each in ("crane", "update", "paper")
        ),
    ],
)
def test_the_spares_recompute_loads_nothing_and_gives_the_same_dates(rig, example, language):
    plan, solved = rig.folder / "plan.xlsx", rig.folder / "solved.xlsx"
    excel = rig.excel()
    excel.start_spare()
    succeeds("new", plan, "--example", example, "--language", language)
    succeeds("solve", plan, "-o", solved)
    spare = excel.loaded_spare()
    assert (excel.click("recompute()"), rig.reached("LeaveStatus")) == (0, [spare])
    title = {"en": "Schedule", "ja": "工程表"}[language]
    assert table(rig.folder / "out.xlsx", title) == table(solved, title)
    assert rig.text("loaded late") == ""


def test_a_messenger_loads_next_to_nothing():
    code = "import sys, pn_excel.addin.ribbon, pn_excel.addin.spare.messenger; print(*sys.modules)"
    folder = Path(install.__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-S", "-c", code], cwd=folder, text=True)
    slow = {"typing", "pathlib", "dataclasses", "subprocess", "pn_excel.plan"}
    assert "pn_excel.addin.spare.channel" in loaded and slow.isdisjoint(loaded.split())


@on_linux
def test_it_is_private_and_has_no_port_and_holds_no_folder(rig):
    os.makedirs(records.folder(), 0o777)
    spare = rig.excel().new_spare()
    folder = Path(records.folder())
    modes = {each.suffix: stat.S_IMODE(each.stat().st_mode) for each in [folder, *folder.iterdir()]}
    assert modes == {"": 0o700, ".spare": 0o600, ".socket": 0o600}

    opened = [os.readlink(each) for each in Path(f"/proc/{spare}/fd").iterdir()]
    (socket,) = [each for each in opened if each.startswith("socket:")]
    inode = socket.removeprefix("socket:[").removesuffix("]")
    assert f" {inode} {folder}/" in Path("/proc/net/unix").read_text()
    assert os.readlink(f"/proc/{spare}/cwd") == "/"


@on_linux
@pytest.mark.skipif(not shutil.which("pgrep"), reason="the launch script of macOS needs pgrep")
def test_the_launch_script_of_macos_reaches_the_spare(rig):
    script = rig.folder / "pn_excel.sh"
    script.write_text(sources.mac_shell_script(sys.executable, rig.folder / "state"))
    (rig.folder / "Microsoft Excel").symlink_to(shutil.which("cat"))
    excel = subprocess.Popen(
        ["cat"], executable=rig.folder / "Microsoft Excel", stdin=subprocess.PIPE
    )

    def outcome():
        answer = subprocess.check_output(["sh", script, "outcome"], text=True).strip()
        return answer != "running" and answer

    def click():
        code = with_patience(PATIENCE) + "import pn_excel.addin.ribbon as r; r.new_plan()"
        subprocess.run(["sh", script, "start", code], check=True)
        return eventually(outcome)

    with excel:
        assert click() == "0"
        spare = eventually(lambda: records.find_spare(excel.pid)).pid
        assert (click(), rig.workers()[1:]) == ("0", [spare])


@pytest.mark.parametrize("step", ["install", "remove"])
def test_installing_or_removing_the_add_in_ends_it(rig, monkeypatch, step):
    monkeypatch.setattr(install, "system", lambda: "win32")
    monkeypatch.setattr(install, "build", lambda *_: b"the add-in")
    excel = rig.excel()
    excel.start_spare()
    spare = eventually(excel.spare).pid
    succeeds("addin", step)
    assert excel.spare() is None and ends(spare)
    assert os.path.exists(records.folder()) == (step == "install")


def test_doctor_reports_on_it_and_one_command_turns_it_off(home, monkeypatch):
    monkeypatch.setattr(install, "system", lambda: "darwin")
    monkeypatch.setattr(doctor, "TRIALS", {})

    def report(*flags):
        (check,) = [
            e for e in run("doctor", "--json", *flags).json["checks"] if e["name"] == "Spare"
        ]
        return check["passed"], check["text"]

    assert report() == (True, "On. Pythons waiting for a click: 0.")
    records.make_folder()
    control.note_failure(OSError("blocked"))
    passed, text = report()
    assert not passed and "(OSError: blocked)" in text and "pn-excel addin spare off" in text
    assert succeeds("addin", "spare", "off").out.startswith("Off.")
    assert report() == (True, "Off. Each click starts Python afresh.")
    assert report("--language", "ja")[1].startswith("オフ")
    assert succeeds("addin", "spare", "on").out.startswith("On.")
    assert report()[0]


def test_doctor_counts_the_living_and_not_the_killed(rig, monkeypatch):
    monkeypatch.setattr(install, "system", lambda: "darwin")
    monkeypatch.setattr(doctor, "TRIALS", {})
    records.make_folder()
    Path(records.folder(), "1.spare").write_text("2\nleft by one that was killed\nloaded")
    with contextlib.ExitStack() as afterwards:
        record = records.Record(3)
        afterwards.callback(record.release)
        record.listen()
        assert "Spare: On. Pythons waiting for a click: 1." in run("doctor").out


def test_a_folder_that_cannot_be_made_costs_no_click(rig):
    Path(records.folder()).parent.mkdir(parents=True)
    Path(records.folder()).write_text("a file in its place")
    assert (rig.excel().click(), rig.text("stderr"), len(rig.workers())) == (0, "", 1)
    assert "could not be saved" in run("addin", "spare", "off").err
