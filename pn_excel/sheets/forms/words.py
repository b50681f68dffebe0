"""The words that people write on a form in place of a date or a number."""

import re
from typing import Literal

from pn_excel.cells.cell import Cell
from pn_excel.cells.text import folded, plain

# "yes" and "no" answer whatever their column asks: whether work has started, or has finished.
Status = Literal["finished", "started", "not started", "yes", "no"]

_WORDS: dict[Status, str] = {
    "finished": (
        "done|all done|finished|complete|completed|完了|完了済み|完了済|完了しました|済み|済|終了"
        "|完成|完"
    ),
    "started": (
        "started|begun|in progress|ongoing|on going|under way|wip|着手済み|着手済|着手|開始済み"
        "|開始|作業中|施工中|進行中|継続中|継続"
    ),
    "yes": "yes|y|ok|✓|✔|☑|○|〇|◯|はい",
    "not started": "not started|not begun|未着手",
    "no": "no|n|not yet|not done|not finished|tbc|tbd|未完了|未了|未定|未|まだ|いいえ",
}
_STATUS_BY_WORD = {
    folded(word): status for status, words in _WORDS.items() for word in words.split("|")
}
_LONGEST_WORD = 20  # characters
_TRAILING_MARKS = "!。 \ufe0f"  # the last one asks for an emoji's colours
_DATE_WORDS = f"{_WORDS['finished']}|{_WORDS['started']}"
# A word before or after a date: "done on 3 May", "5/3 完了".
_WORD_AT_AN_END = re.compile(
    rf"^(?:{_DATE_WORDS})(?![a-z])[\s:,]*(?:on\b)?|[\s,]*に?(?:{_DATE_WORDS})$", re.IGNORECASE
)
_WORD_IN_A_REMARK = re.compile(
    r"\b(?:done|finished|completed?|started|begun)\b|完了|終了|着手|開始", re.IGNORECASE
)


def status_of(cell: Cell) -> Status | None:
    """Read a cell that holds just one of these words, or a box that is ticked."""
    if cell is True:
        return "yes"
    if not isinstance(cell, str) or len(cell) > _LONGEST_WORD:
        return None
    return _STATUS_BY_WORD.get(folded(plain(cell).rstrip(_TRAILING_MARKS)))


def speaks_of_progress(remark: str) -> bool:
    """Whether a remark has a word such as "finished" in it."""
    return _WORD_IN_A_REMARK.search(remark) is not None


def without_status(text: str) -> str:
    """Take a word such as "done" off either end of a date."""
    return _WORD_AT_AN_END.sub("", text).strip()
