"""The stored form of a closed period, which every later release must read."""

import base64
import json
import zlib
from dataclasses import dataclass, field, is_dataclass, replace
from datetime import date, datetime, timedelta
from typing import get_args, get_type_hints

import pytest

from pn_excel import Activity, Plan, PlanError, Span, solve
from pn_excel.engine.history.figures import period_figures
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.examples import EXAMPLES
from pn_excel.plan import limits
from pn_excel.plan.fingerprint import fingerprint
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.history import records, store
from pn_excel.sheets.history.line_delta import apply_delta, delta_between
from pn_excel.sheets.history.records import Malformed, from_json, to_json
from pn_excel.sheets.history.renames import chained
from pn_excel.sheets.history.store import Store
from pn_excel.sheets.language import Language
from tests.support.paths import ROOT
from tests.support.seeds import seeded

START = date(2027, 1, 4)
SMALL = Plan([Activity("A", 5)], start=START, data_date=START)
FIGURES = period_figures(1, solve(SMALL), {})


def store_of(plans):
    stored = Store()
    for number, plan in enumerate(plans, 1):
        data_date = START + timedelta(number - 1)
        stored = stored.with_period(replace(FIGURES, number=number, data_date=data_date), plan)
    return stored


def rows_of(stored):
    return [[*row.values, "", "", ""][:4] for row in stored.page(Language()).rows]


def read_back(rows):
    return store._store_of(Grid("Stored periods", rows))


def with_part(row, content):
    """A store of one period, whose figures (row 2) or plan (row 3) unpack to these bytes."""
    rows = rows_of(store_of([SMALL]))
    rows[row][3] = "x" + base64.b64encode(zlib.compress(content)).decode()
    return read_back(rows)


def stored_types(record_type, found):
    """Collect by name each type of record that `record_type` can hold, and itself."""
    if is_dataclass(record_type) or hasattr(record_type, "_fields"):
        if record_type.__name__ in found:
            return found
        found[record_type.__name__] = record_type
        declared = get_type_hints(record_type)
        inner = [declared[name] for name in records.stored_defaults(record_type)]
    else:
        inner = get_args(record_type)
    for each in inner:
        stored_types(each, found)
    return found


def stored_fields():
    """The default of each stored field as JSON, or "required", by "Record.field"."""
    types = stored_types(Plan, stored_types(ClosedPeriod, {}))
    return {
        f"{type_name}.{name}": "required" if default is records.MISSING else to_json(default)
        for type_name, record_type in types.items()
        for name, default in records.stored_defaults(record_type).items()
    }


def test_every_field_of_a_plan_has_a_type_that_can_be_stored():
    types = stored_types(Plan, stored_types(ClosedPeriod, {}))
    assert {"Need", "Handover", "BridgeStep"} <= types.keys() and "Source" not in types
    for record_type in types.values():
        assert records.field_readers(record_type)  # raises TypeError for one that cannot


def test_no_stored_field_is_renamed_or_given_another_default():
    """Workbooks hold these names, and leave out these values. Add to the file, never change it."""
    released = json.loads((ROOT / "tests" / "cases" / "stored-fields.json").read_text("utf-8"))
    today = stored_fields()
    assert {name: today.get(name, "gone") for name in released} == released
    known_types = {name.partition(".")[0] for name in released}
    added = [name for name in today.keys() - released if name.partition(".")[0] in known_types]
    assert [name for name in added if today[name] == "required"] == []


def test_a_later_release_with_more_fields_reads_what_this_one_stored():
    @dataclass(frozen=True)
    class LaterActivity(Activity):
        volume: Span | None = None
        stages: dict[str, tuple[date, ...]] = field(default_factory=dict)

    assert from_json(LaterActivity, to_json(Activity("A", 5))) == LaterActivity("A", 5)
    later = LaterActivity("A", 5, volume=Span(2, "h"), stages={"date": (START,)})
    assert from_json(LaterActivity, json.loads(json.dumps(to_json(later)))) == later
    with pytest.raises(Malformed):  # and what this one does not know, it does not pass over
        from_json(Activity, to_json(later))


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_comes_back_whole(name):
    plan = EXAMPLES[name].plan()
    back = read_back(rows_of(store_of([plan]))).plan(1)
    assert back.activities == list(plan.activities) and list(back.relations) == list(plan.relations)
    assert fingerprint(back, frozenset()) == fingerprint(plan, frozenset())


