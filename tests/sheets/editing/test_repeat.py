"""Repeat, on a workbook in memory."""

import pytest

from pn_excel.engine.solve import solve
from pn_excel.plan import PlanError
from pn_excel.sheets.editing.repeating.repeat import repeat
from pn_excel.sheets.editing.selection import rows_of_ids
from pn_excel.sheets.edits import InsertRow, SetCell
from pn_excel.sheets.reading.crew_names import crews_named
from pn_excel.sheets.reading.workbook import read_inputs
from tests.support.memory_book import MemoryBook, formula, indented

HEADER = ["ID", "Name", "Duration", "Predecessors", "Location", "Crew"]
STEPS = [["A", "Dig", 2, "", "", "Diggers"], ["B", "Lay", 3, "A", "", "Layers"]]


def book_of(rows, count=3, header=HEADER, crews="may wait", **sheets):
    sheets.setdefault("Locations", [["Location"], *([f"Bay {n + 1}"] for n in range(count))])
    settings = [["Setting", "Value"], ["Crews", crews]]
    return MemoryBook(Activities=[header, *rows], Settings=settings, **sheets)


def repeated(book, ids, **options):
    return book.make(repeat(book, rows_of_ids(book, ids.split()), **options))


def plan_of(book):
    inputs = read_inputs(book)
    assert [problem for problem in inputs.problems if problem.severity == "error"] == []
    return inputs.plan


def ids_of(book):
    return " ".join(activity.id for activity in plan_of(book).activities)


def links_of(book):
    return {(link.predecessor, link.successor) for link in plan_of(book).relations}


def pairs(text):
    return {tuple(pair.split(">")) for pair in text.split()}


def keys_of(change):
    return [note.key for note in change.notes]


def edit(book, *edits):
    for each in edits:
        getattr(book, f"_{type(each).__name__}")(book.sheets[each.sheet], each)


def add_location(book, position, name):
    edit(book, InsertRow("Locations", position), SetCell("Locations", position, 0, name))


def type_into(book, row_id, title, value):
    (row,) = rows_of_ids(book, [row_id])
    edit(book, SetCell("Activities", row, book.values()[0].index(title), value))


def test_each_location_gets_the_rows_and_the_links_between_them():
    book = book_of(STEPS)
    assert keys_of(repeated(book, "A B")) == []
    assert book.values()[1:] == [
        ["A", "Dig", 2, "", "Bay 1", "Diggers"],
        ["B", "Lay", 3, "A", "Bay 1", "Layers"],
        ["A_2", "Dig", 2, "", "Bay 2", "Diggers"],
        ["B_2", "Lay", 3, "A_2", "Bay 2", "Layers"],
        ["A_3", "Dig", 2, "", "Bay 3", "Diggers"],
        ["B_3", "Lay", 3, "A_3", "Bay 3", "Layers"],
    ]
    assert solve(plan_of(book)).duration == 11  # 2 + 3 * 3


@pytest.mark.parametrize("ids", ["A B", "A_2 B_2", "A B A_2 B_2 A_3 B_3", "B"])
def test_repeating_again_changes_nothing(ids):
    book = book_of(STEPS)
    repeated(book, "A B")
    assert repeated(book, ids).edits == []


@pytest.mark.parametrize(
    ("position", "order"),
    [
        (1, "A_9 B_9 A B A_2 B_2 A_3 B_3"),
        (3, "A B A_2 B_2 A_9 B_9 A_3 B_3"),
        (4, "A B A_2 B_2 A_3 B_3 A_9 B_9"),
    ],
)
def test_a_new_location_takes_its_turn(position, order):
    book = book_of(STEPS)
    repeated(book, "A B")
    add_location(book, position, "Bay 9")
    repeated(book, "A B")
    assert ids_of(book) == order
    assert links_of(book) == pairs("A>B A_2>B_2 A_3>B_3 A_9>B_9")


