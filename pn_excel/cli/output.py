"""What the commands print."""

import errno
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from pn_excel.cli import as_json
from pn_excel.engine.analysis.findings import Progress, throttled
from pn_excel.engine.results.schedule import Difference
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.problems import in_order

_MOST_REMARKS = 10
_MOST_DIFFERENCES = 20
# A name from a received workbook must not be able to steer the terminal.
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")


def emit(text: str, to: TextIO | None = None, end: str = "\n") -> None:
    """A reader that stops early, as `head` does, must not stop the work or change the exit code."""
    stream = to or sys.stdout
    try:
        print(text, end=end, file=stream, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(result: as_json.Json) -> None:
    emit(json.dumps(result))


def line(problem: Problem, say: Language) -> str:
    return f"{say(problem.severity)}: {say.line(problem)}".translate(_CONTROLS)


def print_lines(lines: Iterable[str]) -> None:
    for text in lines:
        emit(text.translate(_CONTROLS))


def difference_lines(differences: Sequence[Difference], say: Language) -> Iterator[str]:
    """The first difference of each activity."""
    firsts = list({each.activity.id: each for each in reversed(differences)}.values())[::-1]
    for each in firsts[:_MOST_DIFFERENCES]:
        values = {
            "activity": each.activity.activity.label,
            "what": each.title,
            "source": each.source,
            "ours": each.ours,
        }
        yield "  " + say("{activity}: {what:label} is {source} in the source and {ours} here.", **values)
    if len(firsts) > _MOST_DIFFERENCES:
        yield say("{count} more are listed on the Import sheet.", count=len(firsts) - _MOST_DIFFERENCES)


def print_outcome(say: Language, lines: Iterable[str], problems: Sequence[Problem], written: Path) -> None:
    print_lines(lines)
    for problem in in_order(problems)[:_MOST_REMARKS]:
        emit(line(problem, say))
    if len(problems) > _MOST_REMARKS:
        emit(say("{count} more are listed on the Problems sheet.", count=len(problems) - _MOST_REMARKS))
    emit(say("Wrote {file}.", file=str(written)))


def print_errors(error: PlanError, wants_json: bool) -> None:
    say = Language(error.language)
    if wants_json:
        print_json({"problems": as_json.problems(error.problems, say)})
        return
    for problem in in_order(error.problems):
        emit(line(problem, say), to=sys.stderr)
    emit(say("No file was changed."), to=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """On standard error, so that JSON stays alone on standard output."""
    shown = []

    def show(percent: int) -> None:
        shown.append(percent)
        emit(f"\r{percent}%" if sys.stderr.isatty() else f"{percent}%\n", end="", to=sys.stderr)

    try:
        yield throttled(show)
    finally:
        if shown and sys.stderr.isatty():
            emit("\r    \r", end="", to=sys.stderr)
