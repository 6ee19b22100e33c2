"""Which names would not help a person to find a site."""

import re

_WORDS = (
    r"un(defined|known|named|titled)( (node|site|location|point))?|no ?name|none|null|nan?|n/a"
    r"|<na>|te?mp|tb[acd]|default( node)?|(auto generated )?missing node|placemark|new point"
    r"|node|site|point|location|splice"
)
_PLACEHOLDER = re.compile(rf"({_WORDS})( ?#?\d*)", re.IGNORECASE)
_FORK = re.compile(r"(network )?(fork|junction|branch|joint)( ?#?\d*)", re.IGNORECASE)
_SERIAL = re.compile(r"\{?[0-9a-f]{8}(-?[0-9a-f]{4}){2,}[-0-9a-f]*\}?", re.IGNORECASE)
_BY_COORDINATES = re.compile(r"(Junction|End) (of .* )?at [\d.]+[NS] [\d.]+[EW].*")


def is_serial(label: str) -> bool:
    """Tell whether it is a UUID or the like, which says nothing and fills a line."""
    return bool(_SERIAL.fullmatch(label))


def stand_in(label: str) -> str | None:
    """Return the word to use for a site with this label, or None if the label will do.

    A number or a numbered placeholder may be known to its owner, so it stays.
    """
    words = re.sub(r"[-_\s]+", " ", label).strip()
    if match := _BY_COORDINATES.fullmatch(label):
        return match[1]
    if match := _FORK.fullmatch(words):
        return label if match[3] else "Junction"
    if match := _PLACEHOLDER.fullmatch(words):
        return label if words[-1].isdigit() else "Site"
    if is_serial(label) or not any(map(str.isalnum, label)):
        return "Site"
    return f"Site {label}" if label.isdigit() else None
