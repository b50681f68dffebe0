"""Print the commands' lines, problems, JSON and progress."""

from __future__ import annotations

import errno
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from pn_excel.commands.common import as_json
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.engine.long_runs import ProgressCallback

_MOST_PROBLEMS = 10  # are printed after a command that succeeds. The Problems sheet has them all.
# A name from a received workbook must not be able to steer the terminal. These are the
# control characters: C0, then DEL and C1.
_CONTROLS_TO_SPACES = dict.fromkeys([*range(32), *range(127, 160)], " ")
_LONGEST_SILENCE_SECONDS = 10.0

_printed = threading.Event()  # set by every line, and cleared by `signs_of_life`


def emit(text: str, to: TextIO | None = None, end: str = "\n") -> None:
    """Print `text` at once, by default to standard output.

    A reader that stops early, as `head` does, must not stop the work or change the exit code. So
    a stream whose pipe is closed is pointed at the null device.
    """
    stream = to or sys.stdout
    _printed.set()
    try:
        print(text, end=end, file=stream, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(result: as_json.Json) -> None:
    """Print `result` as one line of JSON."""
    import json

    emit(json.dumps(result))


def problem_line(problem: Problem, say: Language) -> str:
    """Put a problem into one line, with its severity first and no control characters."""
    return f"{say(problem.severity)}: {say.line(problem)}".translate(_CONTROLS_TO_SPACES)


def print_lines(lines: Iterable[str]) -> None:
    """Print each line, with spaces in place of its control characters."""
    for line in lines:
        emit(line.translate(_CONTROLS_TO_SPACES))


def print_outcome(
    say: Language, lines: Iterable[str], problems: Sequence[Problem], written: Path
) -> None:
    """Print a command's lines, the first of its problems, and the name of the file it wrote."""
    from pn_excel.sheets.results.problems import sorted_problems

    print_lines(lines)
    for problem in sorted_problems(problems)[:_MOST_PROBLEMS]:
        emit(problem_line(problem, say))
    unprinted = len(problems) - _MOST_PROBLEMS
    if unprinted > 0:
        emit(say("{count} more are listed on the Problems sheet.", count=unprinted))
    emit(say("Wrote {file}.", file=str(written)))


def confirm(question: str, force: bool, may_ask: bool = True) -> bool:
    """Ask at the terminal. With `force` the answer is yes, and where nobody can be asked, no."""
    if force:
        return True
    if not may_ask or not sys.stdin or not sys.stdin.isatty():
        return False
    try:
        reply = input(f"{question} [y/N] ")
    except EOFError:  # Windows takes NUL for a terminal
        return False
    return reply.strip().lower() in ("y", "yes")


def print_note(text: str, say: Language) -> None:
    """Print a remark on the command line to standard error, where it cannot spoil any JSON."""
    emit(f"{say('note')}: {text}", to=sys.stderr)


def print_errors(error: PlanError, wants_json: bool) -> None:
    """Print every problem of a failed command, to standard error or as JSON to standard output."""
    from pn_excel.sheets.results.problems import sorted_problems

    say = Language(error.language)
    if wants_json:
        print_json({"problems": as_json.problems(error.problems, say)})
        return
    for problem in sorted_problems(error.problems):
        emit(problem_line(problem, say), to=sys.stderr)
    emit(say("No file was changed."), to=sys.stderr)


@contextmanager
def signs_of_life() -> Iterator[None]:
    """Print the time taken so far to standard error, whenever the block has long printed nothing.

    It covers the work that cannot tell how far it has got, such as reading a very large plan.
    """
    started = time.monotonic()
    ended = threading.Event()

    def watch() -> None:
        _printed.clear()
        while not ended.wait(_LONGEST_SILENCE_SECONDS):
            if not _printed.is_set():
                emit(f"... {time.monotonic() - started:.0f} s", to=sys.stderr)
            _printed.clear()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()


@contextmanager
def progress_line() -> Iterator[ProgressCallback]:
    """Give a callback that shows how far a long run has got.

    It writes to standard error, so that JSON stays alone on standard output. A terminal gets one
    line, which is overwritten and in the end wiped.
    """
    from pn_excel.engine.long_runs import throttled

    needs_wiping = False

    def show(percent: int) -> None:
        """Print the percentage that is done."""
        nonlocal needs_wiping
        if sys.stderr.isatty():
            needs_wiping = True
            emit(f"\r{percent}%", end="", to=sys.stderr)
        else:
            emit(f"{percent}%\n", end="", to=sys.stderr)

    try:
        yield throttled(show)
    finally:
        if needs_wiping:
            emit("\r    \r", end="", to=sys.stderr)  # spaces enough to cover "100%"
