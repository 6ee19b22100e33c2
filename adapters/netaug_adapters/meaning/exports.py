"""Knowing netaug's own exports when they come back as input."""

from collections.abc import Collection, Mapping

_LINK_COLUMNS = frozenset(
    ("cost_unit", "purpose", "running_cost", "exposure_left", "protects_count", "islands")
)


def may_be_export(keys: Collection[str]) -> bool:
    """Whether a layer with these columns can hold any record that netaug wrote."""
    return "kind" in keys or not _LINK_COLUMNS.isdisjoint(keys)


def is_exported_span(record: Mapping[str, object]) -> bool:
    """Its ends are settled, and if it has a twin, that is a cable of its own."""
    return record.get("kind") == "span" and "protection" in record


def is_exported_link(record: Mapping[str, object]) -> bool:
    """A link of a plan is not built yet. The bill of links has no `kind`.

    Any two of its own columns tell, since planners delete those that they do not need.
    """
    if record.get("kind", "link") != "link" or is_link_shown_built(record):
        return False
    return len(_LINK_COLUMNS.intersection(record)) >= 2


def is_link_shown_built(record: Mapping[str, object]) -> bool:
    """The GraphML export is the network as it will be, so its links count."""
    return record.get("new") is True and record.get("kind") == "link"


def is_exported_doubt(record: Mapping[str, object]) -> bool:
    """A line in an audit's layer of doubts is no cable."""
    return record.get("kind") == "doubt" and "doubt" in record


def is_exported(record: Mapping[str, object]) -> bool:
    return is_exported_span(record) or is_exported_link(record)
