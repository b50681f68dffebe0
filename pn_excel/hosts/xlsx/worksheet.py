"""Write a Page as a worksheet part.

Each private function here writes the element that it is named after, or "" if the page needs none.

Two things become data validations. A page's *guard* is the message shown to whoever types on the
sheet. A *hint* is a prompt for some input cells, which may have a list of choices.
"""

from functools import cache
from itertools import groupby

from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.macro_hooks import MacroHooks
from pn_excel.hosts.xlsx.page_setup import page_setup_xml
from pn_excel.hosts.xlsx.rows import DEEPEST_OUTLINE_LEVEL, CellTails, RowWriter
from pn_excel.hosts.xlsx.styles import Stylesheet, argb
from pn_excel.hosts.xlsx.xmltext import (
    RELATIONSHIPS_NAMESPACE,
    SPREADSHEETML_NAMESPACE,
    XML_DECLARATION,
    escape_xml,
    list_element,
    tag,
)
from pn_excel.plan import column_letters
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.page import Area, Hint, Page

_DEFAULT_ROW_HEIGHT = 15  # in points
_ROWS_MEASURED_FOR_DIMENSION = 50
_ROWS_IN_A_PIECE = 100

# Excel's limits for the texts of a data validation, in characters.
_LONGEST_PROMPT_TITLE = 32
_LONGEST_PROMPT = 255
LONGEST_ERROR_MESSAGE = 225

# The guard covers the sheet and some way beyond. LibreOffice saves a rule for all cells as a
# damaged one.
_EXTRA_GUARDED_ROWS = 500
_EXTRA_GUARDED_COLUMNS = 30
_LAST_GUARDED_ROW = 1_000_000


def worksheet_xml(
    page: Page,
    stylesheet: Stylesheet,
    tails: CellTails,
    *,
    is_active: bool,
    drawing_references: str,
    hooks: MacroHooks,
) -> list[bytes]:
    """Write a worksheet part in pieces, and add the styles that it uses to the stylesheet.

    `drawing_references` holds the elements that refer to its drawing parts.
    """
    namespaces = f'xmlns="{SPREADSHEETML_NAMESPACE}" xmlns:r="{RELATIONSHIPS_NAMESPACE}"'
    # The schema fixes the order of the elements.
    before_rows = [
        XML_DECLARATION,
        f"<worksheet {namespaces}{hooks.namespaces}>",
        _sheet_properties(page, hooks.code_name),
        _dimension(page),
        _sheet_views(page, is_active),
        _sheet_format_properties(page),
        _columns(page, stylesheet),
        "<sheetData>",
    ]
    rows = _rows_in_pieces(page, RowWriter(stylesheet, page.font, tails))
    after_rows = [
        "</sheetData>",
        _sheet_protection(page),
        _auto_filter(page),
        _merge_cells(page),
        _conditional_formatting(page, stylesheet),
        _data_validations(page),
        _hyperlinks(page),
        page_setup_xml(page),
        _ignored_errors(),
        drawing_references,
        hooks.controls,
        "</worksheet>",
    ]
    return ["".join(before_rows).encode(), *rows, "".join(after_rows).encode()]


def _rows_in_pieces(page: Page, writer: RowWriter) -> list[bytes]:
    """Write the rows some at a time, so that a large sheet is never copied in memory."""
    pieces = []
    for first in range(0, len(page.rows), _ROWS_IN_A_PIECE):
        rows = page.rows[first : first + _ROWS_IN_A_PIECE]
        elements = [writer.row_xml(number, row) for number, row in enumerate(rows, first + 1)]
        pieces.append(b"".join(elements))
    return pieces


def _sheet_properties(page: Page, code_name: str | None) -> str:
    tab_colour = tag("tabColor", rgb=argb(page.tab_colour)) if page.tab_colour else ""
    outline = tag("outlinePr", summaryBelow=0)  # a heading stands above its group
    page_setup = tag("pageSetUpPr", fitToPage=True)
    return tag("sheetPr", tab_colour + outline + page_setup, codeName=code_name)


def _dimension(page: Page) -> str:
    """State the used range, whose width is judged from the columns and the first few rows."""
    row_lengths = [len(row.values) for row in page.rows[:_ROWS_MEASURED_FOR_DIMENSION]]
    column_count = max(1, len(page.widths), *row_lengths)
    row_count = max(1, len(page.rows))
    return tag("dimension", ref=range_reference(Area(0, 0, row_count - 1, column_count - 1)))


def _sheet_views(page: Page, is_active: bool) -> str:
    view = tag(
        "sheetView",
        _pane(page),
        showGridLines=int(page.gridlines),
        tabSelected=is_active,
        workbookViewId=0,
    )
    return tag("sheetViews", view)


def _pane(page: Page) -> str:
    """Freeze the page's first rows and columns. The active pane is the one that scrolls."""
    rows, columns = page.frozen
    if rows and columns:
        active_pane = "bottomRight"
    elif rows:
        active_pane = "bottomLeft"
    elif columns:
        active_pane = "topRight"
    else:
        return ""
    return tag(
        "pane",
        xSplit=columns or None,
        ySplit=rows or None,
        topLeftCell=f"{column_letters(columns)}{rows + 1}",
        activePane=active_pane,
        state="frozen",
    )