def test_texts_dates_and_numbers_stay_what_they_were():
    own_cells = {"date": "2027-01-04", "Due": START, "At": datetime(2027, 1, 4), "Size": 0.1 + 0.2}
    activity = Activity('=1\n"', 1 / 3, "橋\u2028\ud800\x00_x0041_", own_cells=own_cells)
    assert store_of([Plan([activity])]).plan(1).activities == [activity]


def test_thirty_plans_come_back_from_shuffled_rows_and_damage_stops_at_a_whole_one():
    rng = seeded(1)
    activities = [Activity(f"A{index}", 1, f"{rng.random()}") for index in range(900)]
    plans = []
    for _ in range(30):
        activities.insert(rng.randrange(900), replace(activities.pop(0), duration=rng.random()))
        plans.append(Plan(list(activities)))
    rows = rows_of(store_of(plans))
    sizes = [sum(len(row[3]) for row in rows if row[:2] == [number, "plan"]) for number in (1, 2)]
    assert sizes[0] > 8000 > 20 * sizes[1]

    rng.shuffle(rows)
    assert [read_back(rows).plan(number) for number in (12, 30)] == [plans[11], plans[29]]
    damaged = read_back([row for row in rows if row[:2] != [11, "plan"]])
    with pytest.raises(PlanError):
        damaged.plan(12)
    assert (damaged.plan(10), damaged.plan(13), len(damaged.periods())) == (plans[9], plans[12], 30)


@pytest.mark.parametrize("seed", range(20))
def test_a_delta_gives_the_lines_back(seed):
    rng = seeded(seed)
    base, lines = (rng.choices("abcdef", k=rng.randrange(12)) for _ in range(2))
    assert apply_delta(base, delta_between(base, lines), 100) == lines


@pytest.mark.parametrize(
    "change",
    [
        {"earned": "much"},
        {"earned": float("nan")},
        {"earned": 10**400},
        {"earned": 1e300},
        {"number": 2},
        {"basis": "guess"},
        {"finish": {"date": "2027-01-04T08:00+09:00"}},
        {"finish": {"date": "0001-01-01T00:00"}},
        {"finish_day": {"date": "9999-12-31"}},
        {"milestones": [{"id": "M"}]},
        {"__class__": "Plan"},
    ],
    ids=str,
)
def test_figures_that_we_did_not_write_are_refused(change):
    assert with_part(2, json.dumps(to_json(FIGURES)).encode()).periods() == [FIGURES]
    with pytest.raises(PlanError, match="history_damaged"):
        with_part(2, json.dumps(to_json(FIGURES) | change).encode()).periods()


@pytest.mark.parametrize(
    "content", [b"", b"\xff", b"[" * 5_000, b"null", b'{"delta": [[0, 5]]}'], ids=len
)
def test_a_part_that_is_no_record_is_refused(content):
    with pytest.raises(PlanError, match="history_damaged"):
        with_part(2, content).periods()
    with pytest.raises(PlanError, match="history_plan_damaged"):
        with_part(3, content).plan(1)


def test_unpacking_stops_at_the_limit(monkeypatch):
    padded = json.dumps(to_json(FIGURES)).encode() + b" " * 10_000
    assert with_part(2, padded).periods() == [FIGURES]
    monkeypatch.setattr(limits, "STORED_FIGURES_BYTES", 10_000)
    with pytest.raises(PlanError):
        with_part(2, padded).periods()
    with pytest.raises(Malformed):
        apply_delta(["line"] * 100, [[0, 100]] * 100, most_characters=10_000)


def test_renamings_are_chained():
    swap = {"A": "B", "B": "A"}
    assert chained([swap, {"A": "C"}]) == {"A": "B", "B": "C"}
    # The A that becomes C is new work, which took the ID of what was removed.
    assert chained([{"A": ""}, {"A": "C"}]) == {"A": ""}


def test_a_period_that_could_not_be_read_back_is_not_stored(monkeypatch):
    monkeypatch.setattr(limits, "STORED_PLAN_BYTES", 50)
    with pytest.raises(PlanError, match="history_cannot_store"):
        store_of([SMALL])
