"""Keep the `Updates` of `plan/last_update.py` in defined names on the Schedule sheet.

A text in a formula has at most 255 characters, so a longer one is spread over numbered names.
"""

from itertools import count

from pn_excel.plan.last_update import Updates
from pn_excel.sheets.markers import PREFIX, Markers

_NAME = PREFIX + "updates_{number}"
_PIECE_LENGTH = 240
# Names may be left over from a longer text, so the text says where it ends.
_END = "."


def update_names(updates: Updates) -> dict[str, str]:
    """Give the formula of each name that stores the updates. With none known there are no names."""
    if updates.current is None:
        return {}
    text = updates.to_text() + _END
    pieces = [text[start : start + _PIECE_LENGTH] for start in range(0, len(text), _PIECE_LENGTH)]
    return {_NAME.format(number=number): f'"{piece}"' for number, piece in enumerate(pieces, 1)}


def stored_updates(markers: Markers) -> Updates:
    """Read the updates back. If any of their names is lost, nothing is known."""
    sheet = markers.sheet("schedule")
    text = ""
    for number in count(1):
        piece = markers.constant(_NAME.format(number=number), sheet)
        if not piece:
            return Updates()
        text += piece
        if piece.endswith(_END):
            break
    return Updates.from_text(text)
