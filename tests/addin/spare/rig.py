"""Real clicks and real spares, with stand-ins for Excel. It also runs in Windows Python."""

import contextlib
import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import pn_excel
from pn_excel.addin.sources import vba_fingerprint
from pn_excel.addin.spare import control, records
from pn_excel.addin.spare.system import system

IS_WINDOWS = sys.platform == "win32"
STAND_IN = Path(__file__).with_name("stand_in")
PATIENCE = 240  # seconds, for what is sure to happen
# An Excel is a process, on Windows with a window for each of two workbooks.
EXCEL = """
import ctypes, os, sys
windows = [0, 0]
if sys.platform == "win32":
    create = ctypes.windll.user32.CreateWindowExW
    windows = [create(0, "STATIC", "", 0, 0, 0, 9, 9, None, None, None, None) for _ in windows]
print(os.getpid(), *windows, flush=True)
sys.stdin.read()
"""


def eventually(condition):
    give_up = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.02)
    return found


def is_running(pid):
    with contextlib.suppress(OSError):  # in a container, nothing may collect an orphan
        if ") Z " in Path(f"/proc/{pid}/stat").read_text() and not IS_WINDOWS:
            return False
    try:
        return system.Process(pid).is_running()
    except OSError:
        return False


def ends(pid):
    return eventually(lambda: not is_running(pid))


def kill(pid):
    system.Process(pid).kill()
    ends(pid)


def freeze(pid):
    if IS_WINDOWS:
        may_suspend = 0x800
        handle = ctypes.windll.kernel32.OpenProcess(may_suspend, False, pid)
        assert ctypes.windll.ntdll.NtSuspendProcess(handle) == 0
    else:
        os.kill(pid, signal.SIGSTOP)


def with_patience(seconds):
    """Code that sets how long a messenger waits, so that no test depends on the machine's speed."""
    return (
        "import pn_excel.addin.spare.messenger as messenger;"
        f"messenger._WAKING_SECONDS = messenger._BUSY_SECONDS = {seconds};"
    )


def copy_package(folder):
    """An installation that a test may upgrade."""
    shutil.copytree(Path(pn_excel.__file__).parent, folder / "pn_excel")
    return folder


class Excel:
    def __init__(self, rig):
        self.rig = rig
        self.process = subprocess.Popen(
            [sys.executable, "-c", EXCEL], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.pid, *self.windows = map(int, self.process.stdout.readline().split())

    def command(self, call, window=0, patience=PATIENCE, vba=None):
        code = f"import pn_excel.addin.ribbon as ribbon; ribbon.{call}"
        if patience is not None:
            code = with_patience(patience) + code
        caller = f"--hwnd={self.windows[window]}" if IS_WINDOWS else f"--excel={self.pid}"
        return [sys.executable, "-P", "-c", code, f"--vba={vba or vba_fingerprint()}", caller]

    def begin_click(self, call="new_plan()", **options):
        with open(self.rig.folder / "stderr", "w") as complaints:
            click = subprocess.Popen(
                self.command(call, **options), stdin=subprocess.DEVNULL, stderr=complaints
            )
        self.rig.children.append(click)
        return click

    def click(self, *call, **options):
        return self.begin_click(*call, **options).wait(PATIENCE)

    def spare(self):
        return records.find_spare(self.pid)

    def loaded_spare(self):
        """Wait until there is one, and give its process."""
        return eventually(lambda: (spare := self.spare()) and spare.is_loaded and spare.pid)

    def start_spare(self):
        """As the end of a click does, but without the cost of one."""
        command = self.command("")
        command[3] = "from pn_excel.addin.spare.control import start_spare; start_spare()"
        subprocess.run(command, stdin=subprocess.DEVNULL, check=True)

    def new_spare(self):
        self.start_spare()
        return self.loaded_spare()

    def close(self):
        self.process.stdin.close()
        self.process.stdout.close()
        self.process.wait()


class Rig:
    def __init__(self, folder, installed):
        self.folder, self.installed = folder, installed
        self.excels, self.children = [], []

    def excel(self):
        self.excels.append(Excel(self))
        return self.excels[-1]

    def reached(self, step):
        """The process of each arrival at a step, in order."""
        log = self.folder / "log"
        lines = log.read_text().splitlines() if log.exists() else []
        return [int(line.split()[0]) for line in lines if line.split()[1:] == [step]]

    def workers(self):
        """The process that has carried out each click on New plan."""
        return self.reached("OpenAsNew")

    def put(self, name, text=""):
        (self.folder / name).write_text(text)

    def text(self, name):
        return (self.folder / name).read_text("utf-8")

    def paused_at(self, step):
        """Wait until a process has paused at a step, and give it."""
        eventually((self.folder / f"paused-{step}").exists)
        return self.reached(step)[-1]

    def resume(self, step):
        (self.folder / f"paused-{step}").unlink()

    def close(self):
        for click in self.children:
            click.kill()
            click.wait()
        for excel in self.excels:
            excel.close()
        control.end_spares()


@contextlib.contextmanager
def rig_for(installed):
    """A user's home of its own, in which Python runs the pn_excel in the folder `installed`."""
    # A socket's path must be short.
    parent = None if IS_WINDOWS else "/tmp"
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        names = ("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "STAND_IN")
        environment = dict.fromkeys(names, folder)
        environment["PYTHONPATH"] = os.pathsep.join([str(STAND_IN), str(installed)])
        with patch.dict(os.environ, environment):
            os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
            with contextlib.closing(Rig(Path(folder), installed)) as rig:
                yield rig
