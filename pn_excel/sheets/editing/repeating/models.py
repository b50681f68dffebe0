"""Settle which activities and headings are to be repeated, and over which locations."""

from collections.abc import Collection, Sequence

from pn_excel.plan import PlanError
from pn_excel.plan.locations import Location, with_other_location
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.repeating.series import Series, SeriesFinder
from pn_excel.sheets.reading.later_columns import find_later_column


def selected_work(editor: Editor, rows: Collection[int]) -> list[RowKey]:
    """List the activities that are selected, or whose headings are.

    Raises PlanError if there is none, or one that cannot be copied.
    """
    keys = editor.with_members(editor.selected(rows))
    work = [key for key in keys if not editor.positions[key].is_heading]
    if not work:
        raise PlanError.of("edit_no_rows", editor.place(keys[0]))
    for key in work:
        entry = editor.entry(key)
        if editor.table.rows.cell(entry.row, "from_node") != "":
            raise PlanError.of("edit_repeat_arrows", editor.place(key, "from_node"))
        if not entry.id:
            raise PlanError.of("edit_repeat_no_id", editor.place(key), activity=editor.label(key))
        if entry.id not in editor.table.keys_by_id:
            raise PlanError.of("edit_id_shared", editor.place(key), activity=entry.id)
    return work


def locate_models(
    editor: Editor, finder: SeriesFinder, work: Sequence[RowKey], first: int
) -> list[RowKey]:
    """Give a location to each selected activity that has none, and list those.

    It is that of the others, or of repeated work that they are linked to, or else `first`. Raises
    PlanError for an activity whose Location is not on the Locations sheet.
    """
    for key in work:
        if key in finder.typed and key not in finder.location_of:
            column = find_later_column(editor.table.rows, "location")
            assert column is not None
            place = editor.draft.place_before(editor.sheet, editor.entry(key).row, column)
            raise PlanError.of("edit_repeat_location", place, text=finder.typed[key])
    unlocated = [key for key in work if key not in finder.location_of]
    if unlocated:
        guides = [key for key in work if key in finder.location_of]
        guides = guides or list(filter(finder.recurs, _neighbours_of(editor, work)))
        home = finder.location_of[guides[0]] if guides else first
        for key in unlocated:
            finder.locate(key, home)
    finder.locate_headings()
    return unlocated


def _neighbours_of(editor: Editor, keys: Collection[RowKey]) -> list[RowKey]:
    ids = {editor.entry(key).id for key in keys}
    neighbours = []
    for link in editor.table.sound_links:
        if link.successor in ids:
            neighbours.append(link.predecessor)
        elif link.predecessor in ids:
            neighbours.append(link.successor)
    return [editor.table.keys_by_id[row_id] for row_id in neighbours]


def series_to_repeat(
    editor: Editor,
    finder: SeriesFinder,
    work: Sequence[RowKey],
    selected: Collection[RowKey],
    locations: Sequence[Location],
) -> list[Series]:
    """List the series of the selected work, each under those of the headings that go with it.

    A heading goes with it if all its work is in one location, and it is selected, or is named after
    that location, or has counterparts already. So do the headings under such a one.
    """
    activities = list(dict.fromkeys(map(finder.series_of, work)))
    chosen = set(selected)
    repeated: list[Series] = []
    for series in activities:
        is_under_repeated = False
        for heading in reversed(list(editor.ancestors(series.model))):
            if heading not in finder.location_of:
                continue
            name = editor.entry(heading).name
            is_named = with_other_location(name, locations[series.home].name, "") != name
            headings = finder.series_of(heading)
            if is_under_repeated or heading in chosen or is_named or len(headings.rows) > 1:
                is_under_repeated = True
                repeated.append(headings)
        repeated.append(series)
    return list(dict.fromkeys(repeated))


def missing_locations(
    series: Series, wanted: Sequence[int], locations: Sequence[Location]
) -> list[int]:
    """List the wanted locations at which a series has no row.

    Where piers are points and spans have a length, work at a pier is for the piers alone.
    """
    is_point = locations[series.home].is_point
    alike = [index for index in wanted if locations[index].is_point == is_point]
    return [index for index in alike or wanted if index not in series.rows]


def choose_directions(editor: Editor, repeated: Sequence[Series], wanted: Sequence[int]) -> None:
    """Send work backwards if `wanted` runs that way, or if its model is at the last of them.

    Work that has been repeated before keeps the order of its rows.
    """
    if len(wanted) == 1:
        return
    is_asked_for = wanted[0] > wanted[-1]
    turned = []
    kept = []
    for series in repeated:
        if len(series.rows) == 1:
            series.starts_backwards = is_asked_for or series.home == wanted[-1]
        is_work = not editor.positions[series.model].is_heading
        if is_work and series.starts_backwards and not is_asked_for:
            turned.append(editor.label(series.model))
        if (
            is_work
            and is_asked_for
            and series.rows[min(series.rows)] < series.rows[max(series.rows)]
        ):
            kept.append(editor.label(series.model))
    if turned:
        editor.note("edit_repeat_backwards", subjects=turned)
    if kept:
        editor.note("edit_repeat_order_kept", subjects=kept)
