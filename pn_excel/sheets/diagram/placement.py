"""Dummy vertices, crossing reduction and coordinate assignment, for a Sugiyama layout.

Layers run from left to right, and channel c is the gap to the left of layer c. An edge has a dummy
vertex in each layer that it passes through. It runs level there, and bends only in channels, so it
can never cross a box.

The left side of a box is its activity's start, and the right side its finish. If an edge belongs on
the side that faces away from its other end, it goes round the box by a bypass: one more dummy
vertex, just above or below the box.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from pn_excel.engine.results.schedule import ScheduledActivity, ScheduledRelation
from pn_excel.plan.loading import without_optional_imports
from pn_excel.sheets.diagram.layering import Arc, assign_layers

with without_optional_imports():
    import igraph

# In pixels.
EDGE_SPACING = 14  # between edges that run level, and between the ports of a box
_EXTRA_GAP_BELOW_BOX = 4

_POSITION_DECIMALS = 3  # vertices whose positions agree this far are lined up


@dataclass(eq=False)
class Vertex:
    """The box of an activity or, with no activity, a dummy vertex that carries an edge."""

    layer: int
    activity: ScheduledActivity | None = None
    position: float = 0  # within its layer, from the top, in igraph's units
    # The dummy vertices that lead round this box, nearest first.
    bypasses_above: list["Vertex"] = field(default_factory=list)
    bypasses_below: list["Vertex"] = field(default_factory=list)
    # How many edges meet each side of this box.
    left_port_count: int = 0
    right_port_count: int = 0
    y: float = 0  # of its centre
    height: float = 0


@dataclass(eq=False)
class Port:
    """The point on the left or right side of a vertex where an edge meets a channel."""

    vertex: Vertex
    is_right: bool
    offset: float = 0  # downwards from the vertex's centre

    @property
    def channel(self) -> int:
        """The number of the channel that this port faces."""
        if self.is_right:
            return self.vertex.layer + 1
        return self.vertex.layer

    @property
    def y(self) -> float:
        """The distance of this port from the top of its band."""
        return self.vertex.y + self.offset


@dataclass(eq=False)
class Edge:
    """The arrow of one relation.

    Its ports run from the predecessor to the successor. The first two share a channel, so do the
    next two, and so on.
    """

    scheduled: ScheduledRelation
    ports: list[Port]


class LayeredGraph(NamedTuple):
    """A network whose vertices have layers and positions, but no y yet."""

    vertices: list[Vertex]  # bypasses are listed only by their boxes
    edges: list[Edge]


@without_optional_imports()  # igraph looks for numpy again with each graph
def layered_graph(
    activities: Sequence[ScheduledActivity], relations: Sequence[ScheduledRelation]
) -> LayeredGraph:
    """Arrange activities in layers, with an edge for each relation that links two of them."""
    vertex_numbers = {activity.id: number for number, activity in enumerate(activities)}
    drawn_relations = []
    arcs = []
    for scheduled in relations:
        source = vertex_numbers.get(scheduled.relation.predecessor)
        target = vertex_numbers.get(scheduled.relation.successor)
        if source is not None and target is not None:
            drawn_relations.append(scheduled)
            arcs.append(Arc(source, target))

    layers = assign_layers(arcs, [activity.es for activity in activities])
    vertices = [Vertex(layer, activity) for layer, activity in zip(layers, activities, strict=True)]
    chains = [_add_dummy_vertices(vertices, arc) for arc in arcs]
    _reduce_crossings(vertices, chains)

    edges = []
    for scheduled, arc, chain in zip(drawn_relations, arcs, chains, strict=True):
        chain_vertices = [vertices[number] for number in chain]
        edges.append(_edge(scheduled, chain_vertices, points_right=chain[0] == arc.source))
    return LayeredGraph(vertices, edges)


def _add_dummy_vertices(vertices: list[Vertex], arc: Arc) -> list[int]:
    """Append a dummy vertex for each layer between the ends of an arc.

    Returns the arc's chain: the numbers of its ends and its dummy vertices, from left to right.
    """
    left, right = sorted(arc, key=lambda number: vertices[number].layer)
    chain = [left]
    for layer in range(vertices[left].layer + 1, vertices[right].layer):
        chain.append(len(vertices))
        vertices.append(Vertex(layer))
    chain.append(right)
    return chain


def _reduce_crossings(vertices: Sequence[Vertex], chains: Sequence[list[int]]) -> None:
    """Have igraph give each vertex a position within its layer, so that few edges cross."""
    neighbours: set[tuple[int, int]] = set()
    for chain in chains:
        neighbours.update(pairwise(chain))
    graph = igraph.Graph(n=len(vertices), edges=sorted(neighbours), directed=True)
    layout = graph.layout_sugiyama(layers=[vertex.layer for vertex in vertices])
    for vertex, (position, _) in zip(vertices, layout.coords, strict=False):
        vertex.position = round(position, _POSITION_DECIMALS)


def _edge(scheduled: ScheduledRelation, chain: list[Vertex], points_right: bool) -> Edge:
    """Build the edge of a relation along its chain of vertices, which runs from left to right."""
    from_finish = scheduled.relation.type.startswith("F")
    to_finish = scheduled.relation.type.endswith("F")
    if points_right:
        ports = _ports_along(chain, at_left_finish=from_finish, at_right_finish=to_finish)
    else:
        ports = _ports_along(chain, at_left_finish=to_finish, at_right_finish=from_finish)
        ports.reverse()
    return Edge(scheduled, ports)


def _ports_along(chain: list[Vertex], at_left_finish: bool, at_right_finish: bool) -> list[Port]:
    """List an edge's ports from its left box to its right, round whichever faces the other way.

    The flags say whether the edge meets each of those boxes at its finish, and not its start.
    """
    left_box, *dummies, right_box = chain
    if not at_left_finish:
        dummies.insert(0, _add_bypass(left_box, towards=chain[1], above_if_level=True))
    if at_right_finish:
        dummies.append(_add_bypass(right_box, towards=chain[-2], above_if_level=False))

    ports = [_add_port(left_box, is_right=at_left_finish)]
    for dummy in dummies:
        ports.append(Port(dummy, is_right=False))
        ports.append(Port(dummy, is_right=True))
    ports.append(_add_port(right_box, is_right=at_right_finish))
    return ports


def _add_bypass(box: Vertex, towards: Vertex, above_if_level: bool) -> Vertex:
    """Add a dummy vertex above or below a box, whichever is nearer to where the edge goes on."""
    if towards.position == box.position:
        is_above = above_if_level
    else:
        is_above = towards.position < box.position

    bypass = Vertex(box.layer, position=box.position)
    if is_above:
        box.bypasses_above.append(bypass)
    else:
        box.bypasses_below.append(bypass)
    return bypass


def _add_port(box: Vertex, is_right: bool) -> Port:
    """Make a port on one side of a box, and count it there."""
    if is_right:
        box.right_port_count += 1
    else:
        box.left_port_count += 1
    return Port(box, is_right)


def assign_coordinates(vertices: Sequence[Vertex], least_box_height: float) -> float:
    """Give the vertices of one band their height and y, and return the height of the band.

    Vertices with equal positions form a row. The rows are stacked from the top, each as high up as
    the layers of its vertices allow.
    """
    rows: dict[float, list[Vertex]] = defaultdict(list)
    for vertex in vertices:
        if vertex.activity:
            port_count = max(vertex.left_port_count, vertex.right_port_count)
            vertex.height = max(least_box_height, EDGE_SPACING * (port_count + 1))
        rows[vertex.position].append(vertex)

    bottom_by_layer: dict[int, float] = defaultdict(float)

    def least_y(vertex: Vertex) -> float:
        room_above = EDGE_SPACING * (len(vertex.bypasses_above) + 1)
        return bottom_by_layer[vertex.layer] + room_above + vertex.height / 2

    for position in sorted(rows):
        row_y = max(least_y(vertex) for vertex in rows[position])
        for vertex in rows[position]:
            # This is below the row only if the row has another vertex in the same layer.
            vertex.y = max(row_y, least_y(vertex))
            _place_bypasses(vertex)
            bottom_by_layer[vertex.layer] = _bottom_of(vertex)
    return max(bottom_by_layer.values()) + EDGE_SPACING


def _place_bypasses(box: Vertex) -> None:
    for rank, bypass in enumerate(box.bypasses_above, 1):
        bypass.y = box.y - (box.height / 2 + EDGE_SPACING * rank)
    for rank, bypass in enumerate(box.bypasses_below, 1):
        bypass.y = box.y + (box.height / 2 + EDGE_SPACING * rank)


def _bottom_of(vertex: Vertex) -> float:
    """The y down to which a vertex and its bypasses fill their layer."""
    bottom = vertex.y + vertex.height / 2 + EDGE_SPACING * len(vertex.bypasses_below)
    if vertex.activity:
        bottom += _EXTRA_GAP_BELOW_BOX
    return bottom
