"""The function behind each button. An installed add-in calls these by name, so the names must stay."""

from datetime import datetime

from pn_excel.actions.baseline import set_baseline, stored_line
from pn_excel.actions.live import change_setting
from pn_excel.actions.new import help_workbook, plan_workbook
from pn_excel.actions.recompute import recompute as recompute_in
from pn_excel.addin.click import OpenPlan, click, open_plan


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
