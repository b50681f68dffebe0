"""Each command: call its action and print the outcome. Imports are local, so that a command loads only its own."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from pn_excel.actions.replacing import check_copy_target
from pn_excel.cli import as_json, output
from pn_excel.hosts.file import FileHost, check_extension
from pn_excel.hosts.saving import check_writable, save_bytes
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run


def _plan(arguments: Namespace) -> FileHost:
    return FileHost(arguments.file, language=arguments.language)


def _updated(arguments: Namespace) -> FileHost:
    if arguments.output and not arguments.force:
        check_copy_target(arguments.file, arguments.output)
    return FileHost(arguments.file, arguments.output, arguments.language)


def _wants_workbook(arguments: Namespace) -> bool:
    return arguments.output is None or arguments.output.suffix.lower() in (".xlsx", ".xlsm")


def _finish(arguments: Namespace, run: "Run", lines: Iterable[str], result: Callable[[], as_json.Json]) -> None:
    say, problems = run.report.say, run.schedule.problems
    if arguments.json:
        output.print_json(result() | {"problems": as_json.problems(problems, say)})
    else:
        output.print_outcome(say, lines, problems, arguments.output or arguments.file)


def run_new(arguments: Namespace) -> None:
    from pn_excel.actions.new import new_plan

    new_plan(arguments.file, arguments.example, arguments.language or "en", arguments.force)
    output.emit(Language(arguments.language)("Wrote {file}.", file=str(arguments.file)))


def run_solve(arguments: Namespace) -> None:
    from pn_excel.actions.recompute import recompute

    interruption = None if arguments.interruption is None else arguments.interruption == "yes"
    run = recompute(_updated(arguments), interruption)
    _finish(arguments, run, run.headline(), lambda: as_json.schedule(run.schedule))


def run_analyse(arguments: Namespace) -> None:
    from pn_excel.actions.analyses import analyse

    with output.progress_line() as progress:
        run, analysis, lines = analyse(_updated(arguments), progress)
    _finish(arguments, run, lines, lambda: as_json.analysis(run.schedule, analysis))


def run_crash(arguments: Namespace) -> None:
    from pn_excel.actions.analyses import crash

    with output.progress_line() as progress:
        run, found, lines = crash(_updated(arguments), arguments.target, progress)
    _finish(arguments, run, lines, lambda: as_json.time_cost(run.schedule, found))


def run_model(arguments: Namespace) -> None:
    from pn_excel.actions.analyses import show_model, write_model

    if not _wants_workbook(arguments):
        run = write_model(_plan(arguments), arguments.output, arguments.late, arguments.force)
    else:
        run = show_model(_updated(arguments))
    output.print_outcome(run.report.say, [], [], arguments.output or arguments.file)


def run_check(arguments: Namespace) -> None:
    from pn_excel.actions.handover import check

    run, findings, lines = check(_updated(arguments))
    _finish(arguments, run, lines, lambda: as_json.checks(run.schedule, findings, run.report.say))


def run_diagram(arguments: Namespace) -> None:
    from pn_excel.actions.handover import diagram, diagram_file
    from pn_excel.sheets.diagram.choose import Part

    part = Part(arguments.wbs, arguments.critical, arguments.around)
    if _wants_workbook(arguments):
        run = diagram(_updated(arguments), part)
    else:
        run = diagram_file(_plan(arguments), part, arguments.output, arguments.force)
    output.print_outcome(run.report.say, [], run.schedule.problems, arguments.output or arguments.file)


def run_publish(arguments: Namespace) -> None:
    from pn_excel.actions.handover import publish

    run = publish(_plan(arguments), arguments.output, not arguments.no_floats, arguments.force)
    output.print_outcome(run.report.say, run.headline(), run.schedule.problems, arguments.output)


def run_import(arguments: Namespace) -> None:
    from pn_excel.actions.importing import import_file

    check_extension(arguments.output, ".xlsx")
    check_writable(arguments.output, arguments.force)
    outcome = import_file(arguments.file, arguments.project, arguments.encoding, arguments.language or "en")
    save_bytes(arguments.output, outcome.workbook, arguments.force)
    say = outcome.run.report.say
    output.print_lines([*outcome.run.headline(), *(output.line(each, say) for each in outcome.remarks)])
    output.print_outcome(say, [], outcome.run.schedule.problems, arguments.output)
    output.print_lines([outcome.headline, *output.difference_lines(outcome.comparison.differences, say)])


def run_export(arguments: Namespace) -> None:
    from pn_excel.actions.exporting import export_file

    say, substitutions = export_file(_plan(arguments), arguments.output, arguments.force)
    output.print_outcome(say, [output.line(each, say) for each in substitutions], [], arguments.output)


def run_baseline(arguments: Namespace) -> None:
    from pn_excel.actions.baseline import set_baseline, stored_line

    def confirm(question: str) -> bool:
        return arguments.force or (sys.stdin.isatty() and input(f"{question} [y/N] ").strip().lower() in ("y", "yes"))

    run = set_baseline(_plan(arguments), confirm)
    output.print_outcome(run.report.say, [stored_line(run)], run.schedule.problems, arguments.file)


def run_addin(arguments: Namespace) -> None:
    from pn_excel.addin import install

    say = Language(getattr(arguments, "language", "en"))
    if arguments.step == "build":
        install.build_to(arguments.output, say)
        output.emit(say("Wrote {file}.", file=str(arguments.output)))
    elif arguments.step == "install":
        output.emit(say("Installed {file:whole}. Restart Excel to see its tab.", file=str(install.install(say))))
    else:
        output.emit(say("Removed the add-in.") if install.remove() else say("The add-in was not installed."))


def run_doctor(_: Namespace) -> int:
    from pn_excel.addin.doctor import findings

    found = list(findings())
    for each in found:
        output.emit(f"{'ok  ' if each.is_well else 'FAIL'}  {each.subject}: {each.text}")
    return int(not all(each.is_well for each in found))
