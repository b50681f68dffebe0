"""Project's own format, through MPXJ where that optional extra and Java are installed.

It runs in a process of its own, since a Java machine can be started only once, and may take its host down with it.
"""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

_CONVERT = """
import sys, jpype, mpxj
jpype.startJVM("-Djava.awt.headless=true")
from org.mpxj.mspdi import MSPDIWriter
from org.mpxj.reader import UniversalProjectReader
MSPDIWriter().write(UniversalProjectReader().read(sys.argv[1]), sys.argv[2])
"""


def as_xml(path: Path) -> str | None:
    """None if it cannot be done."""
    if not (find_spec("mpxj") and find_spec("jpype")):
        return None
    with TemporaryDirectory() as folder:
        target = Path(folder) / "converted.xml"
        done = subprocess.run(
            [sys.executable, "-P", "-c", _CONVERT, str(path.resolve()), str(target)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return target.read_text("utf-8") if done.returncode == 0 else None
