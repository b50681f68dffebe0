"""The defined names by which we know our own sheets and the workbook's format version.

A result sheet has two. For the sheet whose role is "schedule":

- The tag, `pn_excel_is_schedule`, is scoped to the sheet and says what it is. Its value is the
  fingerprint of the plan that the sheet was made from. A copy of the sheet has the tag too.
- The pointer, `pn_excel_schedule`, is scoped to the workbook and refers to the sheet's A1. It tells
  our sheet from a copy that the planner keeps.

Excel maintains both when a sheet is renamed, moved or deleted.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

FORMAT_VERSION = 4
PREFIX = "pn_excel_"
FORMAT_NAME = f"{PREFIX}format"
# Says that the workbook was written as a copy of a plan, so a newer copy may replace it.
COPY_NAME = f"{PREFIX}copy"
# On Schedule: which value of Colour by has which colour.
COLOURS_NAME = f"{PREFIX}colours"
# On a sheet of a new plan: 1 while we keep it hidden for being unused, and 0 ever after.
UNUSED_NAME = f"{PREFIX}unused"
# Lists the titles of the planner's own columns that a later format took for columns of ours.
_OWN_TITLES_NAME = f"{PREFIX}own_titles"
# The same for the planner's own rows of Settings.
_OWN_SETTINGS_NAME = f"{PREFIX}own_settings"
# The sheets that we write and later read back as inputs. They are never marked as out of date.
STORED_ROLES = ("baseline", "beside", "history", "notes", "order", "periods", "source")
_TAG_PREFIX = f"{PREFIX}is_"

# The sheet at the start of a reference: Schedule! or 'Bob''s plan'!
_SHEET_PREFIX = re.compile(r"(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[^'!]+))!")
# 2 or 2.1
_VERSION_NUMBER = re.compile(r"\d{1,6}(\.\d+)?")
# What stands for the sheet in a reference after it has been deleted, as in #REF!$A$1.
_DELETED_SHEET = "#REF"


class DefinedName(NamedTuple):
    """A name for a range or a constant, as Excel's Name Manager lists them."""

    name: str
    formula: str  # with no leading =
    sheet: str | None = None  # its scope, or None for the whole workbook


def quote_sheet_title(sheet: str) -> str:
    """Quote a sheet's title for use in a reference: Bob's plan becomes 'Bob''s plan'."""
    return "'" + sheet.replace("'", "''") + "'"


def split_reference(reference: str) -> tuple[str | None, str]:
    """Split a reference into its sheet's title, or None, and the rest.

    `'My plan'!$A$1` gives `My plan` and `$A$1`.
    """
    prefix = _SHEET_PREFIX.match(reference)
    if prefix is None:
        return None, reference
    rest = reference[prefix.end() :]
    if prefix["quoted"]:
        return prefix["quoted"].replace("''", "'"), rest
    return prefix["bare"], rest


def marker_names(role: str, title: str, fingerprint: str) -> list[DefinedName]:
    """The names that mark a sheet as ours: the format version, the pointer and the tag.

    `fingerprint` is that of the plan that the sheet was made from.
    """
    return [
        DefinedName(FORMAT_NAME, str(FORMAT_VERSION)),
        DefinedName(f"{PREFIX}{role}", f"{quote_sheet_title(title)}!$A$1"),
        DefinedName(f"{_TAG_PREFIX}{role}", f'"{fingerprint}"', title),
    ]


def own_titles_name(folded_titles: Sequence[str]) -> DefinedName:
    """The name from which `Markers.own_titles` reads these titles back."""
    return DefinedName(_OWN_TITLES_NAME, '"' + "|".join(folded_titles) + '"')


def own_settings_name(folded_names: Sequence[str]) -> DefinedName:
    """The name from which `Markers.own_setting_names` reads these names back."""
    return own_titles_name(folded_names)._replace(name=_OWN_SETTINGS_NAME)


