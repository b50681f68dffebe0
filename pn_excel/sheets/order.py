"""The Levelled order sheet. Like the baseline, we write it and read it again on every run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pn_excel.plan.resources import Handover, Hold, Order, Spell
from pn_excel.sheets import look
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Text
from pn_excel.sheets.layout import ORDER
from pn_excel.sheets.page import Page, Value
from pn_excel.sheets.reading.table import Rows, find_header, is_complete
from pn_excel.sheets.results.report import DAYS, Field, Report, add_only_table

_TAKES, _EARLIEST, _LATEST, _WORKS = Text("takes over"), Text("not before"), Text("not after"), Text("works")
_WIDTHS = 14, 14, 22, 14, 20, 14, 14


def _records(order: Order, report: Report) -> Iterator[Sequence[Value]]:
    say = report.say
    for each in order.handovers:
        yield [each.taker, say(_TAKES), each.resource, each.giver, None, each.taken_after or None, each.given_after]
    for hold in order.holds:
        yield [hold.activity, say(_LATEST if hold.is_latest else _EARLIEST), hold.resource, None, hold.when, None, None]
    for name, spells in order.spells.items():
        yield from ([name, say(_WORKS), None, None, None, first, last] for first, last in spells)


def order_page(report: Report, order: Order) -> Page:
    say = report.say
    exact = DAYS.but(format=say.style("date_time")) if report.dated else DAYS
    styles = [look.TEXT] * 4 + [exact, DAYS, DAYS]
    fields = [
        Field(say(column.title), width, style, lambda record, at=at: record[at])  # type: ignore[misc]
        for at, (column, width, style) in enumerate(zip(ORDER.columns, _WIDTHS, styles, strict=True))
    ]
    page = report.page("order", say(ORDER.title))
    page.rows[1].values = [say("Recompute keeps this order. Delete this sheet to remove the levelling.")]
    page.inputs = order.inputs
    return add_only_table(page, fields, _records(order, report))


def read_order(cells: Cells) -> Order | None:
    """A row that cannot be read is passed over. The load then shows whether that matters."""
    title = cells.markers.sheet("order")
    if title is None:
        return None
    (grid,) = cells.read({title: ORDER.most_rows})
    if not is_complete(header := find_header(grid, ORDER), ORDER):
        return None
    rows = Rows(grid, header, cells.uses_1904, [])
    handovers, holds, spells = [], [], defaultdict[str, list[Spell]](list)
    for row in rows:
        name, kind = rows.code(row, "id"), rows.choice(row, "kind", (_TAKES, _EARLIEST, _LATEST, _WORKS))
        first, last = (
            None if (each := rows.number(row, key)) is None else round(abs(each)) for key in ("first", "last")
        )
        if kind == _TAKES:
            handovers.append(Handover(rows.text(row, "resource"), rows.code(row, "giver"), name, last, first or 0))
        elif kind == _WORKS and first is not None and last is not None and last > first:
            spells[name].append((first, last))
        elif kind and (when := rows.when(row, "when", dated=False)) is not None:
            holds.append(Hold(rows.text(row, "resource") or "?", name, when, kind == _LATEST))
    shapes = {name: sorted(own) for name, own in spells.items() if min(own)[0] == 0}
    return Order(handovers, holds, shapes, cells.markers.inputs_of("order") or "") or None
