"""The roads of an OpenStreetMap extract (.osm.pbf), through GDAL."""

from netaug.errors import InputError
from netaug_adapters.meaning.projection import DEGREES
from netaug_adapters.readers.raw.files import File
from netaug_adapters.readers.raw.layers import Layer
from netaug_adapters.readers.raw.workspace import workspace

# Values of `highway` for the ways that a vehicle can use today.
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_ROADS = (
    *_MAIN_ROADS,
    *(f"{road}_link" for road in _MAIN_ROADS),
    *("unclassified", "residential", "living_street", "service", "track", "road", "busway"),
)


def is_pbf(data: bytes) -> bool:
    return b"OSMHeader" in data[4:20]


def read_roads(file: File) -> Layer:
    """Return the roads, without paths, steps, cycleways, rivers, railways and unbuilt roads."""
    import pyogrio
    import shapely

    from netaug_adapters.readers.maps.geometries import shapes_of

    with workspace() as folder:
        path = folder / "extract.osm.pbf"
        path.write_bytes(file.data)
        _, _, wkb, _ = pyogrio.raw.read(
            path,
            layer="lines",
            columns=["highway"],
            where=f"highway IN {_ROADS!r}",
            # GDAL's own index needs the nodes in order, and edited extracts break that.
            USE_CUSTOM_INDEXING="NO",
        )
    if not len(wkb):
        raise InputError("It holds no roads.")
    shapes = shapes_of(shapely.from_wkb(wkb, on_invalid="ignore"))
    return Layer("roads", [{} for _ in wkb], shapes=shapes, crs=DEGREES)
