"""The function behind each button. An installed add-in calls these by name, so the names must stay."""

from datetime import datetime

from pn_excel.actions.baseline import set_baseline, stored_line
from pn_excel.actions.live import change_setting
from pn_excel.actions.new import help_workbook, notes_workbook, plan_workbook
from pn_excel.actions.recompute import recompute as recompute_in
from pn_excel.addin.click import OpenPlan, click, open_plan
from pn_excel.engine.analysis.findings import Progress, throttled
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language


def new_plan() -> None:
    with click() as excel:
        excel.open_as_new(plan_workbook(language=excel.language), "Plan")


def example(name: str) -> None:
    with click() as excel:
        excel.open_as_new(plan_workbook(name, excel.language, solved_at=datetime.now()), name)


def show_help() -> None:
    with click() as excel:
        excel.open_as_new(help_workbook(excel.language), "Help")


def _recompute(plan: OpenPlan) -> None:
    run = recompute_in(plan.host)
    lines = run.headline()[:-1]
    if warnings := sum(problem.severity == "warning" for problem in run.schedule.problems):
        lines.append(run.report.say("Warnings: {count}. See the Problems sheet.", count=warnings))
    plan.status = "   ".join(lines)


def recompute() -> None:
    with click() as excel, open_plan(excel) as plan:
        _recompute(plan)


def interruption(choice: str) -> None:
    with click() as excel, open_plan(excel) as plan:
        change_setting(plan.host, "interruption", choice)
        _recompute(plan)


def time_scale(choice: str) -> None:
    with click() as excel, open_plan(excel) as plan:
        change_setting(plan.host, "time_scale", choice)
        _recompute(plan)


def baseline() -> None:
    with click() as excel, open_plan(excel) as plan:
        plan.status = stored_line(set_baseline(plan.host, excel.confirm))


def import_file() -> None:
    from pn_excel.actions.importing import import_file as imported

    with click() as excel:
        say = Language(excel.language)
        if (path := excel.ask_file(say("Import"))) is None:
            return
        try:
            outcome = imported(path, language=excel.language)
        except PlanError as error:
            if error.problems[0].key != "import_which_project":
                raise
            question = say("Type the number of the project: {projects:whole}", **error.problems[0].values)
            if not (project := excel.ask_text(question)):
                return
            outcome = imported(path, project, language=excel.language)
        excel.open_as_new(outcome.workbook, "Imported")
        excel.tell(outcome.headline)


def export(ending: str) -> None:
    from pn_excel.actions.exporting import export_file

    with click() as excel:
        if (path := excel.ask_target(Language(excel.language)("Export"), ending)) is None:
            return
        with open_plan(excel) as plan:
            say, substitutions = export_file(plan.host, path, overwrite=True)
            plan.status = say("Wrote {file}.", file=path.name)
        if not plan.lands_on and substitutions:
            excel.open_as_new(notes_workbook(say("Export"), substitutions, say.code), "Export")


def _progress(plan: OpenPlan) -> Progress:
    return throttled(lambda percent: plan.excel.show_status(f"pn_excel: {percent}%"))


def analyse() -> None:
    from pn_excel.actions import analyses

    with click() as excel, open_plan(excel) as plan:
        plan.status, plan.lands_on = analyses.analyse(plan.host, _progress(plan))[2][0], "analysis"


def crash() -> None:
    from pn_excel.actions import analyses

    with click() as excel, open_plan(excel) as plan:
        plan.status, plan.lands_on = analyses.crash(plan.host, None, _progress(plan))[2][0], "crash"


def show_model() -> None:
    from pn_excel.actions import analyses

    with click() as excel, open_plan(excel) as plan:
        analyses.show_model(plan.host)
        plan.lands_on = "model"


def check() -> None:
    from pn_excel.actions import handover

    with click() as excel, open_plan(excel) as plan:
        plan.status, plan.lands_on = handover.check(plan.host)[2][0], "check"


def diagram(choice: str) -> None:
    from pn_excel.actions import handover
    from pn_excel.sheets.diagram.choose import Part

    with click() as excel:
        say = Language(excel.language)
        questions = {"wbs": say("Type the code or name of the branch."), "around": say("Type the ID of the activity.")}
        typed = excel.ask_text(questions[choice]) if choice in questions else None
        if typed == "":
            return
        with open_plan(excel) as plan:
            handover.diagram(
                plan.host,
                Part(typed if choice == "wbs" else None, choice == "critical", typed if choice == "around" else None),
            )
            plan.lands_on = "network"


def publish(choice: str) -> None:
    from pn_excel.actions import handover

    with click() as excel:
        if (path := excel.ask_target(Language(excel.language)("Publish"), "xlsx", "Client copy")) is None:
            return
        with open_plan(excel) as plan:
            run = handover.publish(plan.host, path, choice == "floats", overwrite=True)
            plan.status = run.report.say("Wrote {file}.", file=path.name)
