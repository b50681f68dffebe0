"""Which rows are the schedule, what each is called, and which are its headings. The rest are named as left out."""

from collections.abc import Collection, Sequence
from itertools import count, groupby, zip_longest

from pn_excel.exchange.imported import Remarks, unique_name
from pn_excel.exchange.tables.finding import FoundTable
from pn_excel.exchange.tables.judging import Judged
from pn_excel.exchange.tables.lines import Line, LineReader
from pn_excel.exchange.tables.linking import codes_of
from pn_excel.exchange.tables.roles import distinct_share, is_code, share
from pn_excel.exchange.tables.values import is_blank
from pn_excel.exchange.tables.words import hints_of
from pn_excel.plan import Relation
from pn_excel.plan.dates import day_of
from pn_excel.sheets.reading.depths import depths_of
from pn_excel.sheets.reading.entries import Entry, add_indents, is_total
from pn_excel.sheets.reading.headings import Logic
from pn_excel.sheets.reading.outline import arrange
from pn_excel.sheets.reading.table import Rows
from pn_excel.sheets.reading.text import as_text


def _is_actual_row(table: FoundTable, line: Line) -> bool:
    """Some tables give each activity two rows, marked as planned and as actual."""
    cells = (each.cells[line.place] for each in table.columns if line.place is not None and each.role != "name")
    return any(isinstance(cell, str) and len(cell) < 12 and hints_of(cell) == {"actual"} for cell in cells)


def named_lines(table: FoundTable, lines: Sequence[Line]) -> list[Line]:
    """Those with a name or an ID. A row that only adds a link joins the row that it belongs to."""
    links, has_names = table.with_role("predecessors", "successors"), bool(table.column("name"))
    kept: list[Line] = []
    by_id: dict[str, Line] = {}
    for line in lines:
        assert line.place is not None
        entry = line.entry
        has_links = any(not is_blank(column.cells[line.place]) for column in links)
        is_arrow = any(not is_blank(column.cells[line.place]) for column in table.with_role("from_node"))
        code = entry.id or (entry.code[-1] if entry.code else "")
        earlier = by_id.get(entry.id) or (
            kept[-1] if kept and not code and entry.name in ("", kept[-1].entry.name) else None
        )
        is_same = (
            earlier
            and entry.name in ("", earlier.entry.name)
            and (not line.is_timed or (line.duration, line.start) == (earlier.duration, earlier.start))
        )
        if earlier and entry.name in ("", earlier.entry.name) and _is_actual_row(table, line):
            earlier.link_places.append(line.place)
            earlier.actual_start, earlier.actual_finish = line.start and day_of(line.start), line.finish
        elif earlier and is_same and has_links:
            earlier.link_places.append(line.place)
        elif (entry.name or code) and all(is_total(text) for text in (entry.name, code) if text) and not has_links:
            continue
        elif (
            entry.name or is_arrow or (code and (not has_names or line.is_dated or line.duration or not is_code(code)))
        ):
            kept.append(line)
            if entry.id:
                by_id.setdefault(entry.id, line)
    return _without_legends(kept)


def _without_legends(lines: list[Line]) -> list[Line]:
    """Below a gap, rows that lack the dates or the IDs that the table has are something else."""
    blocks = [
        [line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1].entry.row - pair[0])
    ]
    while len(blocks) > 1:
        above = [line for block in blocks[:-1] for line in block if line.is_timed]
        if not above:
            break
        lacks_dates = sum(line.is_dated for line in above) >= 0.9 * len(above) and not any(
            line.is_dated for line in blocks[-1]
        )
        lacks_ids = (
            all(line.entry.id for line in above)
            and not any(line.entry.id and is_code(line.entry.id) for line in blocks[-1])
            and all(is_code(line.entry.id) for line in above)
        )
        is_work = lacks_dates and any(line.duration and line.entry.id for line in blocks[-1])
        if not (lacks_dates or (lacks_ids and not any(line.is_dated for line in blocks[-1]))) or is_work:
            break
        blocks.pop()
    return [line for block in blocks for line in block]


def _source_ids(judged: Judged) -> list[str] | None:
    """By row, where the table has IDs by another name."""
    table, key = judged.table, judged.key
    if column := table.column("id"):
        return codes_of(column)
    if key and (key.column is None or key.column.role != "name"):
        return key.names
    for column in table.with_role("wbs", "unique_id", "name"):
        is_usable = distinct_share(column) > 0.8 if column.role == "wbs" else distinct_share(column) == 1
        if is_usable and (column.role != "name" or share(column, is_code) == 1):
            return codes_of(column)
    nodes = [codes_of(column) for role in ("from_node", "to_node") for column in table.with_role(role)]
    return ["-".join(pair) for pair in zip(*nodes, strict=True)] if len(nodes) == 2 else None


