"""How a diagram draws an edge."""

from netaug.model.attributes import text
from netaug_adapters.meaning.vocabulary import COLOUR, LINE_STYLE, PEN

_USUAL = ("", "line", "Solid", "#000000", "1", "1.0")


def pen_attributes(style: object, colour: object, width: object) -> dict[str, str]:
    """Return what differs from a thin, solid, black line."""
    pen = {LINE_STYLE: text(style), COLOUR: text(colour), PEN: text(width)}
    return {key: value for key, value in pen.items() if value not in _USUAL}
