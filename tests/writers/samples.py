"""Plans that between them hold what writers get wrong."""

from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np

import netaug
from netaug import Candidate, Network, Site, Span

ROOT = Path(__file__).parents[2]
FORTHNET = ROOT / "datasets" / "topologies" / "forthnet.graphml"
DATA_FORMATS = ["geojson", "gpkg", "shp", "kml", "kmz", "csv", "xlsx", "graphml", "json"]

AWKWARD_NAMES = [
    "</script><img src=x onerror=\"document.title='ran'\">",
    "=1+1",
    "\x1b[31m[bold]red\u202e",
    "$x^$ & ]]> {{ 7 * 7 }} $[name]",
    "Zo\u00eb, \u6771\u4eac\nsecond line",
    "@SUM(A1)",
]


@cache
def forthnet():
    return netaug.plan(netaug.read(FORTHNET), method="fast")


@cache
def awkward():
    """Names that could be taken for markup, ids for numbers, and columns for netaug's own."""
    ids = ["007", "NA", "-5", "a b", "=id", "<&>"]
    attributes = {"fid": "x", "Name": "y", "kind": 1, "tags": ["a", 2], "gap": None, "geom": 2.5}
    attributes |= {"a_very_long_name_1": 1, "a_very_long_name_2": True}
    sites = [
        Site(id, name=name, position=(10 + n / 3, 50 + n % 2 / 2), attributes=attributes)
        for n, (id, name) in enumerate(zip(ids, AWKWARD_NAMES, strict=True))
    ]
    spans = [Span(ids[0], id, id="same", attributes={"cost": 5}) for id in ids[1:]]
    network = Network(tuple(sites), tuple(spans), name=AWKWARD_NAMES[0])
    return netaug.plan(network, costs=netaug.Costs(per_km=1234567.89))


@cache
def pacific():
    """Its one link crosses the antimeridian, and so does one span."""
    places = {"Suva": (178.4, -18.1), "Auckland": (174.8, -36.8), "Apia": (-171.8, -13.8)}
    sites = tuple(Site(name, position=at) for name, at in places.items())
    return netaug.plan(Network(sites, (Span("Suva", "Auckland"), Span("Auckland", "Apia"))))


@cache
def partial():
    """In a national grid, with a site that has no position and a route drawn backwards."""
    places = {"a": (-3.0, 52.0), "b": (-3.1, 52.2), "c": (-3.3, 52.0), "d": None}
    sites = tuple(Site(id, name=id.upper(), position=at) for id, at in places.items())
    bend = np.array([places["a"], (-3.0, 52.2), places["b"]])
    spans = (Span("a", "b", geometry=bend), Span("b", "c"), Span("c", "d"))
    route = np.array([(-3.299, 52.0), (-3.15, 51.9), (-3.001, 52.0)])
    network = Network(sites, spans, name="Hills", crs="EPSG:27700")
    return netaug.plan(network, candidates=[Candidate("a", "c", 500.5, geometry=route)])


@cache
def unlocated():
    return netaug.plan(nx.balanced_tree(2, 3))


@cache
def planar():
    places = {"a": (0, 0), "b": (4000, 0), "c": (4000, 3000), "d": (9000, 9000)}
    sites = tuple(Site(id, position=at) for id, at in places.items())
    return netaug.plan(Network(sites, (Span("a", "b"), Span("b", "c")), geographic=False))


@cache
def three_connected():
    return netaug.plan(nx.cycle_graph(6), k=3)


@cache
def half_lost():
    """One of its pieces has no position at all."""
    places = {"a": (1.0, 1.0), "b": (2.0, 1.0), "c": (2.0, 2.0), "x": None, "y": None}
    sites = tuple(Site(id, position=at) for id, at in places.items())
    return netaug.plan(Network(sites, (Span("a", "b"), Span("b", "c"), Span("x", "y"))))


@cache
def one_site():
    return netaug.plan(Network((Site("only", position=(5.0, 5.0)),), ()))


SAMPLES = [
    forthnet,
    awkward,
    pacific,
    partial,
    unlocated,
    planar,
    three_connected,
    half_lost,
    one_site,
]


def written(result, folder, extension):
    path = folder / f"out.{extension}"
    netaug.write(result, path)
    return path
