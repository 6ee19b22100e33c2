"""Roads from an OpenStreetMap extract, which is written here byte by byte."""

import itertools

import pytest

import netaug
from netaug_adapters.cli.app import run
from tests.readers.samples import graphml, save
from tests.support import make_network

NETWORK = make_network(["ab"], {"a": (10, 50), "b": (10.1, 50)}, geographic=True)
WAYS = [
    ("highway", "primary"),
    ("highway", "footway"),
    ("highway", "steps"),
    ("highway", "cycleway"),
    ("highway", "track"),
    ("highway", "construction"),
    ("highway", "proposed"),
    ("waterway", "river"),
    ("railway", "rail"),
]


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def member(number, value):
    """One field of a protocol buffer."""
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def block(kind, content):
    blob = member(1, content)
    header = member(1, kind) + member(3, len(blob))
    return len(header).to_bytes(4, "big") + header + blob


def extract(tags):
    """Way n runs east along latitude 50 + n / 100. Signed numbers are stored doubled."""
    words = ["", *itertools.chain(*tags)]
    nodes = ways = b""
    for n in range(len(tags)):
        for side in (0, 1):
            id, y, x = 2 * n + side + 1, (5000 + n) * 10**5, (100 + side) * 10**6
            nodes += member(1, member(1, 2 * id) + member(8, 2 * y) + member(9, 2 * x))
        tag = member(2, varint(2 * n + 1)) + member(3, varint(2 * n + 2))
        ways += member(3, member(1, n + 1) + tag + member(8, varint(4 * n + 2) + varint(2)))
    strings = member(1, b"".join(member(1, word.encode()) for word in words))
    data = strings + member(2, nodes) + member(2, ways)
    return block(b"OSMHeader", member(4, b"OsmSchema-V0.6")) + block(b"OSMData", data)


def test_only_built_roads_are_read(tmp_path):
    roads = netaug.read_shapes(save(tmp_path, "a!b.osm.pbf", extract(WAYS)), NETWORK)
    assert [road.bounds for road in roads] == [
        pytest.approx((10, latitude, 10.1, latitude)) for latitude in (50, 50.04)
    ]


def test_an_extract_is_no_network_and_no_area_to_avoid(tmp_path, capsys):
    path = save(tmp_path, "area.osm.pbf", extract(WAYS))
    with pytest.raises(netaug.InputError, match="OpenStreetMap"):
        netaug.read(path)
    assert run(["plan", str(save(tmp_path, "n.graphml", graphml())), "--avoid", str(path)]) == 2
    assert "polygons" in capsys.readouterr().err


def test_an_extract_without_roads_is_refused(tmp_path):
    with pytest.raises(netaug.InputError, match="no roads"):
        netaug.read_shapes(save(tmp_path, "rivers.osm.pbf", extract(WAYS[-2:])), NETWORK)
