"""Record what a list of edits changed in a package, and put that back.

Only the parts and the defined names that the edits changed are put back, so that whatever other
commands have written since is kept. It is for the caller to know that nobody else has written.
"""

import hashlib
import json
import zipfile
from dataclasses import dataclass
from io import BytesIO

from pn_excel.hosts.xlsx.editing.apply import have_excel_recalculate
from pn_excel.hosts.xlsx.editing.draft import Draft
from pn_excel.hosts.xlsx.editing.references import references_in
from pn_excel.hosts.xlsx.editing.tree import Node, parse_tree
from pn_excel.hosts.xlsx.package import CONTENT_TYPES_PART, Package, relationships_part
from pn_excel.hosts.xlsx.workbook import WorkbookPart
from pn_excel.plan import Place, PlanError
from pn_excel.sheets.markers import STORED_ROLES

_CONTENTS_ENTRY = "step.json"


@dataclass
class Step:
    """What is needed to take back one list of edits."""

    label: str
    old_parts: dict[str, bytes]
    new_digests: dict[str, str]  # of those parts, as the edits left them
    # The formulas of the defined names that the edits changed, as they were, by `_name_key`.
    old_names: dict[str, str]
    # The <definedName> of each name that was scoped to one of the planner's changed sheets.
    old_scoped_names: dict[str, str]

    def packed(self) -> bytes:
        """Write the step as a zip."""
        contents = vars(self) | {"old_parts": list(self.old_parts)}
        file = BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_CONTENTS_ENTRY, json.dumps(contents))
            for number, data in enumerate(self.old_parts.values()):
                archive.writestr(str(number), data)
        return file.getvalue()

    @classmethod
    def unpack(cls, data: bytes) -> "Step":
        """Read what `packed` wrote. Raises PlanError if it is damaged."""
        try:
            with zipfile.ZipFile(BytesIO(data)) as archive:
                contents = json.loads(archive.read(_CONTENTS_ENTRY))
                parts = enumerate(contents["old_parts"])
                contents["old_parts"] = {part: archive.read(str(number)) for number, part in parts}
            return cls(**contents)
        except (zipfile.BadZipFile, KeyError, TypeError, ValueError):
            raise PlanError.of("nothing_to_undo") from None


def step_between(old: Package, new: Package, label: str) -> Step:
    """Record how to get from a package that has been edited back to what it was."""
    before = Draft(old)
    workbook = before.workbook
    # Later commands add to these, and nothing that the edits did to them needs taking back.
    kept_parts = (
        CONTENT_TYPES_PART,
        workbook.part,
        relationships_part(workbook.part),
        workbook.shared_parts.get("styles"),
    )
    parts = [part for part in new.parts_changed_since(old) if part not in kept_parts]

    names = _names(before)
    new_names = _names(Draft(new))
    changed = [key for key, node in names.items() if node.text != new_names[key].text]
    scoped_names = _names_scoped_to(before, parts)
    return Step(
        label,
        old_parts={part: old.read(part) for part in parts},
        new_digests={part: _digest(new, part) for part in parts},
        old_names={key: names[key].text for key in changed},
        old_scoped_names={key: node.xml().decode() for key, node in scoped_names.items()},
    )


def take_back(package: Package, step: Step) -> Package:
    """Return a copy of a package with a step undone.

    Raises PlanError if that would lose a baseline or the like that has been stored since.
    """
    draft = Draft(package.copy())
    rewritten_sheets = _rewritten_sheets(package, draft.workbook, step)
    left_parts = {draft.sheets[title].part for title in rewritten_sheets}
    for part, data in step.old_parts.items():
        if part in package and part not in left_parts:
            draft.package[part] = data
    _restore_names(draft, step, rewritten_sheets)
    draft.store()
    have_excel_recalculate(draft.package)
    return draft.package


def _rewritten_sheets(package: Package, workbook: WorkbookPart, step: Step) -> list[str]:
    """The titles of the result sheets that the step changed and that were written anew since."""
    titles = []
    for role in workbook.markers.roles:
        title = workbook.markers.sheet(role)
        if title is None:
            continue
        part = workbook.sheet(title).part
        if part not in step.new_digests or step.new_digests[part] == _digest(package, part):
            continue
        if role in STORED_ROLES and role != "beside":  # Recompute writes that one afresh
            raise PlanError.of("undo_would_lose_changes", Place(title), label=step.label)
        titles.append(title)
    return titles


def _restore_names(draft: Draft, step: Step, rewritten_sheets: list[str]) -> None:
    """Put back the names that the step changed, and all those of the sheets that are put back."""
    for node in _names_scoped_to(draft, list(step.old_parts)).values():
        node.remove()
    root = draft.tree(draft.workbook.part)
    name_list = root.child("definedNames")
    if name_list is None:
        return  # no name is ever removed with the list, so there was none
    indices = {sheet.title: index for index, sheet in enumerate(draft.workbook.sheets)}
    for key, xml in step.old_scoped_names.items():
        _, scope = json.loads(key)
        name_list.add(parse_tree(xml.encode()).root).set("localSheetId", indices[scope])

    for key, node in _names(draft).items():
        sheets = {reference.sheet for reference in references_in(node.text)}
        is_rewritten = draft.scope_of(node) in rewritten_sheets and sheets <= {*rewritten_sheets}
        if key in step.old_names and not is_rewritten:
            node.text = step.old_names[key]
    if not name_list.children:
        name_list.remove()


def _names(draft: Draft) -> dict[str, Node]:
    nodes = draft.tree(draft.workbook.part).find_all("definedName")
    return {_name_key(draft, node): node for node in nodes}


def _name_key(draft: Draft, node: Node) -> str:
    """A defined name and its scope, as one text."""
    return json.dumps([node.get("name"), draft.scope_of(node)])


def _names_scoped_to(draft: Draft, parts: list[str]) -> dict[str, Node]:
    """The names whose scope is a sheet of the planner's that is one of these parts."""
    titles = {sheet.title for sheet in draft.sheets.values() if sheet.part in parts}
    titles.intersection_update(draft.planners_sheets)
    return {key: node for key, node in _names(draft).items() if draft.scope_of(node) in titles}


def _digest(package: Package, part: str) -> str:
    return hashlib.sha256(package.read(part)).hexdigest()
