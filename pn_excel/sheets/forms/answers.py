"""Read the answers in the rows of one form."""

import re
from dataclasses import dataclass, field
from datetime import date
from unicodedata import category

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.numbers import length_of, number_of
from pn_excel.cells.text import Unreadable, as_text, is_nothing, plain
from pn_excel.plan import Activity, Length, Problem, as_span
from pn_excel.plan.dates import day_of
from pn_excel.plan.progress import ALL_DONE
from pn_excel.sheets.forms.codes import Code, start_digest
from pn_excel.sheets.forms.columns import PROGRESS_KEYS
from pn_excel.sheets.forms.dates import Period, order_shown_by, readings_of, swapped
from pn_excel.sheets.forms.matching import Match
from pn_excel.sheets.forms.returned import Form, Line
from pn_excel.sheets.forms.words import status_of

_DATE_KEYS = ("actual_start", "actual_finish")
_FRACTION = re.compile(r"(\d{1,4}) ?/ ?([1-9]\d{0,3})")  # 3/5
_TENTHS = re.compile(r"(\d{1,2})割")  # 5割 is 50%
# What may stand around an amount: "about 2 days left", "あと2日".
_AROUND_AN_AMOUNT = re.compile(
    r"^(?:about|approx\.?|~|あと|残り?|約)\s*"
    r"|\s*(?:left|to go|more|done|complete|程度|くらい|完了)$",
    re.IGNORECASE,
)
# More than this is no estimate. It may be a date's serial number.
_LONGEST_REMAINING = 9_999
_LONGEST_AMOUNT = 100  # characters
_PERCENT_DECIMALS = 4


@dataclass
class Answer:
    """What one row of a form says that it did not say when it went out."""

    line: Line
    code: Code | None
    activity: Activity
    # By column key. A date is there only if it was written out.
    values: dict[str, date | Length] = field(default_factory=dict)
    # For a date that a spreadsheet may have read the wrong way round, the other reading.
    swaps: dict[str, date] = field(default_factory=dict)
    says_started: bool = False
    says_finished: bool = False
    says_not_started: bool = False
    remark: str = ""
    notes: list[Problem] = field(default_factory=list)  # on how its cells were read
    faults: list[Problem] = field(default_factory=list)

    @property
    def dates(self) -> list[date]:
        """The actual dates that it reports."""
        return [value for value in self.values.values() if isinstance(value, date)]

    @property
    def gives_amount(self) -> bool:
        """Whether it has a Remaining or a percentage."""
        return "remaining" in self.values or "percent_complete" in self.values

    @property
    def reports_progress(self) -> bool:
        """Whether it holds more than a remark."""
        says_status = self.says_started or self.says_finished or self.says_not_started
        return bool(self.values or says_status or self.faults)

    def note(self, key: str, column: str, **values: object) -> None:
        """Say how the cell in the column with this key was read."""
        values["text"] = as_text(self.line.cell(column))
        self.notes.append(Problem(key, self.line.place(column), values, "note"))