def typed_by_hand(order):
    names = {"D": ("Dig", "Diggers"), "L": ("Lay", "Layers")}
    return [
        [trade + bay, names[trade][0], 1, "D" + bay if trade == "L" else "", f"Bay {bay}", trade]
        for trade, bay in order.split()
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("D1 D3 L1 L3", "D1 D1_2 D3 D1_4 L1 L1_2 L3 L1_4"),  # sorted by trade
        ("D3 L3 D1 L1", "D1_4 L1_4 D3 L3 D1_2 L1_2 D1 L1"),  # worked backwards
    ],
)
def test_rows_typed_by_hand_are_known_by_name_and_keep_their_order(before, after):
    book = book_of(typed_by_hand(before), count=4)
    repeated(book, "D1 L1")
    assert ids_of(book) == after


def test_edits_and_progress_are_kept_and_not_copied():
    header = [*HEADER, "Percent complete", "Physical percent", "Remarks", "Zone"]
    book = book_of([[*STEPS[0], 50, 40, "wet", "North"], STEPS[1]], header=header)
    repeated(book, "A B")
    assert book.values()[3][6:] == ["", "", "", "North"]
    type_into(book, "A_2", "Name", "Dig in rock")
    type_into(book, "A_2", "Duration", 9)
    type_into(book, "B_3", "Predecessors", None)
    before = book.values()
    add_location(book, 4, "Bay 4")
    repeated(book, "A B")
    assert book.values()[:7] == before
    assert [row[:4] for row in book.values()[7:]] == [
        ["A_4", "Dig", 2, ""],
        ["B_4", "Lay", 3, "A_4"],
    ]


@pytest.mark.parametrize("ending", ["SS+1", "FS+1..4", "FS..2", "FS+0..0", "FF-1.5", "FS+2ed..1w"])
def test_lags_are_copied_in_cells(ending):
    book = book_of([STEPS[0], ["B", "Lay", 3, "A" + ending]])
    repeated(book, "A B")
    first, *copies = plan_of(book).relations
    assert [(link.type, link.min_lag, link.max_lag) for link in copies] == [
        (first.type, first.min_lag, first.max_lag)
    ] * 2


def test_links_on_relations_are_copied_there():
    header = ["Predecessor", "Successor", "Type", "Min lag", "Max lag"]
    relations = [header, ["A", "B", "FS", 0, 2], ["A", "B", "SS", "", 9]]
    book = book_of([STEPS[0], ["B", "Lay", 3]], count=2, Relations=relations)
    repeated(book, "A B")
    assert book.values("Relations")[3:] == [["A_2", "B_2", "FS", 0, 2], ["A_2", "B_2", "SS", "", 9]]


def test_work_done_once_comes_before_or_after_every_copy():
    rows = [["M", "Set up", 1], ["A", "Dig", 2, "MFS+0..3"], ["H", "Hand over", 0, "A"]]
    book = book_of([*rows, ["T", "Tell the press", 1, "ASS"]])
    assert "edit_repeat_links_kept" in keys_of(repeated(book, "A"))
    assert links_of(book) == pairs("M>A M>A_2 M>A_3 A>H A_2>H A_3>H A>T")
    assert [link.successor for link in plan_of(book).relations if link.max_lag] == ["A"]


def test_a_check_on_the_first_and_work_at_one_location_stay_with_it():
    rows = [
        ["W", "Fell a tree", 1, "", "Bay 1"],
        ["A", "Dig", 2, "W", "Bay 1"],
        ["X", "Approve the method", 1, "A"],
        ["B", "Lay", 3, "A, X", "Bay 1"],
    ]
    book = book_of(rows, count=2)
    repeated(book, "A B")
    assert links_of(book) == pairs("W>A A>X A>B X>B A_2>B_2 X>B_2")
    assert ids_of(book) == "W A X B A_2 B_2"


def test_a_trade_that_is_added_later_is_linked_at_each_location():
    book = book_of(STEPS)
    repeated(book, "A B")
    cells = ["C", "Fill", 1, "B", "", "Diggers"]
    edit(book, InsertRow("Activities", 3))
    edit(book, *(SetCell("Activities", 3, column, cell) for column, cell in enumerate(cells)))
    repeated(book, "C")
    assert ids_of(book) == "A B C A_2 B_2 C_2 A_3 B_3 C_3"
    assert pairs("B>C B_2>C_2 B_3>C_3") == {link for link in links_of(book) if "C" in link[1]}


