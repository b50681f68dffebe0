"""Takes one seed's plan through the commands, and hands what they give to the checkers.

Every plan is solved and levelled. The other commands take turns among the seeds, each before and
after levelling, unless the trial is thorough.
"""

import re
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from random import Random

from tests.support.project_rules import contradictions, project_file
from tests.support.seeds import seeded
from tests.together import (
    check_agreement,
    check_crews,
    check_drivers,
    check_forms,
    check_logic,
    check_pages,
    check_repeating,
    check_resources,
    commands,
    generator,
    workbook,
)
from tests.together.answers import Finding, gist, is_named, warnings

_SEARCH = ("--seconds", "0.3")
_RISKS_SEARCH = ("--seconds", "2")  # as long as risk searches, so that both find the same order
_SAMPLES = ("--iterations", "100")
_SHARE_WITH_CREWS = 0.4
_NEW_ID = "Renamed7"
_EXPORTS = {"xer": ("out.xer",), "Project": ("out.xml",), "P6 XML": ("out-p6.xml", "--p6")}
# Commands that need only end well. A word with a dot is a file in the trial's folder.
_OTHER_COMMANDS = (
    "analyse plan.xlsx -o other.xlsx --force",
    "crash plan.xlsx -o other.xlsx --force",
    "check plan.xlsx -o other.xlsx --force",
    "model plan.xlsx -o other.xlsx --force",
    "model plan.xlsx -o other.lp --force",
    "diagram plan.xlsx -o other.svg --force",
    "lookahead plan.xlsx -o weeks.xlsx --force",
    "compare first.xlsx plan.xlsx -o why.xlsx --force",
    "publish plan.xlsx -o client.xlsx --force",
    "solve plan.xlsx -o other.xlsx --force --language ja",
    "risk ranged.xlsx --iterations 100",
)
# The refusals that a random plan may earn: a conflict, or nothing for the command to work on.
_FAIR_REFUSAL = re.compile(
    "cannot all hold|cannot keep their lags|cannot be scheduled|they cannot move"
    "|at priority 1000|have fixed dates|No open work needs|Project start"
    "|cannot work without waiting|since its row is higher"
)


