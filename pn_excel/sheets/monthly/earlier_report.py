"""The words that a planner has typed into a report, read back before the next one replaces it.

A report stores its month and some digests in defined names. One digest for each topic is of the
plan's words at that time. It is the base of a three-way merge, which tells whether the words have
since been changed in the plan, in the report, or in both.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.text import as_text
from pn_excel.plan.fingerprint import hash_of
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.markers import PREFIX
from pn_excel.sheets.monthly.notes import TOPIC_TITLES, key_of
from pn_excel.sheets.monthly.review_page import ROLE
from pn_excel.sheets.page import Page

_MONTH_NAME = f"{PREFIX}month"
_JOB_NAME = f"{PREFIX}job"
_WORDS_NAME = f"{PREFIX}words_{{}}"
_OTHER_TEXTS_NAME = f"{PREFIX}other_texts"
_DIGEST_LENGTH = 12
_MOST_ROWS = 20_000

_Rows = Sequence[Sequence[Cell]]


class MergedWords(NamedTuple):
    """The words for a new report, by topic."""

    words: dict[str, str]
    from_report: list[str]  # the topics whose words are not, or not only, the plan's
    changed_in_both: list[str]


class EarlierReport(NamedTuple):
    """A monthly report that was written before, as it is now."""

    month: date
    job: str  # the digest of the project's name
    words: Mapping[str, str]
    base_digests: Mapping[str, str]
    # Whether text was typed outside the boxes, or a box holds something that we cannot read.
    has_other_changes: bool

    def is_for(self, month: date, project_name: str) -> bool:
        """Whether it reports on this month of this job."""
        return self.month == month and self.job == _digest(project_name)

    def has_words_beyond(self, plan_words: Mapping[str, str]) -> bool:
        """Whether it holds words that were typed into it, and that `plan_words` lack."""
        merged = self.merged_with(plan_words)
        return any(merged.words[topic] for topic in merged.from_report)

    def merged_with(self, plan_words: Mapping[str, str]) -> MergedWords:
        """Take each topic from where it was changed. If it was changed in both, keep both."""
        merged = MergedWords({}, [], [])
        for topic in TOPIC_TITLES:
            in_plan = plan_words.get(topic, "")
            in_report = self.words.get(topic, "")
            base = self.base_digests[topic]
            is_plan_changed = _digest(in_plan) != base
            is_copied_to_plan = is_plan_changed and _bare(in_report) in _bare(in_plan)
            if _digest(in_report) == base or is_copied_to_plan:
                merged.words[topic] = in_plan
            elif not is_plan_changed or _bare(in_plan) in _bare(in_report):
                merged.words[topic] = in_report
                merged.from_report.append(topic)
            else:
                merged.words[topic] = f"{in_plan}\n{in_report}"
                merged.from_report.append(topic)
                merged.changed_in_both.append(topic)
        return merged


def mark_report(
    pages: Sequence[Page], month: date, project_name: str, plan_words: Mapping[str, str]
) -> None:
    """Give a report's finished pages the names that `read_earlier_report` needs."""
    other_texts: list[str] = []
    for page in pages:
        rows = [[cell or "" for cell in _values_of(page, index)] for index in range(len(page.rows))]
        other_texts += _texts_in(_above_boxes(rows) if page.role == ROLE else rows)
    values = {
        _MONTH_NAME: month.isoformat(),
        _JOB_NAME: _digest(project_name),
        _OTHER_TEXTS_NAME: _digest_of_all(other_texts),
    }
    for topic in TOPIC_TITLES:
        values[_WORDS_NAME.format(topic)] = _digest(plan_words.get(topic, ""))
    (review,) = [page for page in pages if page.role == ROLE]
    review.constants |= {name: f'"{value}"' for name, value in values.items()}


def read_earlier_report(cells: Cells) -> EarlierReport | None:
    """Read a workbook's words, or give None if it is no monthly report of ours."""
    markers = cells.markers
    title = markers.sheet(ROLE)
    try:
        month = date.fromisoformat(markers.constant(_MONTH_NAME, title))
    except ValueError:
        return None

    other_texts: list[str] = []
    box_rows: _Rows = ()
    for grid in cells.read(dict.fromkeys(markers.sheets, _MOST_ROWS)):
        rows: _Rows = grid.rows
        if grid.name == title:
            rows = _above_boxes(grid.rows)
            box_rows = grid.rows[len(rows) :]
        other_texts += _texts_in(rows)
    is_changed = _digest_of_all(other_texts) != markers.constant(_OTHER_TEXTS_NAME, title)
    is_unreadable = any(isinstance(cell, UnusableCell) for row in box_rows for cell in row)
    return EarlierReport(
        month,
        markers.constant(_JOB_NAME, title),
        _words_in(box_rows),
        {topic: markers.constant(_WORDS_NAME.format(topic), title) for topic in TOPIC_TITLES},
        has_other_changes=is_changed or is_unreadable,
    )


def _values_of(page: Page, index: int) -> list[str | float | date | None]:
    return [page.rows[index].value_at(column) for column in range(len(page.widths))]


def _above_boxes(rows: _Rows) -> _Rows:
    """The rows before the title of the first box."""
    for index, row in enumerate(rows):
        if row and key_of(row[0], TOPIC_TITLES):
            return rows[:index]
    return rows


def _words_in(box_rows: _Rows) -> dict[str, str]:
    """Take all that stands between one box's title and the next as that topic's words."""
    lines: dict[str, list[str]] = {}
    topic_lines: list[str] = []
    for row in box_rows:
        cells = row
        topic = key_of(row[0], TOPIC_TITLES)
        if topic and topic not in lines:
            topic_lines = lines[topic] = []
            cells = row[1:]
        texts = [as_text(cell) for cell in cells if not isinstance(cell, UnusableCell)]
        topic_lines += filter(None, texts)
    return {topic: "\n".join(texts) for topic, texts in lines.items()}


def _texts_in(rows: _Rows) -> Iterator[str]:
    return (cell for row in rows for cell in row if isinstance(cell, str))


def _bare(text: str) -> str:
    """Drop what a text may gain or lose in a workbook: spaces, line breaks and control codes."""
    return "".join(letter for letter in text if letter.isprintable() and not letter.isspace())


def _digest(text: str) -> str:
    return hash_of(_bare(text))[:_DIGEST_LENGTH]


def _digest_of_all(texts: Iterable[str]) -> str:
    return _digest("|".join(sorted(filter(None, map(_bare, texts)))))