def test_a_limit_on_the_open_trench_is_spread_and_then_kept_up():
    book = book_of(STEPS, count=4)
    repeated(book, "A B")
    type_into(book, "A_3", "Predecessors", "B")
    repeated(book, "B A_3")
    add_location(book, 5, "Bay 5")
    repeated(book, "A B")
    assert {link for link in links_of(book) if "B" in link[0]} == pairs("B>A_3 B_2>A_4 B_3>A_5")


def test_a_chain_with_no_slack_is_opened_for_a_location_in_between():
    rows = [["A", "Dig", 2, "", "Bay 1"], ["A_3", "Dig", 2, "AFS+0..0", "Bay 3"]]
    book = book_of(rows)
    assert keys_of(repeated(book, "A")) == ["edit_repeat_links_moved"]
    assert links_of(book) == pairs("A>A_2 A_2>A_3")
    assert solve(plan_of(book)).duration == 6


@pytest.mark.parametrize(
    ("text", "crews"),
    [
        ("Rig x2", ["Rig 1", "Rig 2"]),
        ("杭打ち×２", ["杭打ち 1", "杭打ち 2"]),
        ("Ann, Bo; Cy", ["Ann", "Bo", "Cy"]),
        ("1班、2班", ["1班", "2班"]),
        ("Box 2", ["Box 2"]),
    ],
)
def test_a_cell_may_name_several_crews(text, crews):
    assert crews_named(text) == crews


def test_crews_take_turns_and_a_stand_in_gets_none():
    book = book_of([["A", "Dig", 6, "", "", "Rig x2"]], count=7)
    repeated(book, "A")
    assert book.column("Crew") == ["Rig 1", "Rig 2"] * 3 + ["Rig 1"]
    assert solve(plan_of(book)).duration == 24  # the first rig's four bays
    type_into(book, "A_7", "Crew", "Hired")
    add_location(book, 8, "Bay 8")
    add_location(book, 9, "Bay 9")
    repeated(book, "A")
    assert book.column("Crew")[6:] == ["Hired", "Rig 2", "Rig 1"]


def test_it_says_when_the_copies_would_all_run_at_once():
    assert keys_of(repeated(book_of(STEPS, crews=""), "A B")) == ["edit_repeat_crews_blank"]
    bare = [row[:4] for row in STEPS]
    assert keys_of(repeated(book_of(bare, header=HEADER[:4]), "A B")) == ["edit_repeat_no_crews"]
    book = book_of(bare, header=HEADER[:4], crews="")
    assert keys_of(repeated(book, "A B", crews_rule="may wait")) == []
    assert book.column("Crew") == ["Dig", "Lay"] * 3
    assert solve(plan_of(book)).duration == 11


def outline_of(book):
    plan = plan_of(book)
    names = {heading.wbs: heading.name for heading in plan.headings}
    return [(names.get(activity.wbs), activity.name) for activity in plan.activities]


def test_a_heading_that_names_the_location_is_copied():
    rows = [["", "Bay 1"], ["A", indented("Dig Bay 1", 1), 2], ["B", indented("Lay", 1), 3, "A"]]
    book = book_of([*rows, ["", "End"], ["H", indented("Hand over", 1), 0, "B"]], count=2)
    repeated(book, "A B")
    add_location(book, 2, "Bay 12")
    repeated(book, "A B")
    expected = [
        (bay, name) for bay in ("Bay 1", "Bay 12", "Bay 2") for name in (f"Dig {bay}", "Lay")
    ]
    assert outline_of(book) == [*expected, ("End", "Hand over")]


def test_copies_stay_under_the_heading_of_their_trade():
    rows = [["", "Earth"], ["A", indented("Dig", 1), 2], ["", "Pipe"]]
    book = book_of([*rows, ["B", indented("Lay", 1), 3, "A"]], count=2)
    repeated(book, "A B")
    assert outline_of(book) == [("Earth", "Dig")] * 2 + [("Pipe", "Lay")] * 2


