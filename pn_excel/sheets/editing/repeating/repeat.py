"""The steps of Repeat."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from pn_excel.plan import NOWHERE, Place, PlanError, Problem
from pn_excel.plan.locations import Location
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Change, Editor
from pn_excel.sheets.editing.finishing import finished, settle_outline
from pn_excel.sheets.editing.ids import check_ids_stay, ensure_id_column
from pn_excel.sheets.editing.repeating import crews, models
from pn_excel.sheets.editing.repeating.copying import RowFiller
from pn_excel.sheets.editing.repeating.links import LinkCopier
from pn_excel.sheets.editing.repeating.row_order import Copy, RowInserter
from pn_excel.sheets.editing.repeating.series import Series, SeriesFinder
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.layout import ACTIVITIES, SETTINGS
from pn_excel.sheets.reading.finder import SheetFinder
from pn_excel.sheets.reading.locations import named_range, read_locations
from pn_excel.sheets.reading.settings import Settings, read_settings

# The keys of the warnings that nothing makes the copies follow one another.
ALL_AT_ONCE = ("edit_repeat_crews_blank", "edit_repeat_no_crews")


def repeat(cells: Cells, rows: Collection[int], over: str = "", crews_rule: str = "") -> Change:
    """Copy the selected activities, with their links, to each location that lacks them.

    `over` is a location or a stretch of them, if not all are wanted. A `crews_rule` is typed into
    the Crews setting, and if none of the work has a crew, each activity gets one of its own.
    """
    editor = Editor(cells)
    settings_rows = SheetFinder(editor.draft, [], (SETTINGS,)).optional(SETTINGS)
    settings = read_settings(settings_rows) if settings_rows else Settings()
    work = models.selected_work(editor, rows)
    locations = read_locations(editor.draft, settings, editor.notes)
    wanted = _wanted_locations(locations, over)
    ensure_id_column(editor)
    location_column = editor.later_column("location")

    finder = SeriesFinder(editor, locations)
    for key in models.locate_models(editor, finder, work, first=wanted[0]):
        name = locations[finder.location_of[key]].name
        editor.draft.set_cell(editor.sheet, editor.entry(key).row, location_column, name)
    repeated = models.series_to_repeat(editor, finder, work, rows, locations)
    models.choose_directions(editor, repeated, wanted)
    filler = RowFiller(editor, repeated, locations)
    linker = LinkCopier(editor, finder, repeated)

    copies = _insert_rows(editor, finder, repeated, wanted, locations)
    filler.fill(copies)
    editor.reread()
    has_crews = crews.assign_crews(editor, repeated, copies)
    if crews_rule and not has_crews:
        crews.name_crews_after_work(editor, repeated, [location.name for location in locations])
        has_crews = True
    # If several rows of one series are selected, so is any link between them that is an exception.
    is_one_of_each = len(work) <= max(2, len(set(map(finder.series_of, work))))
    linker.copy({copy.key for copy in copies}, selected=work if is_one_of_each else ())
    settle_outline(editor)

    has_rule = "crews" in settings.values
    if crews_rule:
        has_rule = crews.set_crews_rule(editor, settings, crews_rule)
    if copies and not (has_crews and has_rule) and not linker.is_chained:
        _warn_of_all_at_once(editor, settings, has_crews)
    return finished(editor, _summary(editor, copies), [copy.key for copy in copies] or work)


def _wanted_locations(locations: Sequence[Location], over: str) -> Sequence[int]:
    """Give the indexes of the locations to repeat over. Raises PlanError if there are none."""
    if not locations:
        raise PlanError.of("edit_no_locations")
    if not over:
        return range(len(locations))
    wanted = named_range(over, locations)
    if wanted is None:
        raise PlanError.of("edit_repeat_location", text=over)
    return wanted


def _insert_rows(
    editor: Editor,
    finder: SeriesFinder,
    repeated: Sequence[Series],
    wanted: Sequence[int],
    locations: Sequence[Location],
) -> list[Copy]:
    """Insert an empty row for each missing copy. Raises PlanError if they cannot be had."""
    missing = {
        series: set(models.missing_locations(series, wanted, locations)) for series in repeated
    }
    count = sum(map(len, missing.values()))
    if len(editor.table.entries) + count > ACTIVITIES.most_rows:
        place = Place(editor.sheet)
        raise PlanError.of("edit_repeat_too_many", place, count=count, limit=ACTIVITIES.most_rows)
    if count:
        check_ids_stay(editor, min(min(series.rows.values()) for series in repeated))

    # Taking one heading's work at a time makes long runs of rows, which a host inserts at once.
    repeated_rows = {key for series in repeated for key in series.rows.values()}
    by_heading: dict[RowKey | None, list[Series]] = defaultdict(list)
    for series in repeated:
        fixed = (key for key in editor.ancestors(series.model) if key not in repeated_rows)
        by_heading[next(fixed, None)].append(series)
    inserter = RowInserter(editor, finder, repeated)
    copies = []
    for group in by_heading.values():
        for location in wanted:
            lacking = [series for series in group if location in missing[series]]
            copies += [inserter.insert(series, location) for series in lacking]
    return copies


def _warn_of_all_at_once(editor: Editor, settings: Settings, has_crews: bool) -> None:
    if has_crews:
        place = settings.places.get("crews", NOWHERE)
        editor.notes.append(Problem("edit_repeat_crews_blank", place, severity="warning"))
    else:
        editor.notes.append(Problem("edit_repeat_no_crews", severity="warning"))


def _summary(editor: Editor, copies: Sequence[Copy]) -> str:
    say = editor.say
    work = [copy for copy in copies if not editor.positions[copy.key].is_heading]
    if not work and not editor.added_links:
        return say("Nothing to repeat: every location has this work already.")
    return say(
        "Repeated. Activities added: {count}. Links added: {links}.",
        count=len(work),
        links=len(editor.added_links),
    )
