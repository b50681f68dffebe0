"""Make conditional formats and data validations follow a shift.

Such a *rule* covers some ranges, and its formulas are written as for the top left corner of them
all. Each cell keeps its rule, whose references follow as if the formula stood in that cell. Where
that leaves the cells of one rule with different formulas, the rule is split, as in Excel.
"""

import uuid
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pn_excel.hosts.xlsx.editing.draft import DraftSheet
from pn_excel.hosts.xlsx.editing.references import parse_area, references_in, shifted, translated
from pn_excel.hosts.xlsx.editing.sheet_ranges import (
    ranges_text,
    remove_with_empty_lists,
    set_ranges,
)
from pn_excel.hosts.xlsx.editing.shifts import Insertion, Shift, Span
from pn_excel.hosts.xlsx.editing.tree import Node
from pn_excel.sheets.page import Area
from pn_excel.sheets.runs import runs_of

_FORMULA_ELEMENTS = ("formula", "formula1", "formula2", "f")

# A rule's formulas, written as for A1. So written, equal rules in different cells are equal texts.
_Formulas = tuple[str, ...]


class _Piece(NamedTuple):
    """A part of a rule's ranges whose cells all fare alike, once it has been shifted."""

    old_span: Span
    area: Area
    formulas: _Formulas


def shift_rules(sheet: DraftSheet, shift: Shift) -> None:
    """Shift the rules of any sheet, since those of other sheets may refer to the shifted one."""
    for rule in sheet.frame.find_all("conditionalFormatting", "dataValidation"):
        _shift_rule(rule, sheet.title, shift)
    for threshold in sheet.frame.find_all("cfvo"):  # of a colour scale, data bar or icon set
        if threshold.get("val"):
            threshold.set("val", shifted(threshold.get("val"), sheet.title, shift))


def _shift_rule(rule: Node, title: str, shift: Shift) -> None:
    old_areas = [parse_area(text) for text in ranges_text(rule).split()]
    if not old_areas:
        return
    corner = _corner(old_areas)
    old_formulas = tuple(
        translated(node.text, -corner.top, -corner.left) for node in _formula_nodes(rule)
    )
    areas_by_formulas = _shifted_areas(old_areas, old_formulas, title, shift)
    if areas_by_formulas == {old_formulas: old_areas}:
        return
    if not areas_by_formulas:
        remove_with_empty_lists(rule)
    elif len(areas_by_formulas) > 1 and len(rule.find_all("cfRule")) > 1:
        # The others must not be split along with it, least of all a colour scale.
        for single_rule in _separated(rule):
            _shift_rule(single_rule, title, shift)
    else:
        _write_rules(rule, areas_by_formulas)


def _shifted_areas(
    areas: Sequence[Area], formulas: _Formulas, title: str, shift: Shift
) -> dict[_Formulas, list[Area]]:
    """Work out where a rule applies afterwards, and with what formulas."""
    cuts = _cuts(formulas, title, shift)
    areas_by_formulas: dict[_Formulas, list[Area]] = {}
    for area in areas:
        pieces = list(_pieces(area, cuts, formulas, title, shift))
        if isinstance(shift, Insertion) and title == shift.sheet:
            pieces += _inserted_pieces(pieces, shift)
        for piece in pieces:
            areas_by_formulas.setdefault(piece.formulas, []).append(piece.area)
    return {key: _joined(pieces, shift) for key, pieces in areas_by_formulas.items()}


def _cuts(formulas: _Formulas, title: str, shift: Shift) -> set[int]:
    """The indices at which a rule's cells, or those that they refer to, may begin to fare apart."""
    distances = {0}
    for formula in formulas:
        for reference in references_in(formula):
            if reference.is_on(shift.sheet, title):
                ends = reference.along(shift)
                distances.update(end.position for end in ends if not end.is_absolute)
    size = shift.last_index + 1
    # A range that ends just beside a cut of the shift can fare unlike any other.
    return {
        (cut + step - distance) % size
        for cut in shift.cuts
        for distance in distances
        for step in (-1, 0, 1)
    }