class Trial:
    """One seed's plan in a folder, with what was found and how often each step was done."""

    def __init__(self, seed: int, folder: Path, is_thorough: bool = False) -> None:
        self.findings: list[Finding] = []
        self.steps: Counter[str] = Counter()
        self.log: list[str] = []
        self._random = seeded(seed)
        self._seed = seed
        self._folder = folder
        self._is_thorough = is_thorough
        self._path = folder / "plan.xlsx"
        self._stage = "unlevelled"
        self._first_plan = generator.new_plan(self._random)
        if self._dice("has crews").random() < _SHARE_WITH_CREWS:
            generator.add_crews(self._first_plan, self._dice("crews"))
        self._plan = self._first_plan
        self._has_baseline = False

    def run(self) -> None:
        """Run the commands and the checkers. A plan with a conflict goes no further."""
        if not self._prepare():
            return
        solved = self._schedule("solve")
        if solved is None:
            return
        self._examine(solved)
        if self._plan.crews == "wait least":
            self._try_waiting(solved)
        if self._has_turn("smoothing", 0.15):
            self._smooth(solved)

        self._stage = "levelled"
        levelled = self._schedule("level", *_SEARCH)
        if levelled is None:
            return
        self._note(check_resources.check_limits(self._plan, levelled))
        self._note(check_resources.check_unmoved(self._plan, solved, levelled))
        self._examine(levelled)
        if self._has_turn("smoothing", 0.1):
            self._smooth(levelled)
        if self._has_turn("clearing", 0.05):
            cleared = self._answer("level", self._copy("cleared.xlsx"), "--clear")
            if cleared:
                self._note(check_agreement.check_same_schedule("clearing", solved, cleared))

    def _prepare(self) -> bool:
        """Type the plan, and for most store a baseline and type an update. False on a conflict."""
        workbook.write(self._path, self._plan)
        self._copy("first.xlsx")
        if self._plan.start and self._random.random() < 0.65:
            self._has_baseline = self._random.random() < 0.7
            if self._has_baseline and self._run("baseline", self._path) is None:
                return False
            self._plan = generator.updated(self._plan, self._random)
            workbook.retype(self._path, self._plan)
        self._copy("unlevelled.xlsx")
        return True

    def _examine(self, answer: dict) -> None:
        """Try the commands whose turn it is on the workbook, whose schedule this is."""
        sheets = workbook.read(self._path, "Activities", "Schedule", "Summary")
        self._note(check_pages.check_schedule_sheet(answer, sheets["Schedule"]))
        if self._plan.has_bars_beside:
            self._note(check_pages.check_results_beside(sheets["Activities"], sheets["Schedule"]))
            self.steps["results beside the inputs"] += 1
        self._note(check_pages.check_summary_sheet(answer, sheets["Summary"]))
        turns: dict[Callable[[dict], None], float] = {
            self._try_risk: 0.4,
            self._try_export: 0.4,
            self._try_sorting: 0.3,
            self._try_editing: 0.3,
            self._try_reports: 0.3,
            self._try_history: 0.3,
            self._try_repeating: 0.3,
            self._try_forms: 0.2,
            self._try_why: 0.4,
            self._try_other_commands: 0.5,
        }
        # Most of what can go wrong does so after levelling.
        weight = 0.5 if self._stage == "unlevelled" else 1
        for attempt, share in turns.items():
            if self._has_turn(attempt.__name__, share * weight):
                attempt(answer)

    def _smooth(self, before: dict) -> None:
        stage = self._stage
        path = self._path
        self._path = self._copy(f"{stage}-smoothed.xlsx")
        self._stage = f"{stage}, smoothed"
        smoothed = self._schedule("level", "--smooth", *_SEARCH)
        if smoothed:
            self._note(check_resources.check_smoothing(before, smoothed))
            if stage == "levelled":
                self._note(check_resources.check_limits(self._plan, smoothed, warnings(before)))
            self._examine(smoothed)
        self._stage = stage
        self._path = path

    def _try_waiting(self, wait_least: dict) -> None:
        path = self._copy("may-wait.xlsx")
        workbook.retype(path, replace(self._plan, crews="may wait"))
        if may_wait := self._answer("solve", path):
            self.steps["waiting least"] += 1
            self._note(check_crews.check_waiting_least(may_wait, wait_least))

    def _try_risk(self, _: dict) -> None:
        ranged_plan = check_agreement.with_fixed_ranges(self._plan, self._dice("ranges"))
        ranged = self._copy(f"{self._stage}-ranged.xlsx")
        workbook.retype(ranged, ranged_plan)
        risk = self._answer("risk", ranged, *_SAMPLES)
        if risk is None:
            return
        sampled_plan = check_agreement.as_sampled(ranged_plan)
        if self._stage == "levelled":
            self._note(check_agreement.check_risk_advice(risk))
            self._note(check_agreement.check_risk_has_time_for_work(sampled_plan, risk))
        sampled = self._copy(f"{self._stage}-sampled.xlsx")
        if any("levelled again" in problem["message"] for problem in risk["problems"]):
            self.steps["risk levels again"] += 1
            workbook.retype(sampled, check_agreement.with_yielding_dates(self._plan))
            self._run("level", sampled, *_RISKS_SEARCH)
        workbook.retype(sampled, sampled_plan)
        solved = self._answer("solve", sampled)
        if solved is None:
            return
        # Where the two cannot both hold, Recompute gives up the levelled order and a sample a lag.
        breaks_lag = any(lag["chance_broken"] for lag in risk["max_lags"])
        breaks_order = is_named(warnings(solved), "levelled order does not keep")
        if not breaks_order:
            order = workbook.read(sampled, "Levelled order").get("Levelled order", [])
            breaks_order = check_agreement.has_work_out_of_turn(sampled_plan, order, solved)
        # A sample keeps the crews' planned starts, where solving again would choose others.
        has_booked_crews = self._plan.crews == "wait least" and ranged_plan != sampled_plan
        if not breaks_lag and not breaks_order and not has_booked_crews:
            self.steps["risk against solve"] += 1
            self._note(check_agreement.check_risk(risk, solved))

    def _try_export(self, answer: dict) -> None:
        if self._plan.start is None:
            return
        for form in self._some(list(_EXPORTS)):
            name, *flags = _EXPORTS[form]
            file = self._folder / f"{self._stage}-{name}"
            back = self._folder / "back.xlsx"
            exported = self._run("export", self._path, "-o", file, "--force", *flags)
            if not exported or not self._run("import", file, "-o", back, "--force"):
                continue
            if form == "Project":
                faults = sorted(contradictions(project_file(file)))
                self._note(Finding(rule, f"{kind} {uid}") for rule, kind, uid in faults)
            returned = self._answer("solve", back)
            if returned:
                self.steps[f"round trip by {form}"] += 1
                findings = check_agreement.check_export(self._plan, answer, returned, exported.text)
                self._note(Finding(f"{kind} ({form})", detail) for kind, detail in findings)

    def _try_sorting(self, answer: dict) -> None:
        path = self._copy(f"{self._stage}-sorted.xlsx")
        workbook.retype(path, self._plan, self._dice("sorting"))
        workbook.reverse_stored_sheets(path)
        solved = self._answer("solve", path)
        if solved:
            self.steps["sorting"] += 1
            self._note(check_agreement.check_same_schedule("sorting", answer, solved))

    def _try_editing(self, answer: dict) -> None:
        """Make edits that move no date, and then take them back."""
        path = self._copy(f"{self._stage}-edited.xlsx")
        old_id = self._dice("editing").choice(answer["activities"])["id"]
        if not self._run("edit", path, "rename", "--ids", old_id, "--to", _NEW_ID):
            return
        inserted = self._answer("edit", path, "insert", "--ids", _NEW_ID)
        if not inserted or not self._run("edit", path, "delete", "--ids", *inserted["ids"]):
            return
        if edited := self._answer("solve", path):
            self.steps["editing"] += 1
            for row in edited["activities"]:
                if row["id"] == _NEW_ID:
                    row["id"] = old_id
            # These words name the new ID, and list ties in its new place.
            same = check_agreement.check_same_schedule("editing", answer, edited, ("driven_by",))
            self._note(same)
        for _ in ("delete", "insert", "rename"):
            self._run("edit", path, "undo")
        if restored := self._answer("solve", path):
            self._note(check_agreement.check_same_schedule("undoing", answer, restored))

    def _try_history(self, answer: dict) -> None:
        """Close a period, move the data date on, delete work, and compare."""
        if not self._plan.data_date:
            return
        path = self._copy(f"{self._stage}-closed.xlsx")
        closed = self._answer("close", path)
        unchanged = closed and self._answer("compare", path)
        if not unchanged:
            return
        self.steps["closing"] += 1
        if unchanged["changes"] or {closed["finish"], unchanged["old"]["finish"]} != {
            answer["finish"]
        }:
            self._note([Finding("a stored plan is not the plan", str(unchanged["changes"]))])

        workbook.retype(path, replace(self._plan, data_date=self._plan.data_date + timedelta(9)))
        removed = self._dice("history").choice(answer["activities"])["id"]
        if not self._run("edit", path, "delete", "--ids", removed):
            return
        alone = self._answer("compare", path)
        of_files = alone and self._answer("compare", self._path, path)
        if not of_files:
            return
        self.steps["comparing with a period"] += 1
        self._try_monthly(path, progress=None)
        if differing := [key for key in of_files if alone[key] != of_files[key]]:
            self._note([Finding("a stored plan compares unlike its file", str(differing))])
        if removed in [slip["id"] for slip in alone["slips"]]:
            self._note([Finding("removed work is blamed", removed)])
        if abs(sum(step["days"] for step in alone["causes"]) - alone["finish_moved"]) > 1e-4:
            self._note([Finding("the causes do not add up", str(alone["causes"]))])
        if abs(alone["periods_total"]["finish_moved"] - alone["finish_moved"]) > 1e-4:
            self._note([Finding("the periods do not add up", str(alone["periods_total"]))])

    def _try_repeating(self, answer: dict) -> None:
        """Repeat some rows over three bays, take that back, do it again, and draw the chart."""
        path = self._copy(f"{self._stage}-repeated-plan.xlsx")
        workbook.add_locations(path, check_repeating.BAYS)
        first = self._dice("repeating").randrange(3)
        ids = [activity.id for activity in self._plan.activities[first : first + 5]]
        repeat = ("repeat", path, "--ids", ",".join(ids))
        if not self._run(*repeat) or not self._run("edit", path, "undo"):
            return
        if restored := self._answer("solve", path):
            self._note(check_agreement.check_same_schedule("undoing Repeat", answer, restored))
        self._run(*repeat)
        again = self._answer(*repeat, "--dry-run")
        if again and again["edits"]:
            self._note([Finding("repeating again changes something", str(again["edits"]))])
        solved = self._answer("solve", path)  # crews that now have more to do may be in conflict
        flowline = solved and self._answer("flowline", path)
        if flowline:
            self.steps["repeating"] += 1
            self._note(check_repeating.check_copies(self._plan, ids, solved))
            self._note(check_repeating.check_clashes(self._plan, solved, flowline))
            if self._has_turn("flowline PDF", 0.3):
                self._run("flowline", path, "-o", self._folder / "flowline.pdf", "--force")

    def _try_forms(self, answer: dict) -> None:
        """Mark a week as planned, and have the site report the same week on a form."""
        if self._plan.start is None:
            return
        next_week = ("--data-date", str((self._plan.data_date or self._plan.start) + timedelta(7)))
        marked = self._copy(f"{self._stage}-marked.xlsx")
        marking = self._answer("as-planned", marked, *next_week)
        after_marking = marking and self._answer("solve", marked)
        if not after_marking:
            return
        self.steps["marking as planned"] += 1
        self._note(check_forms.check_dates_kept(answer, marking, after_marking))

        collected = self._copy(f"{self._stage}-collected.xlsx")
        form = self._folder / "form.xlsx"
        if not self._run("lookahead", collected, "--form", "-o", form, "--force"):
            return
        check_forms.report_on(form, marking["changes"])
        # Under Project's rules, work may lie before the old data date and the project start.
        flags = ["--force"] if self._plan.rules == "Microsoft Project" else []
        if collecting := self._answer("collect", collected, form, *next_week, *flags):
            self.steps["collecting"] += 1
            self._note(check_forms.check_same_changes(marking, collecting))

    def _try_why(self, answer: dict) -> None:
        asked = self._dice("why").choice(self._plan.activities)
        why = self._answer("why", self._copy(f"{self._stage}-why.xlsx"), asked.id)
        if why:
            self._note(check_drivers.check_chains(self._plan, answer, why))

    def _try_reports(self, answer: dict) -> None:
        progress = None
        if self._plan.data_date:
            progress = self._answer("progress", self._path)
        if progress:
            sheets = workbook.read(self._path, "Summary", "Progress", "Baseline")
            self._note(check_pages.check_work_done(progress, sheets["Summary"], sheets["Progress"]))
        if progress and self._has_baseline:
            self.steps["earned value"] += 1
            plans = (self._plan, self._first_plan)
            self._note(check_pages.check_earned_value(*plans, sheets["Baseline"], progress))
        if self._plan.start and self._has_turn("monthly", 0.5):
            self._try_monthly(self._path, progress)
        if self._has_turn("PDF", 0.4):
            pdf = self._folder / f"{self._stage}.pdf"
            flags = ["--progress"] if progress else []
            if self._run("publish", self._path, "-o", pdf, "--force", *flags):
                self.steps["PDF"] += 1
                self._note(check_pages.check_pdf(answer, progress, check_pages.pdf_text(pdf)))

    def _try_monthly(self, path: Path, progress: dict | None) -> None:
        name = self._dice("monthly").choice(["monthly.xlsx", "monthly.pdf"])
        monthly = self._answer("publish", path, "--monthly", "-o", self._folder / name, "--force")
        if monthly:
            self.steps["monthly report"] += 1
            self._note(check_pages.check_monthly(monthly, progress))

    def _try_other_commands(self, _: dict) -> None:
        for line in self._some(_OTHER_COMMANDS):
            if "ranged.xlsx" in line:
                usual_ranges = replace(self._plan, default_range=None)
                workbook.retype(self._copy("ranged.xlsx"), usual_ranges)
            self._run(*[self._argument(word) for word in line.split()])

    def _argument(self, word: str) -> str | Path:
        if word == "plan.xlsx":
            return self._path
        return self._folder / word if "." in word else word

    def _schedule(self, command: str, *flags: str) -> dict | None:
        """Run `solve` or `level`, and check its schedule against what was typed."""
        answer = self._answer(command, self._path, *flags)
        if answer is None:
            return None
        self.steps[f"schedule, {self._stage}"] += 1
        # Without the search, fewer plans would be levelled and the trial would show less.
        if any("OR-Tools did not load" in problem["message"] for problem in answer["problems"]):
            self._note([Finding("CP-SAT's process fails", command)])
        self.steps["pauses placed"] += any(row["pauses"] for row in answer["activities"])
        self._note(check_logic.check_durations(self._plan, answer))
        self._note(check_logic.check_lags(self._plan, answer))
        self._note(check_logic.check_constraints(self._plan, answer))
        self._note(check_crews.check_order(self._plan, answer))
        self._note(check_resources.check_overloads_are_named(self._plan, answer))
        return answer

    def _answer(self, *arguments: str | Path) -> dict | None:
        outcome = self._run(*arguments, "--json")
        return outcome.answer if outcome else None

    def _run(self, command: str, *arguments: str | Path) -> commands.Outcome | None:
        """Run a command. None if it did not end well, which is a finding unless that is fair."""
        outcome = commands.run(command, *arguments)
        self.steps[command] += 1
        self.log.append(f"$ {command} {' '.join(map(str, arguments))}\n{outcome.text}")
        if outcome.exit_code == 0:
            return outcome
        if outcome.failure:
            self._note([Finding(f"{command} {outcome.failure}", outcome.text)])
            return None
        message = outcome.text
        if "--json" in arguments:
            problems = outcome.answer["problems"]
            errors = [problem for problem in problems if problem["severity"] == "error"]
            message = errors[0]["message"]
        if _FAIR_REFUSAL.search(message) and self._may_refuse(command, arguments[0]):
            self.steps[f"{command} fairly refused"] += 1
        else:
            self._note([Finding(f"{command} refuses: {gist(message)}", message)])
        return None

    def _may_refuse(self, command: str, file: str | Path) -> bool:
        """Whether a refusal can be fair. A plan that solved once must go on solving."""
        if command in ("baseline", "level", "compare") or self._plan.start is None:
            return True
        return command == "solve" and Path(file).name.endswith(("plan.xlsx", "sampled.xlsx"))

    def _note(self, findings: Iterable[Finding]) -> None:
        for kind, detail in findings:
            self.findings.append(Finding(kind, f"[{self._stage}] {detail}"))

    def _copy(self, name: str) -> Path:
        return Path(shutil.copy(self._path, self._folder / name))

    def _dice(self, purpose: str) -> Random:
        """Random numbers for one purpose, so that a thorough trial repeats what a usual one did."""
        return seeded(f"{self._seed} {self._stage} {purpose}")

    def _has_turn(self, step: str, share: float) -> bool:
        return self._is_thorough or self._dice(step).random() < share

    def _some(self, choices: Sequence[str]) -> Sequence[str]:
        """All the choices in a thorough trial, and otherwise one."""
        if self._is_thorough:
            return choices
        return [self._dice(choices[0]).choice(choices)]
