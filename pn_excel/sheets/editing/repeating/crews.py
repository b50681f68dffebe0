"""Share the locations among the crews of a trade, and see that the crews count."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from pn_excel.cells.text import as_text
from pn_excel.plan import column_index_of
from pn_excel.plan.locations import without_location
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.repeating.row_order import Copy
from pn_excel.sheets.editing.repeating.series import Series
from pn_excel.sheets.reading.crew_names import crews_named
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.settings import Settings

_LONGEST_ROTATION = 12


def assign_crews(editor: Editor, repeated: Sequence[Series], copies: Sequence[Copy]) -> bool:
    """Give each copy the crew whose turn it is. Returns whether any of the work has a crew."""
    rows = later_rows(editor.table.rows, ("crew",), [])
    new_keys = {copy.key for copy in copies}
    has_crews = False
    for series in repeated:
        crews = {}
        route = sorted(series.rows, key=lambda location: editor.entry(series.rows[location]).row)
        for location in route:
            key = series.rows[location]
            if key not in new_keys:
                crews[location] = rows.value(editor.entry(key).row, "crew", as_text) or ""
        if editor.positions[series.model].is_heading or not any(crews.values()):
            continue
        has_crews = True
        turns = _turns(route, series.home, crews)
        _note_double_turns(editor, series, route, crews, turns)
        for location, crew in turns.items():
            row = editor.entry(series.rows[location]).row
            if crew != as_text(rows.cell(row, "crew")):
                editor.draft.set_cell(editor.sheet, row, rows.columns["crew"], crew or None)
    return has_crews


def _note_double_turns(
    editor: Editor,
    series: Series,
    route: Sequence[int],
    old: Mapping[int, str],
    new: Mapping[int, str],
) -> None:
    """Say where a new location gives one of several crews two in a row."""
    crews = {**old, **new}
    for location, following in pairwise(route):
        is_inserted = location in new and following not in new
        if is_inserted and crews[location] == crews[following] and len(set(old.values())) > 1:
            subjects = [editor.label(series.rows[index]) for index in (location, following)]
            editor.note("edit_repeat_two_turns", crew=crews[location], subjects=subjects)


def _turns(locations: Sequence[int], home: int, crews: Mapping[int, str]) -> dict[int, str]:
    """Choose a crew for each location that `crews` lacks, and at `home` if that lists several."""
    listed = crews_named(crews[home])
    is_one_name = list(crews.values()).count(crews[home]) > 1
    if listed and listed != [crews[home]] and not is_one_name:
        turns = {location: listed[turn % len(listed)] for turn, location in enumerate(locations)}
        kept = crews.keys() - {home}
        return {location: crew for location, crew in turns.items() if location not in kept}

    rotation = _rotation_of(list(crews.values()))
    first_location = next(location for location in crews if crews[location] in rotation)
    turn = rotation.index(crews[first_location]) - locations.index(first_location)
    turns = {}
    for location in locations:
        if location not in crews:
            turns[location] = rotation[turn % len(rotation)]
        elif crews[location] in rotation:
            turn = rotation.index(crews[location])
        turn += 1
    return turns


def _rotation_of(crews: Sequence[str]) -> list[str]:
    """Find the crews that take turns, leaving out one that only stood in somewhere."""
    counts = Counter(crews)

    def breaks(length: int) -> int:
        """How often a crew is not the one that worked `length` locations before."""
        return length + sum(one != other for one, other in zip(crews, crews[length:], strict=False))

    lengths = range(min(len(counts), _LONGEST_ROTATION), 0, -1)
    regulars = dict(counts.most_common(min(lengths, key=breaks)))
    return [crew for crew in counts if crew in regulars]


def name_crews_after_work(editor: Editor, repeated: Sequence[Series], homes: Sequence[str]) -> None:
    """Give each series a crew of its own. `homes` has the name of every location."""
    column = editor.later_column("crew")
    for series in repeated:
        model = editor.entry(series.model)
        if model.type != "summary":
            crew = without_location(model.name, homes[series.home]) or model.id
            for key in series.rows.values():
                editor.draft.set_cell(editor.sheet, editor.entry(key).row, column, crew)


def set_crews_rule(editor: Editor, settings: Settings, rule: str) -> bool:
    """Type a rule into the Crews setting. Returns False if there is no Settings sheet."""
    say = editor.say
    if "crews" in settings.places:
        cells = {settings.places["crews"]: say(rule)}
    elif settings.next_free:
        cells = dict(zip(settings.next_free, (say("Crews"), say(rule)), strict=True))
    else:
        return False
    for (sheet, address), text in cells.items():
        letters = address.rstrip("0123456789")
        row = int(address.removeprefix(letters)) - 1
        editor.draft.set_cell(sheet, row, column_index_of(letters), text)
    return True
