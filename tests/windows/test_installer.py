"""The installer's whole life under Wine, for a user with a Japanese name."""

import contextlib
import shutil
import subprocess
from pathlib import Path

import openpyxl

from tests.addin.spare import rig, scenarios
from tests.addin.test_addin import Simulated
from tests.support.books import facts
from tests.support.desk import addin_settings
from tests.support.manual import assert_is_whole_manual
from tests.support.paths import ROOT
from tests.support.seeds import sized
from tests.support.tools import tool
from tests.support.wine import USER, windows
from tools import build_installer
from tools.installer import payload, pins

INSIDE = Path(__file__).with_name("inside.py")
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
RUNTIME = "vcomp140,msvcp140,msvcp140_1,vcruntime140,vcruntime140_1"
PLAN = r"C:\橋 1.xlsx"
UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\pn_excel"
# Writes down each program that a Python starts.
WATCH = (
    r"import sys; sys.addaudithook(lambda event, given: event == 'subprocess.Popen'"
    r" and print(ascii(given[1]), file=__import__('io').open('C:/started.txt', 'a'), flush=True))"
)


class Machine:
    def __init__(self, wine, installer):
        self.wine, self.installer = wine, installer
        self.folder = wine.home / "AppData/Local/Programs/pn_excel"
        self.python, self.packages = (
            self.folder / "python/python.exe",
            self.folder / "python/Lib/site-packages",
        )
        self.addin = wine.home / "AppData/Roaming/Microsoft/Excel/XLSTART/pn_excel.xlam"
        self.spares = wine.home / "AppData/Local/pn_excel/spare"

    def windows_path(self, path):
        return "C:\\" + str(path.relative_to(self.wine.drive)).replace("/", "\\")

    def command(self, *arguments, code=0):
        done = self.wine.run(self.python, "-m", "pn_excel", *arguments, own_dlls=RUNTIME)
        assert done.code == code and "Traceback" not in done.err, done
        return done

    def inside(self, *arguments):
        done = self.wine.run(self.python, INSIDE, *arguments)
        assert done.code == 0, done
        return done.json

    def other_python(self):
        other = self.wine.drive / "other" / "python.exe"  # not ours, or that alone would be in use
        if not other.exists():
            shutil.copytree(self.python.parent, other.parent, ignore=shutil.ignore_patterns("Lib"))
            (other.parent / "Lib").symlink_to(self.python.parent / "Lib")
        return other

    @contextlib.contextmanager
    def holding(self, file):
        with self.wine.start(self.other_python(), INSIDE, "hold", file, **PIPES) as holder:
            assert holder.stdout.readline().strip() == b"held"
            yield

    @contextlib.contextmanager
    def with_a_spare_waiting(self):
        """For an Excel that stays open, so that the spare does not end by itself."""
        with self.wine.start(self.other_python(), "-S", "-c", rig.EXCEL, **PIPES) as excel:
            pid, window, _ = excel.stdout.readline().decode().split()
            self.inside("start_spare", pid, window)
            assert (self.spares / f"{pid}.spare").exists()
            yield
            assert list(self.spares.glob("*.spare")) == []

    def installs(self):
        assert self.wine.run(self.installer, "/S", "/LANGUAGE=ja").code == 0
        settings = addin_settings(self.addin.read_bytes())
        assert (settings["python"], settings["language"]) == (self.windows_path(self.python), "ja")
        notice = (self.folder / "LICENSES.txt").read_text("utf-8-sig").lower()
        names = [line.partition("==")[0] for line in pins.WHEELS.read_text().splitlines()[1:]]
        assert [name for name in names if name not in notice.replace("_", "-")] == []
        assert (
            "gnu general public license" in notice and not (self.packages / "xlwings/pro").exists()
        )

    def has_the_manual(self):
        assert_is_whole_manual(self.packages / "pn_excel" / "manual")
        assert len(list(self.wine.home.rglob("pn_excel マニュアル.lnk"))) == 1

    def schedules(self):
        self.command("new", PLAN, "--example", "civil", "--language", "ja")
        assert "98日" in self.command("solve", PLAN).out.replace(" ", "")
        self.command("publish", PLAN, "-o", r"C:\客先.xlsx")
        assert len(openpyxl.load_workbook(self.wine.drive / "客先.xlsx").sheetnames) >= 3
        self.command("baseline", PLAN), self.command("baseline", PLAN, code=1)
        with self.holding(PLAN):
            assert "open in another program" in self.command("solve", PLAN, code=1).err

    def levels_with_a_library_missing(self):
        shutil.rmtree(
            self.packages / "numpy"
        )  # Wine 8 lacks a function that it calls, and hangs on loading it
        self.command("new", r"C:\crane.xlsx", "--example", "crane")
        found = self.command("level", r"C:\crane.xlsx", "--seconds", "1", "--json").json
        assert found["levelling"]["status"] == "best found" and not any(
            each["overloads"] for each in found["resources"]
        )

    def answers_send_to(self):
        self.command("new", r"C:\paper.xlsx", "--example", "paper")
        shortcut = self.wine.home / "AppData/Roaming/Microsoft/Windows/SendTo/pn_excel で再計算.lnk"
        found = self.inside("send_to", self.windows_path(shortcut), r"C:\paper.xlsx")
        assert found["code"] == 0 and "Duration: 20 days" in found["shown"]
        assert 20 in facts(self.wine.drive / "paper.xlsx").values()

    def reaches_excel_and_kills_nothing(self):
        (self.packages / "watch.pth").write_text(WATCH)
        started = self.wine.drive / "started.txt"
        (line,) = Simulated(self.addin, self.wine.drive / "paper.xlsx").click("PnRibbon.PnNewPlan")
        (self.wine.drive / "line.txt").write_text(line, "utf-8")
        # The second Python is kept from doing the work itself, so only the spare can.
        unable = "import sys; sys.modules['pn_excel.addin.click'] = None;"
        line = line.replace('-c "', f'-c "{unable}{rig.with_patience(rig.PATIENCE)}')
        (self.wine.drive / "later.txt").write_text(line, "utf-8")
        found = self.inside("excel", r"C:\line.txt", r"C:\later.txt")
        assert len(found["clicks"]) == 2 and found["may reach the spare"] == ["me"]
        for click in found["clicks"]:
            assert click["code"] == 0, (self.wine.home / "pn_excel-error.log").read_text("utf-8")
            ((macro, request, size),) = [each for each in click["asked"] if "OpenAsNew" in each]
            assert (macro, request) == ("'pn_excel.xlam'!PnCall", "OpenAsNew") and size > 5000
        checks = self.command("doctor", "--json", code=1).json["checks"]
        assert {each["name"] for each in checks if not each["passed"]} == {
            "numpy",
            "OR-Tools",
            "Excel",
        }, checks
        assert "tasklist" not in started.read_text() and "taskkill" not in started.read_text()
        self.wine.run(self.python, "-c", "import xlwings")
        assert "tasklist" in started.read_text(), (
            "left to itself, xlwings looks for an Excel to kill"
        )

    def survives_all_that_may_befall_a_spare(self):
        # The embeddable Python ignores PYTHONPATH, by which the stand-in for Excel is found.
        (self.packages / "path.pth").write_text(
            "import os, sys; sys.path[:0] = filter(None, os.getenv('PYTHONPATH', '').split(';'))"
        )
        for scenario in scenarios.USUAL + scenarios.FURTHER:
            code = (
                f"import sys; sys.path.append({f'Z:{ROOT}'!r}); sys.dont_write_bytecode = True;"
                "from tests.addin.spare import scenarios;"
                f"scenarios.run_on_this_installation(scenarios.{scenario.__name__})"
            )
            done = self.wine.run(self.python, "-c", code)
            assert done.code == 0, (scenario.__name__, done.err)
        (self.packages / "path.pth").unlink()

    def upgrades(self):
        with self.holding(self.windows_path(self.addin)):
            assert self.wine.run(self.installer, "/S").code == 3
        assert (self.packages / "watch.pth").exists()
        with self.with_a_spare_waiting():
            assert self.wine.run(self.installer, "/S").code == 0
        assert not (self.packages / "watch.pth").exists()
        assert addin_settings(self.addin.read_bytes())["language"] == "ja"

    def uninstalls(self):
        (self.folder / "mine.xlsx").write_text("a planner's")
        assert self.wine.run("reg", "query", UNINSTALL_KEY).code == 0
        with self.with_a_spare_waiting():
            self.wine.run(self.folder / "Uninstall.exe", "/S")
            # It goes on in a copy of itself.
            rig.eventually(lambda: self.wine.run("reg", "query", UNINSTALL_KEY).code != 0)
        left = [
            each
            for each in self.wine.home.rglob("*")
            if "pn_excel" in str(each.relative_to(self.wine.home))
        ]
        assert left == [self.folder, self.folder / "mine.xlsx"]
        assert (
            self.wine.run("reg", "query", UNINSTALL_KEY).code
            and (self.wine.drive / "橋 1.xlsx").exists()
        )


def test_install_use_upgrade_and_uninstall(tmp_path):
    tool("makensis"), tool("osslsigncode"), tool("wine")
    installer = build_installer.build(tmp_path / "built", is_quick=True)
    assert not payload.is_signed(installer)
    with windows(tmp_path) as wine:
        assert wine.home.name == USER and wine.home.is_dir()
        machine = Machine(wine, installer)
        machine.installs()
        machine.has_the_manual()
        machine.schedules()
        machine.levels_with_a_library_missing()
        machine.answers_send_to()
        machine.reaches_excel_and_kills_nothing()
        if sized(usual=False, long=True):
            machine.survives_all_that_may_befall_a_spare()
        machine.upgrades()
        machine.uninstalls()


def test_a_requirement_that_only_windows_has_is_missed(tmp_path):
    (info := tmp_path / "a-1.dist-info").mkdir()
    wanted = ['b; sys_platform == "win32"', 'c; sys_platform == "darwin"', 'd; extra == "test"']
    (info / "METADATA").write_text(
        "Name: a\nVersion: 1\n" + "".join(f"Requires-Dist: {each}\n" for each in wanted)
    )
    assert pins.unmet(tmp_path) == wanted[:1]
