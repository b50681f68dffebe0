"""The `pn-excel` command. Its arguments, exit codes and JSON are public; this module is not."""

import gc
import io
import sys
from collections.abc import Sequence

from pn_excel.cli.arguments import parser
from pn_excel.commands.common import output
from pn_excel.plan import PlanError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Japanese name must not crash a Western console
            stream.reconfigure(errors="replace")
    arguments = parser().parse_args(argv)
    try:
        return arguments.run(arguments) or 0
    except PlanError as error:
        error.language = error.language or getattr(arguments, "language", None) or "en"
        output.print_errors(error, getattr(arguments, "json", False))
        return 1
    except KeyboardInterrupt:
        return 130


def console() -> int:
    """For a process that ends here."""
    gc.disable()  # a run makes millions of objects and frees few, so collecting only costs time
    code = main()
    gc.freeze()  # or the collector would walk every object once more on the way out
    return code
