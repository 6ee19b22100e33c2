import itertools
import math

import numpy as np
import pytest

from netaug.solvers.control import Control
from netaug.solvers.incumbent import Incumbent, rounded_up
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Priced


def costing(*costs):
    key = np.arange(len(costs))
    return Links(key, key, key + 1, np.array(costs, dtype=float))


def test_only_improvements_are_kept_and_the_bound_never_passes_the_plan():
    heard = []
    best = Incumbent(costing(9), Control(listener=heard.append), step=3)
    best.improve(costing(12))
    best.prove(3.1)
    best.prove(1)
    assert not best.settled
    best.prove(math.inf)
    assert best.settled
    assert [(now.cost, now.lower_bound) for now in heard] == [(9, 6), (9, 9)]


@pytest.mark.parametrize(("bound", "rounded"), [(6, 6), (6 + 1e-10, 6), (6.01, 9), (0, 0)])
def test_rounding_error_does_not_lift_a_bound_by_a_step(bound, rounded):
    assert rounded_up(bound, 3) == pytest.approx(rounded)


@pytest.mark.parametrize("seed", range(10))
def test_no_choice_of_links_sums_to_less_than_the_listed_ones_promise(seed):
    reduced = np.random.default_rng(seed).normal(-0.5, 1, 8)
    least = min(sum(some) for size in range(5) for some in itertools.combinations(reduced, size))
    every = Priced(costing(*reduced), reduced, math.inf)
    assert every.least_total(4) == pytest.approx(least)
    assert all(every.trimmed(most).least_total(4) <= least + 1e-12 for most in range(8))
    assert Priced(every.links, reduced, -math.inf).least_total(4) == -math.inf
