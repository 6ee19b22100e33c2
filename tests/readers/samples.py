"""One small invented network in every format, and ways to look at what was read.

Alpha, Bravo and Córdoba form a ring, Delta hangs off Córdoba, and Delta - Alpha is only planned.
"""

import csv
import io
import json
import re
import zipfile
from collections import Counter

import networkx as nx

SITES = {
    "007": ("Alpha", 10.0, 50.0),
    "NA": ("Bravo", 10.5, 50.25),
    "c": ("Córdoba", 10.25, 50.75),
    "d": ("Delta", 9.5, 50.5),
}
SPANS = [
    ("007", "NA", "operational"),
    ("NA", "c", "operational"),
    ("c", "007", "operational"),
    ("c", "d", "operational"),
    ("d", "007", "planned"),
]
BUILT = Counter(frozenset((SITES[a][0], SITES[b][0])) for a, b, s in SPANS if s != "planned")


def joined(network):
    """How many spans join each pair of sites, by label."""
    label = {site.id: site.label for site in network.sites}
    return Counter(frozenset((label[s.source], label[s.target])) for s in network.spans)


def graph_of(network):
    graph = nx.MultiGraph([(span.source, span.target) for span in network.spans])
    graph.add_nodes_from(site.id for site in network.sites)
    return graph


def shape(network):
    """Sites, spans, pieces and bridges, the last two counted by networkx."""
    graph = graph_of(network)
    pieces, bridges = nx.number_connected_components(graph), len(list(nx.bridges(graph)))
    return len(network.sites), len(network.spans), pieces, bridges


def notice(network, code):
    [found] = [n for n in network.notices if n.code == code]
    return found


def warnings(network):
    return [n for n in network.notices if n.severity == "warning"]