def give_ids(judged: Judged, lines: Sequence[Line], remarks: Remarks) -> None:
    codes = _source_ids(judged)
    if codes is None or (judged.key and judged.key.column is None):
        remarks.add("import_ids_given" if codes is None else "import_ids_by_row")
    wanted = [codes[line.place] if codes and line.place is not None else "" for line in lines]
    reserved, taken = {each.casefold() for each in wanted}, set[str]()
    numbers = (str(number) for number in count(1) if str(number) not in reserved)
    for line, code in zip(lines, wanted, strict=True):
        line.entry.id = unique_name(code or next(numbers), taken)
        if code and line.entry.id != code and line.is_timed:
            remarks.add("import_ids_doubled", line.entry.id, "warning")


def with_phase_headings(reader: LineReader, table: FoundTable, lines: list[Line]) -> list[Line]:
    """Where the names step across several columns, the column gives the level, and a new phase is a heading."""
    if not table.column("heading") or table.with_role("outline_level", "wbs"):
        return lines
    outlined, current = [], dict[int, str]()
    for line in lines:
        assert line.place is not None
        *phases, own = reader.names(line.place) or [(len(table.with_role("heading")), "")]
        for depth, name in (*phases, own):
            is_own = (depth, name) == own
            if is_own or current.get(depth) != name:
                current = {above: text for above, text in current.items() if above < depth} | {depth: name}
                entry = line.entry if is_own else Entry(line.entry.row, "", name, "summary")
                entry.level = depth
                outlined.append(line if is_own else Line(entry, None))
    return outlined


def _holds_only_a_name(table: FoundTable, line: Line) -> bool:
    assert line.place is not None
    name = table.column("name")
    others = (
        each
        for each in table.columns
        if name and each.index > name.index and each.role not in ("heading", "wbs", "outline_level")
    )
    return all(is_blank(cell := each.cells[line.place]) or as_text(cell) in ("0", "No") for each in others)


def outlined(
    rows: Rows, table: FoundTable, lines: list[Line], relations: Sequence[Relation], linked: Collection[str]
) -> list[Line]:
    """Work and headings, each with its branch. An unlinked row with no time is a heading or nothing."""
    entries = [line.entry for line in lines if line.place is not None]
    add_indents(rows, entries)
    bold = table.grid.formats.bold_rows(rows.columns["name"]) if "name" in rows.columns else ()
    for entry in entries:
        entry.is_bold = entry.row in bold
    if any(line.entry.level is not None for line in lines):
        for above, line in zip([None, *lines], lines, strict=False):
            if line.entry.level is None:
                line.entry.level = above.entry.level if above else 0

    def counts(line: Line) -> bool:
        return line.is_timed or line.entry.id in linked

    last = max((index for index, line in enumerate(lines) if counts(line)), default=-1)
    lines = lines[: last + 1]
    depths = depths_of([line.entry for line in lines], Logic(relations))
    kept = []
    for index, line in enumerate(lines):
        if not counts(line) and line.entry.type != "summary":
            has_rows_under = depths is not None and depths.levels[index + 1] > depths.levels[index]
            is_leaf = (
                depths is not None
                and depths.evidence in ("levels", "codes")
                and not has_rows_under
                and (bool(line.entry.code) or depths.evidence == "levels" or "." in line.entry.id)
            )
            if is_leaf or not (has_rows_under or line.entry.is_bold or _holds_only_a_name(table, line)):
                continue
            line.entry.type, line.entry.name = "summary", line.entry.name or line.entry.id
        kept.append(line)
    for line, following in zip_longest(kept, kept[1:]):  # a summary of nothing is work after all
        is_last = following is None or (
            depths is not None
            and depths.evidence == "levels"
            and (following.entry.level or 0) <= (line.entry.level or 0)
        )
        if line.entry.type == "summary" and line.is_timed and is_last:
            line.entry.type = "task"
    arrange(rows, [line.entry for line in kept], relations, may_guess=True)
    rows.problems[:] = [each for each in rows.problems if each.key != "heading_is_empty"]
    filled = {
        line.entry.wbs[: depth + 1]
        for line in kept
        if line.entry.type != "summary"
        for depth in range(len(line.entry.wbs))
    }
    return [
        line for line in kept if line.entry.type != "summary" or line.entry.wbs in filled or line.entry.id in linked
    ]
