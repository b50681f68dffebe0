"""The state of one click: the draft, and the outline and links that the click means to leave."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from pn_excel.plan import Place, PlanError, Problem, Relation
from pn_excel.sheets.editing.draft import Draft, RowKey
from pn_excel.sheets.editing.table import EditedTable, ancestors_in, label_of
from pn_excel.sheets.edits import AddColumn, Edit
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import ACTIVITIES, Table
from pn_excel.sheets.page import Value
from pn_excel.sheets.reading.entries import Entry
from pn_excel.sheets.reading.later_columns import find_later_column
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.workbook import check_format, read_language


@dataclass(frozen=True)
class Change:
    """What a button would do to a workbook."""

    edits: Sequence[Edit]
    summary: str  # one sentence, in the plan's language
    notes: Sequence[Problem]  # on what else changed, or could not be kept
    sheet: str  # the title of the sheet of activities
    # The rows that it made or changed, as they lie afterwards, and their IDs.
    rows: Sequence[int]
    ids: Sequence[str]
    column: int | None  # the one in which the planner is to type next, if any
    added_links: Sequence[Relation]
    removed_links: Sequence[Relation]
    unselected_rows: int = 0  # how many were deleted only because their heading was


class Editor:
    """A draft of a workbook, its latest reading, and what that reading should become.

    Attributes:
        before: The reading before any edit. Its entries stay true, but its cells follow the draft.
        table: The latest reading.
        positions: Where each row is meant to stand in the outline.
        links: The links that the plan is meant to have.
    """

    def __init__(self, cells: Cells) -> None:
        check_format(cells)
        self.unedited = cells
        self.draft = Draft(cells)
        self.say = Language(read_language(self.draft))
        self.before = EditedTable(self.draft)
        self.table = self.before
        self.sheet = self.before.sheet
        self.positions = dict(self.before.positions)
        self.links = Counter(self.before.sound_links)
        self.added_links: list[Relation] = []
        self.removed_links: list[Relation] = []
        self.notes: list[Problem] = []

    def reread(self) -> None:
        """Read the draft again, after edits that change what the table says."""
        self.table = EditedTable(self.draft)

    def entry(self, key: RowKey) -> Entry:
        """Give a row as it was last read."""
        return self.table.entries[key]

    def label(self, key: RowKey) -> str:
        """Name a row for a message."""
        return label_of(self.entry(key))

    def selected(self, rows: Collection[int]) -> list[RowKey]:
        """List the activities and headings among `rows`. Raises PlanError if there is none."""
        keys = [row for row in dict.fromkeys(rows) if row in self.before.entries]
        if not keys:
            raise PlanError.of("edit_no_rows", Place(self.sheet))
        return keys

    def ancestors(self, key: RowKey) -> Iterator[RowKey]:
        """Yield the headings that a row is meant to lie under, the nearest first."""
        return ancestors_in(self.positions, key)

    def with_members(self, keys: Collection[RowKey]) -> list[RowKey]:
        """List these rows and all that lie under them, in the order of the sheet."""
        chosen = set(keys)
        return [
            key
            for key in self.table.entries
            if key in chosen or not chosen.isdisjoint(self.ancestors(key))
        ]

    def children(self) -> defaultdict[RowKey | None, list[RowKey]]:
        """List the rows that are meant to lie right under each heading, or under None."""
        children = defaultdict(list)
        for key in self.table.entries:
            children[self.positions[key].parent].append(key)
        return children

    def put_under(self, key: RowKey, parent: RowKey | None) -> None:
        """Record that a row is meant to lie right under `parent`."""
        self.positions[key] = self.positions[key]._replace(parent=parent)

    def set_cell(self, key: RowKey, column: str, value: Value) -> None:
        """Put a value into a row's cell in the column that has the key `column`."""
        index = self.table.rows.columns[column]
        self.draft.set_cell(self.sheet, self.entry(key).row, index, value)

    def add_column(self, rows: Rows, key: str, table: Table = ACTIVITIES) -> int:
        """Add one of our columns to the right of those that are declared before it.

        Returns its index. The draft must then be read again.
        """
        keys = [column.key for column in table.columns]
        column = table.columns[keys.index(key)]
        earlier = [rows.columns[name] for name in keys[: keys.index(key)] if name in rows.columns]
        # The first column is never taken, since a new title copies the format to its left.
        index = max(earlier or rows.columns.values()) + 1
        while index in rows.columns.values():  # it must not split a merged title
            index += 1
        title = self.say(column.title)
        self.draft.apply(AddColumn(rows.grid.name, index, rows.header.row, title, column.width))
        return index

    def later_column(self, key: str) -> int:
        """Give the index of a later column of Activities, which is added if the table lacks it."""
        rows = self.table.rows
        index = find_later_column(rows, key)
        if index is not None:
            return index
        (column,) = [column for column in ACTIVITIES.later_columns if column.key == key]
        # It goes beside the links, where it is in view, or beside Location.
        beside = find_later_column(rows, "location")
        if beside is None:
            beside = rows.columns.get("predecessors", rows.columns["duration"])
        index = beside + 1
        while index in rows.columns.values() and rows.grid.rows[rows.header.row][index] == "":
            index += 1  # it must not split a merged title
        title = self.say(column.title)
        self.draft.apply(AddColumn(self.sheet, index, rows.header.row, title, column.width))
        self.reread()
        return index

    def place(self, key: RowKey, column: str = "id") -> Place:
        """Say where the planner sees a row's cell while nothing has been changed."""
        columns = self.table.rows.columns
        index = columns.get(column, min(columns.values()))
        return self.draft.place_before(self.sheet, self.entry(key).row, index)

    def note(self, key: str, **values: object) -> None:
        """Tell the planner of something that the change does besides, or could not keep."""
        self.notes.append(Problem(key, values=values, severity="note"))
