"""The workbook part, which lists a workbook's sheets, defined names and shared parts."""

from collections.abc import Mapping
from typing import NamedTuple

from pn_excel.hosts.xlsx.package import CONTENT_TYPES_PART, PACKAGE_ROOT, Package, Relationship
from pn_excel.hosts.xlsx.xmltext import Element, decode_character_escapes
from pn_excel.plan import PlanError
from pn_excel.sheets.markers import DefinedName, Markers

# How the namespaces of Strict Open XML begin. We read only the usual, Transitional form.
_STRICT_NAMESPACE_PREFIX = "http://purl.oclc.org/ooxml"
_XLSXWRITER_CALC_ID = "124519"
_NO_RELATIONSHIP = Relationship(kind="", target="")


class Sheet(NamedTuple):
    """One entry in the workbook's list of sheets."""

    title: str
    sheet_id: int
    kind: str  # such as "worksheet" or "chartsheet"
    part: str
    is_hidden: bool = False


class WorkbookPart:
    """The parsed workbook part of a package, as it was when this object was made."""

    def __init__(self, package: Package) -> None:
        self.part = _targets_by_kind(package.relationships(PACKAGE_ROOT))["officeDocument"]
        self.xml = package.xml(self.part)
        root = self.xml.root
        _check_is_transitional_workbook(root, package.name)

        relationships = package.relationships(self.part)
        # The names of the parts that all sheets share: "styles", "sharedStrings" and "calcChain".
        self.shared_parts = _targets_by_kind(relationships)
        self.sheets = [_sheet(element, relationships) for element in root.children_of("sheets")]

        properties = root.child("workbookPr")
        self.uses_1904 = properties is not None and properties.get("date1904") in ("1", "true")

        titles = [sheet.title for sheet in self.sheets]
        names = [self.defined_name(element) for element in root.children_of("definedNames")]
        self.markers = Markers(titles, names)
        # The extension that a file with this content must have.
        self.extension = ".xlsm" if _is_macro_enabled(package) else ".xlsx"

    def sheet(self, title: str) -> Sheet:
        """Look up a sheet by its title, which must exist."""
        return next(sheet for sheet in self.sheets if sheet.title == title)

    def defined_name(self, element: Element) -> DefinedName:
        """Read a <definedName>. If its scope is a sheet that does not exist, its sheet is ""."""
        sheet_index = element.get("localSheetId")
        if not sheet_index:
            scope = None
        elif int(sheet_index) < len(self.sheets):
            scope = self.sheets[int(sheet_index)].title
        else:
            scope = ""
        return DefinedName(element["name"], decode_character_escapes(element.text), scope)

    @property
    def has_placeholder_values(self) -> bool:
        """Whether the stored values of formulas were never calculated.

        XlsxWriter, and so pandas, stores 0 for every formula and leaves the work to Excel.
        """
        calculation = self.xml.root.child("calcPr")
        return (
            calculation is not None
            and calculation.get("calcId") == _XLSXWRITER_CALC_ID
            and calculation.get("fullCalcOnLoad") == "1"
            and "calcChain" not in self.shared_parts
        )


def _targets_by_kind(relationships: Mapping[str, Relationship]) -> dict[str, str]:
    return {relationship.kind: relationship.target for relationship in relationships.values()}


def _check_is_transitional_workbook(root: Element, file_name: str) -> None:
    """Refuse another kind of document, such as Word's, and a workbook in the Strict form."""
    if root.name != "workbook":
        raise PlanError.of("not_a_workbook", file=file_name)
    if any(value.startswith(_STRICT_NAMESPACE_PREFIX) for value in root.attributes.values()):
        raise PlanError.of("strict_format", file=file_name)


def _sheet(element: Element, relationships: Mapping[str, Relationship]) -> Sheet:
    """Read a <sheet>. One with no relationship has an empty kind and part."""
    relationship = relationships.get(element.get("id"), _NO_RELATIONSHIP)
    return Sheet(
        title=decode_character_escapes(element["name"]),
        sheet_id=int(element["sheetId"]),
        kind=relationship.kind,
        part=relationship.target,
        is_hidden=element.get("state") in ("hidden", "veryHidden"),
    )


def _is_macro_enabled(package: Package) -> bool:
    content_types = package.xml(CONTENT_TYPES_PART).root.children
    return any("macroEnabled.main" in element.get("ContentType") for element in content_types)
