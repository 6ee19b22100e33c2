"""How each thing is drawn, the same in every format. The hues stay apart for the colour-blind."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pen:
    """`width` is in pixels: a line's thickness, or a dot's diameter."""

    label: str
    colour: str
    width: float


PENS = {
    "redundant": Pen("Span with a second route", "#8e98a5", 1.6),
    "protected": Pen("Bridge that the plan protects", "#e69f00", 2.0),
    "bridge": Pen("Unprotected bridge", "#c8201e", 2.6),
    "shared": Pen("Span whose duct or corridor splits the network", "#c2389b", 5.6),
    "link": Pen("New link", "#0061c2", 3.2),
    "site": Pen("Site", "#2b3440", 5.0),
    "key_site": Pen("Protected site", "#00875a", 9.0),
    "hub_site": Pen("Hub", "#00325f", 13.0),
    "cut_site": Pen("Site whose loss splits the network", "#7b2d8e", 8.0),
}


def line_scale(count: int) -> float:
    """Lines are drawn thinner as they get many, or they would run together."""
    return max(0.45, min(1.0, float((200 / max(count, 1)) ** 0.25)))


def dot_scale(count: int) -> float:
    return max(0.15, min(1.0, float((150 / max(count, 1)) ** 0.45)))
