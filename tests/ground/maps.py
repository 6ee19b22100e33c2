"""Small fibre maps, drawn in km, and digs tried on a plan with shapely and networkx alone."""

import itertools
from collections import defaultdict

import networkx as nx
import numpy as np
import pyproj
import shapely
from shapely.ops import substring

from netaug import Network, Site, Span

# Far from any coast, lake or border.
FLAT = pyproj.Proj("+proj=aeqd +lon_0=3 +lat_0=27 +ellps=WGS84 +units=km")


def in_degrees(points):
    return np.column_stack(FLAT(*np.array(points, dtype=float).T, inverse=True))


def in_km(positions):
    return np.column_stack(FLAT(*np.array(positions).T))


def shape(geometry):
    return shapely.transform(shapely.segmentize(geometry, 1), in_degrees)


def fibre_map(sites, spans, planned=()):
    """A span is two sites, then any bends, and last any attributes. A site named "fork" is one."""
    position = dict(zip(sites, map(tuple, in_degrees(list(sites.values())).tolist()), strict=True))

    def drawn(source, target, *bends):
        attributes = bends[-1] if bends and isinstance(bends[-1], dict) else {}
        points = [sites.get(source, source), *bends[: len(bends) - bool(attributes)]]
        ends = [end if end in sites else "" for end in (source, target)]
        route = in_degrees([*points, sites.get(target, target)])
        return Span(*ends, geometry=route, attributes=attributes)

    return Network(
        tuple(Site(id, name=id, position=position[id]) for id in sites),
        tuple(drawn(*span) for span in spans),
        planned=tuple(drawn(*span) for span in planned),
    )


def random_map(seed, sites=9, forks=0.25):
    """Winding spans, forks, a shared trench or two, and towns with no cable."""
    random = np.random.default_rng(seed)
    names = [
        f"fork {n}" if n > 2 and random.random() < forks else f"Town {n}" for n in range(sites)
    ]
    spots = dict(zip(names, random.uniform(0, 60, (sites, 2)), strict=True))
    spans = []
    for number, name in enumerate(names[1:], 1):
        if number < 3 or random.random() < 0.85:
            other = min(names[:number], key=lambda own: np.hypot(*(spots[own] - spots[name])))
            bends = np.linspace(spots[other], spots[name], 6)[1:-1] + random.normal(0, 1.5, (4, 2))
            beside = [span for span in spans if span[0] == other]
            if beside and random.random() < 0.5:
                bends[0] = beside[0][2]
            spans.append((other, name, *bends, {"duct": str(random.choice(["", "", "a", "b"]))}))
    return fibre_map(spots, [*spans, (names[0], names[2], (30, 30), {"duct": "a"})])


def lines_of(plan):
    """Each span and link of a plan as its two ends and its line in km."""
    cables = []
    for cable in (*plan.network.spans, *plan.links):
        ends = [plan.network.site(end).position for end in (cable.source, cable.target)]
        line = shapely.LineString(in_km(ends if cable.geometry is None else cable.geometry))
        cables.append((cable.source, cable.target, line))
    return cables


def parts_sites(plan, cables, lost=(), lost_site=None):
    graph = nx.MultiGraph(cable[:2] for at, cable in enumerate(cables) if at not in lost)
    wanted = {*(plan.target.protect or plan.network.arrays.index)} - {lost_site}
    graph.add_nodes_from(wanted)
    graph.add_edges_from((hub, "core") for hub in plan.target.hubs)
    graph.remove_nodes_from([lost_site])
    return not wanted <= nx.node_connected_component(
        graph, "core" if plan.target.hubs else min(wanted)
    )


def fatal_digs(plan, metres):
    """Dig at short steps along every cable, with a little lenience. Returns the fatal sets."""
    width, cables = metres / 1000, lines_of(plan)
    served = {*(plan.target.protect or plan.network.arrays.index), *plan.target.hubs}
    exposed = []
    for source, target, line in cables:
        start, stop = (3.05 * width * (end in served) for end in (source, target))
        room = line.length - start - stop
        exposed.append(substring(line, start, line.length - stop) if room > 0 else None)
    steps = [shapely.segmentize(line, width / 4) for line in exposed if line]
    spots = shapely.get_coordinates(steps)
    offsets = width * np.array([(0, 0), (0.4, 0), (-0.4, 0), (0, 0.4), (0, -0.4)])
    spots = shapely.points((spots[:, None] + offsets).reshape(-1, 2))
    taken = defaultdict(set)
    for spot, cable in shapely.STRtree(exposed).query(spots, "dwithin", 0.49 * width).T.tolist():
        taken[spot].add(cable)
    digs = {*map(frozenset, taken.values()), *(frozenset([at]) for at in range(len(cables)))}
    return [dig for dig in digs if parts_sites(plan, cables, dig)]


def street_grid(size=60, step=6):
    marks = np.arange(-step, size + 2 * step, step)
    lines = [[(x, y) for y in marks] for x in marks]
    lines += [[(y, x) for x, y in line] for line in lines]
    return [shapely.LineString(in_degrees(line)) for line in lines]


def any_cuts_part(plan, count):
    cables = lines_of(plan)
    sets = itertools.combinations(range(len(cables)), count)
    return any(parts_sites(plan, cables, lost) for lost in sets)