@pytest.mark.parametrize("has_codes", [False, True])
def test_a_selected_heading_is_copied_where_codes_are_the_outline(has_codes):
    rows = [["1", "Typical bay"], ["1.1", "Dig", 2], ["1.2", "Lay", 3, "1.1"]]
    header = HEADER
    if has_codes:
        header = ["WBS", *HEADER]
        rows = [["1", "G", "Typical bay"], ["1.1", "A", "Dig", 2], ["1.2", "B", "Lay", 3, "A"]]
    book = book_of(rows, count=2, header=header)
    book.make(repeat(book, [1]))
    headings = ("Typical bay", "Typical bay – Bay 2")
    assert outline_of(book) == [(heading, name) for heading in headings for name in ("Dig", "Lay")]
    assert len(links_of(book)) == 2
    assert book.make(repeat(book, [2, 3])).edits == []


def test_a_row_with_a_quantity_does_not_become_its_copys_heading():
    header = [*HEADER, "Quantity", "Output per day"]
    book = book_of([["A", "Dig", "", "", "", "Rig", 30, 10]], header=header)
    repeated(book, "A")
    assert solve(plan_of(book)).duration == 9
    assert repeated(book, "A").edits == []


def test_work_at_a_pier_is_repeated_at_the_piers_alone():
    places = [["P1", 0], ["S1", 0, 40], ["P2", 40], ["S2", 40, 80], ["P3", 80]]
    rows = [["A", "Pier", 2, "", "P1"], ["B", "Deck", 3, "A", "S1"]]
    book = book_of(rows, Locations=[["Location", "From", "To"], *places])
    repeated(book, "A B")
    assert book.column("Location") == ["P1", "P2", "P3", "S1", "S2"]
    assert links_of(book) == pairs("A>B A_2>B_2")


def test_it_can_keep_to_some_of_the_locations():
    book = book_of(STEPS, count=5)
    repeated(book, "A B", over="Bay 2 to 3")
    assert book.column("Location") == ["Bay 2", "Bay 2", "Bay 3", "Bay 3"]


def test_formulas_and_fixed_dates_are_named():
    header = [*HEADER, "Constraint", "Constraint date"]
    book = book_of([["A", "Dig", formula(2), "", "", "Rig", "start on", 5]], count=2, header=header)
    assert keys_of(repeated(book, "A")) == ["edit_repeat_formulas", "edit_repeat_constraints"]
    assert book.values()[2] == ["A_2", "Dig", 2, "", "Bay 2", "Rig", "", ""]


@pytest.mark.parametrize(
    ("book", "key", "cell"),
    [
        (book_of(STEPS, count=0), "edit_no_locations", ""),
        (book_of(STEPS, Locations=[["Depots"], ["Leeds"]]), "edit_no_locations", ""),
        (book_of([["A", "Dig", 2, "", "Bay 1 to Bay 2"]]), "edit_repeat_location", "E2"),
        (book_of([["", "Dig", 2], STEPS[1]]), "edit_repeat_no_id", "A2"),
    ],
)
def test_what_cannot_be_repeated_is_refused(book, key, cell):
    with pytest.raises(PlanError) as refusal:
        repeat(book, [1])
    assert [(problem.key, problem.place.cell) for problem in refusal.value.problems] == [
        (key, cell)
    ]


@pytest.mark.parametrize(
    ("location", "over", "notes"),
    [("Bay 3", "", ["edit_repeat_backwards"]), ("", "Bay 3 to 1", [])],
)
def test_a_trade_may_work_from_the_far_end(location, over, notes):
    book = book_of([["A", "Dig", 2, "", location, "Rig x2"], STEPS[1]])
    assert keys_of(repeated(book, "A B", over=over)) == notes
    assert ids_of(book) == "A B A_2 B_2 A_1 B_1"
    assert book.column("Crew")[::2] == ["Rig 1", "Rig 2", "Rig 1"]


def test_it_says_when_a_crew_gets_two_locations_in_a_row():
    book = book_of([["A", "Dig", 2, "", "", "Ann, Bo"]], count=4)
    repeated(book, "A")
    add_location(book, 2, "Bay 9")
    assert keys_of(repeated(book, "A")) == ["edit_repeat_two_turns"]
    assert book.column("Crew") == ["Ann", "Bo", "Bo", "Ann", "Bo"]