def _pieces(
    area: Area, cuts: set[int], formulas: _Formulas, title: str, shift: Shift
) -> Iterator[_Piece]:
    """Cut one of a rule's ranges into pieces, and shift each. Deleted pieces are left out."""
    whole = shift.span_of(area)
    starts = {whole.first, *(cut for cut in cuts if whole.holds(cut))}
    for start, following in pairwise([*sorted(starts), whole.last + 1]):
        span = Span(start, following - 1)
        old = shift.with_span(area, span)
        new = shift.area(old) if title == shift.sheet else old
        if new is None:
            continue
        new_formulas = []
        for formula in formulas:
            in_cell = shifted(translated(formula, old.top, old.left), title, shift)
            new_formulas.append(translated(in_cell, -new.top, -new.left))
        yield _Piece(span, new, tuple(new_formulas))


def _inserted_pieces(pieces: Sequence[_Piece], shift: Insertion) -> list[_Piece]:
    """The new rows or column as pieces of a range, as far as they take that range's rule.

    Each takes the rules of the row that it is to look like, or else those that it is inserted into.
    """
    is_inside = any(piece.old_span.holds(shift.at) for piece in pieces)
    inserted = []
    for piece in pieces:
        taking = []
        for index, like in enumerate(shift.likes, shift.at):
            if like is None and is_inside:
                like = shift.at - 1
            if like is not None and piece.old_span.holds(like):
                taking.append(index)
        for run in runs_of(taking):
            span = Span(run.start, run.stop - 1)
            inserted.append(piece._replace(area=shift.with_span(piece.area, span)))
    return inserted


def _joined(areas: Sequence[Area], shift: Shift) -> list[Area]:
    """Join the areas that touch end to end, in the direction of the shift."""
    spans_by_lane: dict[Area, list[Span]] = {}
    for area in areas:
        lane = shift.with_span(area, Span(0, 0))
        spans_by_lane.setdefault(lane, []).append(shift.span_of(area))

    joined = []
    for lane, spans in spans_by_lane.items():
        runs: list[Span] = []
        for span in sorted(spans):
            if runs and span.first <= runs[-1].last + 1:
                runs[-1] = Span(runs[-1].first, max(span.last, runs[-1].last))
            else:
                runs.append(span)
        joined += [shift.with_span(lane, run) for run in runs]
    return joined


def _write_rules(rule: Node, areas_by_formulas: dict[_Formulas, list[Area]]) -> None:
    """Rewrite a rule with the first set of formulas, and add a copy for each of the others."""
    nodes = [rule]
    while len(nodes) < len(areas_by_formulas):
        nodes.append(nodes[-1].add_copy())
    for node, (formulas, areas) in zip(nodes, areas_by_formulas.items(), strict=True):
        set_ranges(node, areas)
        corner = _corner(areas)
        for formula_node, formula in zip(_formula_nodes(node), formulas, strict=True):
            formula_node.text = translated(formula, corner.top, corner.left)
        if node is not rule:
            _give_own_identity(node)
    if rule.parent is not None:
        rule.parent.recount()


def _give_own_identity(copy: Node) -> None:
    """Replace the GUIDs that a copied rule has from its original."""
    copy.unset("uid")
    for condition in copy.find_all("cfRule"):
        if condition.get("id"):
            guid = uuid.uuid5(uuid.NAMESPACE_OID, condition.get("id") + ranges_text(copy))
            condition.set("id", f"{{{guid}}}".upper())


def _separated(formatting: Node) -> list[Node]:
    """Replace a <conditionalFormatting> with one for each of its conditions."""
    nodes = [formatting]
    for _ in formatting.find_all("cfRule")[1:]:
        nodes.append(nodes[-1].add_copy())
    for kept_index, node in enumerate(nodes):
        for index, condition in enumerate(node.find_all("cfRule")):
            if index != kept_index:
                condition.remove()
    return nodes


def _formula_nodes(rule: Node) -> list[Node]:
    """The elements that hold formulas. Excel 2010's <formula1> has its text in a child, <xm:f>."""
    return [node for node in rule.find_all(*_FORMULA_ELEMENTS) if not node.children]


def _corner(areas: Sequence[Area]) -> Area:
    """The top left cell of the rectangle around some areas."""
    top = min(area.top for area in areas)
    left = min(area.left for area in areas)
    return Area(top, left, top, left)
