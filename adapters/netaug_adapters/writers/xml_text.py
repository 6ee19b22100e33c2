"""Values as they stand in XML."""

import html

from netaug_adapters.writers.features import storable

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

# A parser would turn these into spaces within an attribute.
_KEPT = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})


def xml(value: object) -> str:
    """Fit for an element's text and for a quoted attribute."""
    if isinstance(value, bool):
        return str(value).lower()
    return html.escape(storable(str(value))).translate(_KEPT)