def codes(network):
    return {n.code for n in network.notices}


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def feature(kind, coordinates, /, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(features, **members):
    document = {"type": "FeatureCollection", **members, "features": features}
    return json.dumps(document, ensure_ascii=False)


def route(a, b):
    return [list(SITES[a][1:]), list(SITES[b][1:])]


def table(rows, separator=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(rows)
    return stream.getvalue()


SITE_ROWS = [("id", "name", "lon", "lat"), *((id, *site) for id, site in SITES.items())]
SPAN_ROWS = [("source", "target", "status"), *SPANS]


def graphml():
    keys = [("name", "node"), ("Longitude", "node"), ("Latitude", "node"), ("status", "edge")]
    lines = [f'<key id="{key}" for="{scope}" attr.name="{key}"/>' for key, scope in keys]
    lines.append('<graph edgedefault="undirected">')
    for id, values in SITES.items():
        data = "".join(
            f'<data key="{k}">{v}</data>' for (k, _), v in zip(keys, values, strict=False)
        )
        lines.append(f'<node id="{id}">{data}</node>')
    for a, b, status in SPANS:
        lines.append(f'<edge source="{a}" target="{b}"><data key="status">{status}</data></edge>')
    body = "\n".join(lines)
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{body}\n</graph></graphml>\n'


def gml():
    nodes = [
        f'node [ id "{i}" label "{n}" Longitude {x} Latitude {y} ]'
        for i, (n, x, y) in SITES.items()
    ]
    edges = [f'edge [ source "{a}" target "{b}" LinkStatus "{s}" ]' for a, b, s in SPANS]
    return "graph [\n" + "\n".join(nodes + edges) + "\n]\n"


def node_link():
    nodes = [dict(zip(SITE_ROWS[0], row, strict=True)) for row in SITE_ROWS[1:]]
    links = [dict(zip(SPAN_ROWS[0], row, strict=True)) for row in SPANS]
    return json.dumps({"directed": False, "nodes": nodes, "links": links}, ensure_ascii=False)


def sndlib_text():
    nodes = [f"  {name} ( {x} {y} )" for name, x, y in SITES.values()]
    links = [
        f"  L{n} ( {' '.join(sorted(p))} ) 0.00 0.00 0.00 0.00 ( 1.0 2.0 )"
        for n, p in enumerate(BUILT)
    ]
    demands = ["DEMANDS (", "  D1 ( Alpha Delta ) 1 5.00 UNLIMITED", ")"]
    head = "?SNDlib native format; type: network; version: 1.0"
    return "\n".join(
        [head, "NODES (", *nodes, ")", "# links", "LINKS (", *links, ")", *demands, ""]
    )


def sndlib_xml():
    nodes = "".join(
        f'<node id="{name}"><coordinates><x>{x}</x><y>{y}</y></coordinates></node>'
        for name, x, y in SITES.values()
    )
    links = "".join(
        f'<link id="L{n}"><source>{min(p)}</source><target>{max(p)}</target></link>'
        for n, p in enumerate(BUILT)
    )
    return (
        '<network xmlns="http://sndlib.zib.de/network"><networkStructure>'
        f'<nodes coordinatesType="geographical">{nodes}</nodes><links>{links}</links>'
        "</networkStructure></network>"
    )


def point_features():
    return [feature("Point", [x, y], id=id, name=name) for id, (name, x, y) in SITES.items()]


def line_features():
    return [feature("LineString", route(a, b), status=status) for a, b, status in SPANS]


def ofds_nodes():
    return {
        id: {"id": id, "name": name, "location": {"type": "Point", "coordinates": [x, y]}}
        for id, (name, x, y) in SITES.items()
    }


def ofds_json():
    spans = [
        {"id": f"s{n}", "start": a, "end": b, "status": status}
        | {"route": {"type": "LineString", "coordinates": route(a, b)}}
        for n, (a, b, status) in enumerate(SPANS)
    ]
    network = {"name": "Sample", "nodes": list(ofds_nodes().values()), "spans": spans}
    return json.dumps({"networks": [network]})


def ofds_spans(*, drawn=True):
    nodes, kind = ofds_nodes(), "LineString" if drawn else None
    return collection(
        [
            feature(
                kind,
                route(a, b),
                id=f"s{n}",
                start=nodes[a],
                end=nodes[b],
                status=status,
                network={"name": "Sample"},
            )
            for n, (a, b, status) in enumerate(SPANS)
        ]
    )


def kml_line(points, data=""):
    spelled = " ".join(f"{x},{y},0" for x, y in points)
    line = f"<LineString><coordinates>{spelled}</coordinates></LineString>"
    return f"<Placemark>{data}{line}</Placemark>"


def kml_of(folders):
    body = "\n".join(
        f"<Folder><name>{name}</name>{inner}</Folder>" for name, inner in folders.items()
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def kml():
    sites = "\n".join(
        f"<Placemark><name>{name}</name><Point><coordinates>{x},{y}</coordinates></Point></Placemark>"
        for name, x, y in SITES.values()
    )
    data = '<ExtendedData><Data name="Status"><value>{}</value></Data></ExtendedData>'
    lines = "\n".join(kml_line(route(a, b), data.format(status)) for a, b, status in SPANS)
    return kml_of({"Sites": sites, "Cables": lines})


def workbook(sheets):
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    # Without the time of saving, so that seeded damage is the same on every run.
    with zipfile.ZipFile(stream) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    core = "docProps/core.xml"
    parts[core] = re.sub(rb"\d{4}-\d\d-\d\dT[\d:.]+Z", b"2020-01-01T00:00:00Z", parts[core])
    return zipped(parts)


def wkt_table():
    rows = [
        (s, "LINESTRING ({} {}, {} {})".format(*SITES[a][1:], *SITES[b][1:])) for a, b, s in SPANS
    ]
    return table([("status", "WKT"), *rows])


def end_point_table():
    header = ("Site A", "Site B", "Lon A", "Lat A", "Lon B", "Lat B", "Status")
    rows = [(SITES[a][0], SITES[b][0], *SITES[a][1:], *SITES[b][1:], s) for a, b, s in SPANS]
    return table([header, *rows])


METIS = "% a ring with a tail\n4 4\n2 3\n1 3\n1 2 4\n3\n"

# Each gives the whole network. The first file is the one that the mutation tests damage.
FORMATS = {
    "graphml": lambda: {"net.graphml": graphml()},
    "gml": lambda: {"net.gml": gml()},
    "node-link": lambda: {"net.json": node_link()},
    "sndlib-text": lambda: {"net.txt": sndlib_text()},
    "sndlib-xml": lambda: {"net.xml": sndlib_xml()},
    "span-table": lambda: {"spans.csv": table(SPAN_ROWS), "sites.csv": table(SITE_ROWS)},
    "site-table": lambda: {"sites.tsv": table(SITE_ROWS, "\t"), "spans.csv": table(SPAN_ROWS)},
    "wkt-table": lambda: {"lines.csv": wkt_table(), "sites.csv": table(SITE_ROWS)},
    "end-point-table": lambda: {"spans.csv": end_point_table()},
    "xlsx": lambda: {"net.xlsx": workbook({"Spans": SPAN_ROWS, "Sites": SITE_ROWS})},
    "geojson": lambda: {"net.geojson": collection(point_features() + line_features())},
    "ofds-json": lambda: {"net.json": ofds_json()},
    "ofds-geojson": lambda: {
        "spans.geojson": ofds_spans(),
        "nodes.geojson": collection(point_features()),
    },
    "ofds-undrawn": lambda: {"spans.geojson": ofds_spans(drawn=False)},
    "kml": lambda: {"net.kml": kml()},
    "kmz": lambda: {"net.kmz": zipped({"doc.kml": kml(), "images/icon.png": b"\x89PNG\0"})},
}


def saved(folder, files):
    return [save(folder, name, content) for name, content in files.items()]
