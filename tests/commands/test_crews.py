"""Every command sees the same crews."""

from datetime import date

import pytest

from tests.support.books import errors, solved, succeeds, table, times, write_book

HEADER = [
    "ID",
    "Duration",
    "Predecessors",
    "Crew",
    "Resources",
    "Crash duration",
    "Crash cost per day",
]
# The masons could work in days 4-6 and 8-10. Waiting least, they start on day 6.
FLOORS = [
    ["F1", 4, None, "Framers", None, 2, 100],
    ["W1", 2, "F1", "Masons"],
    ["F2", 4, None, "Framers", None, 3, 100],
    ["W2", 2, "F2", "masons. "],
]


def floors(path, rule, rows=FLOORS, settings=None, **sheets):
    settings = {"Project start": date(2027, 3, 1), "Crews": rule, **(settings or {})}
    return write_book(path, settings=settings, Activities=[HEADER, *rows], **sheets)


def messages(answer):
    return " ".join(problem["message"] for problem in answer["problems"])


@pytest.mark.parametrize(
    ("rule", "start", "driver", "sentence"),
    [
        ("wait least", 6, "Crews wait least", "so that the crews wait least"),
        ("never wait", 6, "Masons goes on to W2", "the crew Masons goes straight on to W2"),
        ("手待ち可", 4, "F1", "waits for F1 to finish"),
    ],
)
def test_the_dates_and_their_reasons(path, rule, start, driver, sentence):
    rows = {row["id"]: row for row in solved(floors(path, rule))["activities"]}
    assert (rows["W1"]["es"], rows["W1"]["driven_by"]) == (start, driver)
    assert rows["F2"]["driven_by"] == "Framers after F1"
    assert sentence in succeeds("why", path, "W1", "--json").json["sentence"]
    links = table(path, "Links", "Predecessor")
    assert [link["Waits for"] for link in links] == [None, None, "Framers", "Masons"]


def test_a_conflict_points_to_the_crew_cell(path):
    rows = [["F1", 4, "F2", "Framers", "Crane"], ["F2", 4, None, "Framers", "Crane"]]
    assert (
        "The crew Framers does F1 before F2"
        in errors(floors(path, "may wait", rows))["Activities!D3"]
    )


def test_a_cell_with_several_crews_is_named(path):
    rows = [["A", 2, None, "Piling x2"], ["B", 2, None, "Smith, Jones"], ["C", 2, None, "Smith"]]
    assert "Cells like this: D2, D3." in messages(solved(floors(path, "may wait", rows)))
    assert messages(solved(floors(path, None, rows))) == ""


def test_a_link_that_only_a_crews_order_implies_is_not_redundant(path):
    rows = [["M", 1], ["F1", 4, "M", "Framers"], ["F2", 4, "M", "Framers"]]
    checks = succeeds("check", floors(path, "may wait", rows), "--json").json["checks"]
    assert [check["value"] for check in checks if check["id"] == "redundant_relations"] == [0]


def test_the_analyses(path):
    floors(path, "never wait")
    effects = succeeds("analyse", path, "--json").json["activities"]
    assert {row["id"]: row["if_day_longer"] for row in effects} == {
        "F1": 1,
        "W1": 0,
        "F2": 1,
        "W2": 1,
    }
    assert succeeds("crash", path, "--json").json["shortest_duration"] == 2 + 3 + 2
    checks = {check["id"]: check for check in succeeds("check", path, "--json").json["checks"]}
    for key in ("missing_logic", "redundant_relations", "tight_maximum_lags"):
        assert checks[key]["activities"] == []
    succeeds("model", path, "-o", path.with_suffix(".lp"))
    assert "max_crew_W1_W2" in path.with_suffix(".lp").read_text()
    succeeds("diagram", path, "-o", path.with_suffix(".svg"))
    assert ">Masons<" in path.with_suffix(".svg").read_text("utf-8")


@pytest.mark.parametrize(("rule", "days"), [("may wait", 8), ("wait least", 10)])
def test_in_a_sample_a_crew_comes_no_sooner_than_it_was_booked(path, rule, days):
    # At half the framers' time, the masons could work in days 4-8, were they not booked for day 6.
    rows = [
        ["ID", "Duration", "Predecessors", "Crew", "Optimistic", "Most likely", "Pessimistic"],
        ["F1", 4, None, "Framers"],
        ["W1", 2, "F1", "Masons"],
        ["F2", 4, None, "Framers", 2, 2, 2],
        ["W2", 2, "F2", "Masons"],
    ]
    write_book(path, settings={"Crews": rule, "Default range": "none"}, Activities=rows)
    assert succeeds("risk", path, "--iterations", 100, "--json").json["duration"]["p80"] == days


