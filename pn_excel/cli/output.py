"""What the commands print."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pn_excel.cli import as_json
from pn_excel.engine.analysis.findings import Progress, throttled
from pn_excel.engine.schedule import Difference
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.problems import in_order

_MOST_REMARKS = 10
_MOST_DIFFERENCES = 20
# A name from a received workbook must not be able to steer the terminal.
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")


def print_json(result: as_json.Json) -> None:
    print(json.dumps(result))


def line(problem: Problem, say: Language) -> str:
    return f"{say(problem.severity)}: {say.line(problem)}".translate(_CONTROLS)


def print_lines(lines: Iterable[str]) -> None:
    for text in lines:
        print(text.translate(_CONTROLS))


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
        print(line(problem, say))
    if len(problems) > _MOST_REMARKS:
        print(say("{count} more are listed on the Problems sheet.", count=len(problems) - _MOST_REMARKS))
    print(say("Wrote {file}.", file=str(written)))


def print_errors(error: PlanError, wants_json: bool) -> None:
    say = Language(error.language)
    if wants_json:
        print_json({"problems": as_json.problems(error.problems, say)})
        return
    for problem in in_order(error.problems):
        print(line(problem, say), file=sys.stderr)
    print(say("No file was changed."), file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """On standard error, so that JSON stays alone on standard output."""
    shown = []

    def show(percent: int) -> None:
        shown.append(percent)
        print(f"\r{percent}%" if sys.stderr.isatty() else f"{percent}%\n", end="", file=sys.stderr, flush=True)

    try:
        yield throttled(show)
    finally:
        if shown and sys.stderr.isatty():
            print("\r    \r", end="", file=sys.stderr)
