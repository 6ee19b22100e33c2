"""What plans and audits offer to data frames and notebooks."""

from typing import TYPE_CHECKING

from netaug.model.adapters import adapter

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class Viewable:
    """A result that the adapters can turn into tables and a map."""

    def to_geodataframe(self, layer: str | None = None) -> "GeoDataFrame":
        """Return a layer of the GeoPackage export, in the input's coordinate system.

        A plan has "links", "spans" and "sites", and an audit "spans", "sites" and "doubts".
        The first is the default.
        """
        return adapter("frame_of")(self, layer)

    def _repr_html_(self) -> str | None:
        """Return the map that a notebook shows, or None where there is none to show."""
        page: str | None = adapter("notebook_map")(self)
        return page
