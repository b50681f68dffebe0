"""Find the planner's logo for a PDF, and say why if there is a picture that cannot serve."""

from pn_excel.actions.recompute import Run
from pn_excel.cells.text import is_nothing
from pn_excel.hosts.xlsx.addresses import cell_position
from pn_excel.plan import Place, PlanError, Problem
from pn_excel.sheets.layout import SETTINGS
from pn_excel.sheets.paint import PictureReader
from pn_excel.sheets.printing.logo import Logo, logo_of, picture_on_row


def find_logo(run: Run) -> Logo | None:
    """Take the picture on the Logo row of Settings. If that fails, the run gets a warning."""
    inputs = run.inputs
    if not inputs or SETTINGS not in inputs.tables or not isinstance(inputs.cells, PictureReader):
        return None
    rows = inputs.tables[SETTINGS]
    sheet = Place(rows.grid.name)
    try:
        pictures = inputs.cells.pictures(sheet.sheet)
    except PlanError:  # an open book whose copy is encrypted, or in Excel's binary format
        _warn(run, "pdf_logo_out_of_reach", sheet)
        return None

    place = inputs.settings.places.get("logo")
    if place is None:
        if pictures:
            _warn(run, "pdf_logo_no_row", sheet)
        return None
    row, _ = cell_position(place.cell)
    picture = picture_on_row(pictures, row)
    if picture is None:
        # A picture that is placed in a cell is stored as an error value.
        if not is_nothing(rows.cell(row, "value")):
            _warn(run, "pdf_logo_in_cell", place)
        elif pictures:
            _warn(run, "pdf_logo_elsewhere", place)
        return None

    logo = logo_of(picture)
    if logo is None:
        _warn(run, "pdf_logo_unreadable", place)
    return logo


def _warn(run: Run, key: str, place: Place) -> None:
    run.add_problems([Problem(key, place, severity="warning")])
