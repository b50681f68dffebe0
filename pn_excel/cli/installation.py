"""The `addin` and `doctor` commands, which look after the installation.

They are declared here because they import `pn_excel.addin`, which `pn_excel.commands` may not.
"""

from argparse import ArgumentParser, Namespace

from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Command
from pn_excel.sheets.language import LANGUAGES, Language


def _addin_steps(parser: ArgumentParser) -> None:
    steps = parser.add_subparsers(dest="step", required=True)
    build = steps.add_parser("build", help="write the add-in to a file")
    files.add_output(build, "FILE.xlam", required=True)
    install = steps.add_parser("install", help="put the add-in where Excel loads it")
    spare = steps.add_parser("spare", help="keep Python ready for the next click, or not")
    spare.add_argument("state", choices=("on", "off"))
    for step in (build, install, spare):
        step.add_argument("--language", choices=LANGUAGES, default="en")
    steps.add_parser("remove", help="take it away again")


def _run_addin(arguments: Namespace) -> None:
    from pn_excel.addin import install
    from pn_excel.addin.buttons import spare_state
    from pn_excel.addin.spare import control

    say = Language(getattr(arguments, "language", "en"))  # `remove` has no such flag
    if arguments.step == "build":
        install.build_to(arguments.output, say)
        output.emit(say("Wrote {file}.", file=str(arguments.output)))
    elif arguments.step == "install":
        installed = install.install(say)
        output.emit(
            say("Installed {file:whole}. Restart Excel to see its tab.", file=str(installed))
        )
    elif arguments.step == "spare":
        is_wanted = arguments.state == "on"
        control.set_spare(is_wanted)
        output.emit(spare_state(is_wanted, say))
    else:  # the step is "remove"
        was_installed = install.remove()
        if was_installed:
            output.emit(say("Removed the add-in."))
        else:
            output.emit(say("The add-in was not installed."))


def _doctor_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--language", choices=LANGUAGES, default="en")
    files.add_json(parser)


def _run_doctor(arguments: Namespace) -> int:
    from pn_excel.addin.doctor import run_checks

    results = run_checks(Language(arguments.language))
    if arguments.json:
        checks = [
            {"name": result.subject, "passed": result.passed, "text": result.text}
            for result in results
        ]
        output.print_json({"checks": checks, "problems": []})
    else:
        output.print_lines(map(str, results))
    if all(result.passed for result in results):
        return 0
    return 1


ADDIN = Command(
    "addin", "build, install or remove the Excel ribbon", _run_addin, _addin_steps, file=None
)
DOCTOR = Command("doctor", "check the installation", _run_doctor, _doctor_flags, file=None)