@dataclass
class Markers:
    """A workbook's sheet titles and defined names, and what they say about our sheets."""

    sheets: Sequence[str]
    names: Sequence[DefinedName] = ()

    @property
    def format_version(self) -> float:
        """The version of our format that the workbook states, or else the current one."""
        formula = self._workbook_formula(FORMAT_NAME) or ""
        stated = formula.strip('"')
        if _VERSION_NUMBER.fullmatch(stated):
            return float(stated)
        return FORMAT_VERSION

    @property
    def is_copy(self) -> bool:
        """Whether the workbook was written as a copy of a plan that is kept elsewhere."""
        return self._workbook_formula(COPY_NAME) is not None

    @property
    def own_titles(self) -> list[str]:
        """The folded titles that were the planner's own before a column of ours had them."""
        return self._listed_in(_OWN_TITLES_NAME)

    @property
    def own_setting_names(self) -> list[str]:
        """The folded names on Settings that were the planner's own before a setting had them."""
        return self._listed_in(_OWN_SETTINGS_NAME)

    def _listed_in(self, name: str) -> list[str]:
        formula = self._workbook_formula(name)
        if formula is None:
            return []
        return formula.strip('"').split("|")

    @property
    def roles(self) -> list[str]:
        """The sorted roles of our sheets in this workbook, whichever command made them."""
        tags = [defined.name for defined in self.names if defined.name.startswith(_TAG_PREFIX)]
        return sorted({tag.removeprefix(_TAG_PREFIX) for tag in tags})

    @property
    def planners_sheets(self) -> list[str]:
        """The titles of the sheets that are neither ours nor copies of ours."""
        tagged: set[str] = set()
        for role in self.roles:
            tagged.update(self._fingerprints_by_sheet(role))
        return [sheet for sheet in self.sheets if sheet not in tagged]

    def tagged_sheets(self, role: str) -> list[str]:
        """The titles of our sheet with this role, and of any copies of it."""
        return list(self._fingerprints_by_sheet(role))

    def sheet(self, role: str) -> str | None:
        """The title of our sheet with this role, or None if the workbook has no such sheet."""
        tagged = self._fingerprints_by_sheet(role)
        pointer = self._workbook_formula(f"{PREFIX}{role}") or ""
        pointed_at, _ = split_reference(pointer)
        if pointed_at in tagged:
            return pointed_at
        # After a deletion only copies remain.
        if pointed_at in (None, _DELETED_SHEET):
            return None
        # Some programs rename a sheet and leave the pointer behind.
        if len(tagged) == 1:
            return next(iter(tagged))
        return None

    def was_deleted(self, role: str) -> bool:
        """Whether our sheet with this role is gone. Its pointer outlives it."""
        return self._workbook_formula(f"{PREFIX}{role}") is not None and not self.sheet(role)

    def fingerprint_of(self, role: str) -> str | None:
        """The fingerprint of the plan that our sheet with this role was made from, if any."""
        sheet = self.sheet(role)
        if not sheet:
            return None
        return self._fingerprints_by_sheet(role)[sheet]

    def constant(self, name: str, sheet: str | None) -> str:
        """The value of a name that is scoped to a sheet, without its quotes, or else ""."""
        for defined in self.names:
            if defined.name == name and defined.sheet == sheet:
                return defined.formula.strip('"')
        return ""

    def ended_unused_marks(self, titles: Iterable[str]) -> list[DefinedName]:
        """The names to redefine once these sheets show, so that we leave them alone after that."""
        marked = [title for title in titles if self.constant(UNUSED_NAME, title) == "1"]
        return [DefinedName(UNUSED_NAME, "0", title) for title in marked]

    def free_title(self, wanted: str, also_taken: Iterable[str] = ()) -> str:
        """Find a title that no sheet has: "Links", or else "Links (pn)", "Links (pn2)"..."""
        taken = {title.casefold() for title in (*self.sheets, *also_taken)}
        if wanted.casefold() not in taken:
            return wanted
        title = f"{wanted} (pn)"
        attempt = 1
        while title.casefold() in taken:
            attempt += 1
            title = f"{wanted} (pn{attempt})"
        return title

    def _workbook_formula(self, name: str) -> str | None:
        """The formula of a name that is scoped to the whole workbook, if it is defined."""
        for defined in self.names:
            if defined.name == name and defined.sheet is None:
                return defined.formula
        return None

    def _fingerprints_by_sheet(self, role: str) -> dict[str, str]:
        """The value of a role's tag on each sheet that has it: ours, and any copies."""
        tag = f"{_TAG_PREFIX}{role}"
        fingerprints = {}
        for defined in self.names:
            if defined.name == tag and defined.sheet and defined.sheet in self.sheets:
                fingerprints[defined.sheet] = defined.formula.strip('"')
        return fingerprints