class AnswerReader:
    """Reads the rows of a form whose dates are expected in `period`."""

    def __init__(self, form: Form, period: Period) -> None:
        self._form = form
        self._period = period
        cells = [line.cell(key) for line in form.lines for key in _DATE_KEYS]
        self._order = order_shown_by(cells, period)

    def _readings(self, cell: Cell) -> dict[str, date]:
        return readings_of(cell, self._period, self._form.rows.uses_1904)

    def read(self, match: Match) -> Answer:
        """Read a row that has an activity."""
        assert match.activity is not None
        answer = Answer(match.line, match.code, match.activity, remark=_remark_of(match.line))
        for key in PROGRESS_KEYS:
            try:
                self._read_cell(answer, key)
            except Unreadable as fault:
                answer.faults.append(Problem(fault.key, match.line.place(key), fault.values))
        return answer

    def _read_cell(self, answer: Answer, key: str) -> None:
        cell = answer.line.cell(key)
        if isinstance(cell, UnusableCell):
            raise Unreadable("form_formula")
        if is_nothing(cell) or cell is False:  # a box that is not ticked
            return
        if status_of(cell):
            _read_status(answer, key)
        elif key in _DATE_KEYS:
            self._read_date(answer, key)
        elif key == "remaining":
            self._read_remaining(answer)
        else:
            self._read_percent(answer)

    def _read_date(self, answer: Answer, key: str) -> None:
        readings = self._readings(answer.line.cell(key))
        answer.says_finished |= key == "actual_finish"
        code = answer.code
        if key == "actual_start" and code and code.start in map(start_digest, readings.values()):
            return  # as the form came
        recorded = getattr(answer.activity, key)
        for when in readings.values():
            if recorded and day_of(when) == day_of(recorded):
                answer.values[key] = recorded
                return
        if len(set(readings.values())) > 1:
            when = self._likelier(readings, as_text(answer.line.cell(key)))
            answer.note("form_date_read", key, date=when)
        else:
            when = readings.popitem()[1]
            if not isinstance(answer.line.cell(key), str):
                self._check_not_swapped(answer, key, when)
        answer.values[key] = when

    def _likelier(self, readings: dict[str, date], text: str) -> date:
        """Choose between the two readings of a date. Raises Unreadable if nothing tells which."""
        if self._form.is_japanese:
            return readings["month"]
        likely = [when for when in readings.values() if self._period.holds(when)]
        if len(likely) == 1:
            return likely[0]
        if self._order:
            return readings[self._order]
        raise Unreadable(
            "ambiguous_date", text=text, day_first=readings["day"], month_first=readings["month"]
        )

    def _check_not_swapped(self, answer: Answer, key: str, when: date) -> None:
        """Doubt a date outside the period that would lie in it with day and month exchanged."""
        other = swapped(when)
        if other and self._period.holds(other) and not self._period.holds(when):
            answer.swaps[key] = other

    def _read_remaining(self, answer: Answer) -> None:
        rows = self._form.rows
        cell = _bare_amount(answer.line.cell("remaining"))
        refusal = Unreadable("form_not_remaining", text=as_text(cell))
        try:
            remaining = length_of(cell, rows.number_style("remaining"))
        except Unreadable:
            raise refusal from None
        span = as_span(remaining)
        is_percent = span.unit == "%" or answer.line.row in rows.percent_rows("remaining")
        if is_percent or not 0 <= span.amount <= _LONGEST_REMAINING:
            raise refusal
        if span.amount:
            answer.values["remaining"] = remaining
        else:
            answer.says_finished = True

    def _read_percent(self, answer: Answer) -> None:
        percent = self._percent(answer)
        if percent is None or not 0 <= percent <= ALL_DONE:
            raise Unreadable("not_a_percentage", text=_shown_percent(answer.line, percent))
        if percent == ALL_DONE:
            answer.says_finished = True
        elif percent or answer.activity.actual_start:  # 0% of work not begun is no news
            answer.values["percent_complete"] = percent

    def _percent(self, answer: Answer) -> float | None:
        """Read 50, 50%, 0.5, 1/2 or 5割, or give None."""
        key = "percent_complete"
        rows = self._form.rows
        cell = _bare_amount(answer.line.cell(key))
        text = as_text(cell)
        if tenths := _TENTHS.fullmatch(text):
            return int(tenths[1]) * 10
        if fraction := _FRACTION.fullmatch(text):
            return _noted_percent(answer, int(fraction[1]) / int(fraction[2]))
        try:
            number = number_of(cell, rows.number_style(key))
        except Unreadable:
            return None
        if isinstance(cell, float) and answer.line.row in rows.percent_rows(key):
            return round(number * 100, _PERCENT_DECIMALS)
        if "%" in text or not 0 < number <= 1:
            return number
        return _noted_percent(answer, number)


def _noted_percent(answer: Answer, share: float) -> float:
    """Turn a share that was typed with no % sign into a percentage, and tell the planner."""
    is_bare_one = share == 1 and "/" not in plain(as_text(answer.line.cell("percent_complete")))
    if is_bare_one and not answer.says_finished:
        raise Unreadable("form_one_percent")
    percent = round(share * 100, _PERCENT_DECIMALS)
    answer.note("form_percent_read", "percent_complete", percent=percent)
    return percent


def _read_status(answer: Answer, key: str) -> None:
    """Read a word such as "done". Under Actual start it can only mean that the work has begun."""
    cell = answer.line.cell(key)
    status = status_of(cell)
    if status == "not started" or (status == "no" and key == "actual_start"):
        answer.says_not_started = True
    elif status == "no":
        return
    elif status == "started" or key == "actual_start":
        answer.says_started = True
    elif status == "finished" or key == "actual_finish":
        answer.says_finished = True
    elif key == "remaining":
        raise Unreadable("form_not_remaining", text=as_text(cell))
    else:
        raise Unreadable("not_a_percentage", text=as_text(cell))


def _bare_amount(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _AROUND_AN_AMOUNT.sub("", plain(cell[:_LONGEST_AMOUNT]))
    return cell


def _shown_percent(line: Line, percent: float | None) -> str:
    if percent is None:
        return as_text(line.cell("percent_complete"))
    return f"{percent:g}%"


def _remark_of(line: Line) -> str:
    """Read a remark as one line of text. One that became a formula is its text, not its value."""
    cell = line.form.remark_formulas.get(line.row) or line.cell("remarks")
    if isinstance(cell, UnusableCell):
        return cell.error
    if is_nothing(cell):
        return ""
    printable = "".join(map(_printable, as_text(cell)))
    return " ".join(printable.split())


def _printable(character: str) -> str:
    return " " if category(character) == "Cc" else character