def _sheet_format_properties(page: Page) -> str:
    deepest_level = max((row.level for row in page.rows), default=0)
    has_column_groups = any(width.grouped for width in page.widths)
    return tag(
        "sheetFormatPr",
        defaultRowHeight=_DEFAULT_ROW_HEIGHT,
        outlineLevelRow=min(DEEPEST_OUTLINE_LEVEL, deepest_level) or None,
        outlineLevelCol=has_column_groups,
    )


def _columns(page: Page, stylesheet: Stylesheet) -> str:
    """Write <cols>, with one <col> for each run of equal columns."""
    elements = []
    first_number = 1
    follows_folded_group = False
    for width, run in groupby(page.widths):
        run_length = len(list(run))
        style = stylesheet.cell_format_index(width.style, page.font) if width.style else None
        element = tag(
            "col",
            min=first_number,
            max=first_number + run_length - 1,
            width=f"{width.characters:.4f}",
            style=style,
            hidden=width.hidden,
            customWidth=True,
            outlineLevel=width.grouped,  # True is written as level 1
            # A group's + button is on the column after it.
            collapsed=follows_folded_group and not width.grouped,
        )
        elements.append(element)
        first_number += run_length
        follows_folded_group = width.grouped and width.hidden
    return list_element("cols", elements, counted=False)


def _sheet_protection(page: Page) -> str:
    if not page.is_protected:
        return ""
    # Here 0 allows a thing: whoever cannot read a cell may still widen it.
    return tag("sheetProtection", sheet=True, formatColumns=0, formatRows=0)


def _auto_filter(page: Page) -> str:
    if not page.filter_area:
        return ""
    return tag("autoFilter", ref=range_reference(page.filter_area))


def _merge_cells(page: Page) -> str:
    elements = [tag("mergeCell", ref=range_reference(area)) for area in page.merged]
    return list_element("mergeCells", elements, counted=True)


def _conditional_formatting(page: Page, stylesheet: Stylesheet) -> str:
    if not page.rules_area:
        return ""
    elements = []
    for priority, rule in enumerate(page.rules, 1):
        element = tag(
            "cfRule",
            tag("formula", escape_xml(rule.formula)),
            type="expression",
            dxfId=stylesheet.differential_format_index(rule.fill),
            priority=priority,
            stopIfTrue=True,
        )
        elements.append(element)
    return tag("conditionalFormatting", "".join(elements), sqref=range_reference(page.rules_area))


def _data_validations(page: Page) -> str:
    """Write the page's guard if it has one, and otherwise its hints."""
    if page.guard:
        elements = [_guard_validation(page)]
    else:
        elements = [_hint_validation(hint) for hint in page.hints]
    return list_element("dataValidations", elements, counted=True)


def guard_area(page: Page) -> Area:
    """The cells in which a page's guard stops typing."""
    bottom = min(_LAST_GUARDED_ROW, len(page.rows) + _EXTRA_GUARDED_ROWS)
    right = len(page.widths) + _EXTRA_GUARDED_COLUMNS
    return Area(0, 0, bottom, right)


def _guard_validation(page: Page) -> str:
    """Write a rule that no entry passes, so that whoever types on the sheet sees the guard."""
    return tag(
        "dataValidation",
        tag("formula1", "0"),
        type="custom",
        showErrorMessage=True,
        errorTitle="pn_excel",
        error=page.guard[:LONGEST_ERROR_MESSAGE],
        sqref=range_reference(guard_area(page)),
    )


def _hint_validation(hint: Hint) -> str:
    """Write a prompt, with a drop-down list if the hint has choices."""
    prompt = {
        "promptTitle": hint.title[:_LONGEST_PROMPT_TITLE],
        "prompt": hint.text[:_LONGEST_PROMPT],
        "sqref": range_reference(hint.area),
    }
    if not hint.choices_from and not hint.choices:
        return tag("dataValidation", allowBlank=True, showInputMessage=True, **prompt)

    quoted_list = '"' + ",".join(hint.choices) + '"'
    choices = hint.choices_from or quoted_list
    return tag(
        "dataValidation",
        tag("formula1", escape_xml(choices)),
        type="list",
        # The list only advises, since the reader takes other spellings too.
        errorStyle="warning",
        allowBlank=True,
        showInputMessage=True,
        showErrorMessage=hint.warns,
        **prompt,
    )


def _hyperlinks(page: Page) -> str:
    # There may be a link for every row, so these are written without `tag`.
    @cache
    def sheet_reference(title: str) -> str:
        return escape_xml(quote_sheet_title(title))

    elements = []
    for (row, column), place in page.links.items():
        cell = f"{column_letters(column)}{row + 1}"
        location = f"{sheet_reference(place.sheet)}!{place.cell or 'A1'}"
        elements.append(f'<hyperlink ref="{cell}" location="{location}"/>')
    return list_element("hyperlinks", elements, counted=False)


def _ignored_errors() -> str:
    # IDs are text on purpose, and a client should not see a green corner on each.
    ignored = tag(
        "ignoredError", sqref="A1:Z1048576", numberStoredAsText=True, twoDigitTextYear=True
    )
    return tag("ignoredErrors", ignored)
