"""The tests that networkx ships for its own function, run against netaug's."""

import networkx as nx
import pytest
from networkx.algorithms.connectivity.tests import test_edge_augmentation as shipped

from netaug.for_networkx.augmentation import k_edge_augmentation

# These test networkx's predicates, and never call the function.
NAMES = [n for n in vars(shipped) if n.startswith("test_") and not n.startswith("test_is_")]


@pytest.mark.parametrize("name", NAMES)
def test_shipped(name, monkeypatch):
    calls = []

    def counted(*arguments, **options):
        calls.append(options)
        return k_edge_augmentation(*arguments, **options)

    monkeypatch.setattr(nx, "k_edge_augmentation", counted)
    monkeypatch.setattr(shipped, "k_edge_augmentation", counted)
    getattr(shipped, name)()
    assert calls
