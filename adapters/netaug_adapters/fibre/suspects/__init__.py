"""What may be wrong with a network as it was read, each with the edit that would mend it.

An audit's exports list these as its doubts, and `--repairs` makes the edits that are accepted.
"""

import weakref
from dataclasses import replace

from netaug.model.network import Network
from netaug_adapters.fibre.ids import UniqueIds
from netaug_adapters.fibre.suspects.gaps import gaps, twin_sites
from netaug_adapters.fibre.suspects.overlaps import doubtful_spans, shared_stretches
from netaug_adapters.fibre.suspects.plant import Plant
from netaug_adapters.fibre.suspects.suspect import Suspect

# Every output of an audit asks. The key is identity, as equal networks may differ in their routes.
_KNOWN: dict[int, list[Suspect]] = {}


def suspects_in(network: Network) -> list[Suspect]:
    """Return the suspects, those that change the answer first. A network always gives the same."""
    if id(network) not in _KNOWN:
        _KNOWN[id(network)] = _search(network)
        weakref.finalize(network, _KNOWN.pop, id(network))
    return list(_KNOWN[id(network)])


def _search(network: Network) -> list[Suspect]:
    plant, ids = Plant(network), UniqueIds()
    suspects = [*doubtful_spans(plant), *twin_sites(plant), *gaps(plant), *shared_stretches(plant)]
    suspects = [replace(suspect, id=ids.claim(suspect.id)) for suspect in suspects]
    return sorted(suspects, key=lambda suspect: not suspect.matters)
