"""Where rows or columns go when some are inserted, deleted or moved. All count from 0."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pn_excel.sheets.edits import AddColumn, DeleteRows, InsertRow, MoveRows
from pn_excel.sheets.page import Area

# Excel's.
LAST_ROW = 1_048_575
LAST_COLUMN = 16_383

ShiftingEdit = InsertRow | DeleteRows | MoveRows | AddColumn


class Span(NamedTuple):
    """A run of rows or of columns, which includes its last."""

    first: int
    last: int

    def holds(self, index: int) -> bool:
        """Whether a row or column is one of these."""
        return self.first <= index <= self.last


@dataclass(frozen=True)
class Shift(ABC):
    """A change to the order of a sheet's rows, or of its columns if `is_sideways`."""

    sheet: str
    is_sideways: bool

    @property
    @abstractmethod
    def cuts(self) -> tuple[int, ...]:
        """The indices that are parted from the one before them. Between cuts, all fare alike."""

    @abstractmethod
    def index(self, old: int) -> int | None:
        """The new index of a row or column, or None if it is gone."""

    @abstractmethod
    def _cut_span(self, old: Span) -> Span | None:
        """What becomes of a span that has a cut inside it."""

    @property
    def last_index(self) -> int:
        """The index of the sheet's last row or column."""
        return LAST_COLUMN if self.is_sideways else LAST_ROW

    def is_cut(self, span: Span) -> bool:
        """Whether the members of a span are parted from one another."""
        return any(span.first < cut <= span.last for cut in self.cuts)

    def span(self, old: Span) -> Span | None:
        """What a reference to a span refers to afterwards, or None if all of that is gone."""
        if old == (0, self.last_index):
            return old
        new = self._cut_span(old) if self.is_cut(old) else self._whole_span(old)
        if new is not None and old.first < old.last == self.last_index:
            return Span(new.first, self.last_index)  # it still runs to the sheet's edge
        return new

    def span_of(self, area: Area) -> Span:
        """An area's rows, or its columns if the shift is sideways."""
        if self.is_sideways:
            return Span(area.left, area.right)
        return Span(area.top, area.bottom)

    def with_span(self, area: Area, span: Span) -> Area:
        """Replace what `span_of` gives."""
        if self.is_sideways:
            return area._replace(left=span.first, right=span.last)
        return area._replace(top=span.first, bottom=span.last)

    def area(self, old: Area) -> Area | None:
        """What a reference to an area refers to afterwards, or None if all of that is gone."""
        span = self.span(self.span_of(old))
        if span is None:
            return None
        return self.with_span(old, span)

    def _whole_span(self, old: Span) -> Span | None:
        first = self.index(old.first)
        if first is None:
            return None
        return Span(first, min(first + old.last - old.first, self.last_index))


@dataclass(frozen=True)
class Insertion(Shift):
    """Rows or a column are inserted, from `at` on. Each looks like its old index in `likes`."""

    at: int
    likes: tuple[int | None, ...] = (None,)

    @property
    def count(self) -> int:
        """How many are inserted."""
        return len(self.likes)

    @property
    def cuts(self) -> tuple[int, ...]:
        return (self.at,)

    def index(self, old: int) -> int | None:
        if old < self.at:
            return old
        if old + self.count > self.last_index:
            return None
        return old + self.count

    def _cut_span(self, old: Span) -> Span:
        return Span(old.first, min(old.last + self.count, self.last_index))


@dataclass(frozen=True)
class Deletion(Shift):
    """`count` rows are deleted, from `first` on."""

    first: int
    count: int

    @property
    def cuts(self) -> tuple[int, ...]:
        return (self.first, self.first + self.count)

    def index(self, old: int) -> int | None:
        if old < self.first:
            return old
        if old < self.first + self.count:
            return None
        return old - self.count

    def _cut_span(self, old: Span) -> Span:
        first = self.index(old.first)
        last = self.index(old.last)
        if first is None:
            first = self.first
        if last is None:
            last = self.first - 1
        return Span(first, last)


@dataclass(frozen=True)
class Move(Shift):
    """`count` rows from `first` on go to just above the old row `before`, which is none of them.

    A range that holds both the rows and their new place stays as it is, so that reordering a list
    never takes a row out of its sum. Otherwise rows leave and join a range as they would by being
    deleted and inserted, except that an end which is moved outwards stretches it, as in Excel.
    """

    first: int
    count: int
    before: int

    @property
    def cuts(self) -> tuple[int, ...]:
        return (self.first, self.first + self.count, self.before)

    @property
    def moved(self) -> Span:
        """The rows that are moved, where they were."""
        return Span(self.first, self.first + self.count - 1)

    def index(self, old: int) -> int:
        if self.moved.holds(old):
            if self.before < self.first:
                return old - (self.first - self.before)
            return old + (self.before - self.first - self.count)
        if self.before <= old < self.first:
            return old + self.count
        if self.first < old < self.before:
            return old - self.count
        return old

    def _cut_span(self, old: Span) -> Span:
        members = self._members_at_ends(old)
        is_inside = old.holds(self.moved.first) and old.holds(self.moved.last)
        if is_inside and old.first <= self.before <= old.last + 1:
            return old
        outer_end = old.first if self.before < self.first else old.last
        is_stretched = self.moved.holds(outer_end)
        if not is_stretched:
            members = [member for member in members if not self.moved.holds(member)]
        indices = [self.index(member) for member in members]
        return Span(min(indices), max(indices))

    def _members_at_ends(self, span: Span) -> list[int]:
        """Those members of a span that lie at its ends or beside a cut. Any may end up an end."""
        members = [span.first, span.last]
        for cut in self.cuts:
            members += [index for index in (cut - 1, cut) if span.holds(index)]
        return members


def shift_of(edit: ShiftingEdit) -> Shift | None:
    """The shift that an edit makes, or None if it leaves every row where it is."""
    match edit:
        case InsertRow():
            return Insertion(edit.sheet, False, edit.row, (edit.like_row,))
        case AddColumn():
            return Insertion(edit.sheet, True, edit.column)
        case DeleteRows() if edit.count:
            return Deletion(edit.sheet, False, edit.row, edit.count)
        case MoveRows() if edit.count and not edit.row <= edit.before <= edit.row + edit.count:
            return Move(edit.sheet, False, edit.row, edit.count, edit.before)
    return None


def joined_insertion(run: Sequence[InsertRow]) -> Insertion:
    """The one shift that is made by inserting rows one below the other."""
    at = run[0].row
    likes: list[int | None] = []
    for edit in run:
        like = edit.like_row  # it counts the rows that the run has inserted so far
        if like is not None and like >= edit.row:
            like -= len(likes)
        elif like is not None and like >= at:
            like = likes[like - at]
        likes.append(like)
    return Insertion(run[0].sheet, False, at, tuple(likes))
