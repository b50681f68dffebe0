"""Time whole processes side by side: python -m tests.benchmarks.run [--runs 3] [ROW ...]

Linux only. The stock baseline needs glpsol, and `excel` and `history` LibreOffice.
With no ROW, it runs all that it can.
"""

import argparse
import compileall
import os
import tempfile
from pathlib import Path

from tests.benchmarks import analyses, closed_periods, excel_requests, recompute
from tests.benchmarks.bench import Bench
from tests.support.paths import ROOT

WITHOUT_DATA = (
    recompute.clicks,
    excel_requests.excel,
    recompute.cold_1000,
    recompute.cold_10000,
    recompute.beside,
    closed_periods.history,
    recompute.scale,
    recompute.shapes,
    analyses.analyses,
    analyses.crews,
    analyses.large_analyses,
    analyses.calendars,
)
WITH_DATA = (recompute.progenmax, analyses.levelling, analyses.hotel)
ROWS = {row.__name__: row for row in (*WITHOUT_DATA, *WITH_DATA)}


def _parser():
    listing = "\n".join(f"  {name:16}{row.__doc__}" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"rows, of which the last {len(WITH_DATA)} need PN_EXCEL_DATA:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", metavar="ROW")
    parser.add_argument("--runs", type=int, default=3, help="of which the median is shown")
    return parser


def main():
    parser = _parser()
    arguments = parser.parse_args()
    possible = ROWS.values() if "PN_EXCEL_DATA" in os.environ else WITHOUT_DATA
    for name in arguments.rows:
        if ROWS.get(name) not in possible:
            parser.error(f"{name} is no row, or needs PN_EXCEL_DATA: see --help")

    compileall.compile_dir(ROOT / "pn_excel", quiet=1)  # as pip and the installer do
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), arguments.runs)
        for row in [ROWS[name] for name in arguments.rows] or possible:
            row(bench)


if __name__ == "__main__":
    main()