def test_levelling_keeps_the_crews_and_goes_out_of_date_with_their_order(path):
    rows = [[*row[:4], "Crane" if row[0] in ("W1", "F2") else None] for row in FLOORS]
    floors(path, "never wait", rows, Resources=[["Resource", "Available"], ["Crane", 1]])
    # The framers cannot stop for W1 to have the crane, so the masons follow them: 8 + 4 days.
    assert succeeds("level", path, "--seconds", 0.3, "--json").json["duration"] == 12
    assert "changed since it was levelled" not in messages(solved(path))
    succeeds("edit", path, "move-up", "--ids", "F2")
    assert "changed since it was levelled" not in messages(solved(path))
    moved = succeeds("edit", path, "move-up", "--ids", "F2", "--json").json
    assert "The crew Framers now does F2 before F1." in moved["summary"]
    assert "changed since it was levelled" in messages(solved(path))


def test_sorting_the_bars_moves_no_crew(path):
    before = times(floors(path, "wait least"))
    assert times(floors(path, "wait least", settings={"Sort by": "ID descending"})) == before


@pytest.mark.parametrize("name", ["out.xer", "out.xml"])
@pytest.mark.parametrize("rule", ["wait least", "never wait"])
def test_an_export_has_the_same_dates_and_says_how(path, tmp_path, rule, name):
    printed = succeeds("export", floors(path, rule), "-o", tmp_path / name).out
    assert "Framers, Masons" in printed and f"no rule like {rule}" in printed
    assert "maximum lag" not in printed
    succeeds("import", tmp_path / name, "-o", tmp_path / "back.xlsx")
    assert times(tmp_path / "back.xlsx") == times(path)


def changes_to(path, tmp_path, rule, rows):
    new = floors(tmp_path / "new.xlsx", rule, rows)
    answer = succeeds("compare", path, new, "--json").json
    keys = ("cause", "kind", "id", "old", "new", "effect")
    return [tuple(change[key] for key in keys) for change in answer["changes"]]


def test_a_comparison_names_the_crews(path, tmp_path):
    floors(path, "may wait")
    first, walls, second, last = FLOORS
    other_crew = [first, walls, ["F2", 4, None, "Joiners", None, 3, 100], last]
    assert changes_to(path, tmp_path, "may wait", other_crew) == [
        ("logic", "crew", "F2", "Framers", "Joiners", -2)
    ]
    assert changes_to(path, tmp_path, "may wait", [second, first, walls, last]) == [
        ("logic", "crew order", "Framers", "F1, F2", "F2, F1", 2)
    ]
    assert "changed crews" in succeeds("compare", path, tmp_path / "new.xlsx").out
    assert changes_to(path, tmp_path, "may wait", [first, second, walls, last]) == []
    assert changes_to(path, tmp_path, None, FLOORS) == [
        ("settings", "setting", "crews", "may wait", None, -4)
    ]


def test_added_work_counts_as_scope_in_its_place_in_the_crew(path, tmp_path):
    floors(path, "may wait")
    rows = [["F0", 3, None, "Framers"], *FLOORS[:3], ["W2", 3, "F2", "Masons"]]
    new = floors(tmp_path / "new.xlsx", "may wait", rows)
    causes = succeeds("compare", path, new, "--json").json["causes"]
    assert {step["cause"]: step["days"] for step in causes if step["days"]} == {
        "scope": 3,
        "durations": 1,
    }


def test_a_closed_period_remembers_the_order_of_the_crews(path):
    first, walls, second, last = FLOORS
    floors(path, "wait least", [second, first, last, walls], {"Data date": date(2027, 3, 1)})
    succeeds("close", path)
    assert succeeds("compare", path, "--json").json["changes"] == []
    succeeds("edit", path, "move-up", "--ids", "F1")
    (change,) = succeeds("compare", path, "--json").json["changes"]
    assert (change["kind"], change["old"], change["new"]) == ("crew order", "F2, F1", "F1, F2")
