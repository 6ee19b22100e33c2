"""A network, its parts, and the rules by which any input becomes one."""

from netaug.network.parts import Candidate, Notice, Site, Span
from netaug.network.whole import Network

__all__ = ["Candidate", "Network", "Notice", "Site", "Span"]
