import itertools

import numpy as np
import pytest

import netaug
from tests.support import make_network

STAR = make_network([(0, leaf) for leaf in range(1, 8)], {"lone": None})


@pytest.mark.parametrize(
    "question",
    [
        {"islands": "separate"},
        {"k": 3},
        {"failures": netaug.Failures(survive="site")},
        {"protect": ["1", "2", "3", "lone"]},
        {"protect": ["1", "lone"], "k": 1},
    ],
)
@pytest.mark.parametrize("unit", [1e-305, 3e-308])
def test_the_unit_of_cost_does_not_matter(question, unit):
    for seed in range(3):
        pairs = list(itertools.combinations([*"1234567", "lone"], 2))
        cost = np.random.default_rng(seed).integers(5, 9, len(pairs)).tolist()
        usual, tiny = (
            netaug.plan(
                STAR,
                candidates=[(*pair, c * scale) for pair, c in zip(pairs, cost, strict=True)],
                **question,
            )
            for scale in (1, unit)
        )
        assert (tiny.status, tiny.cost / unit) == ("optimal", pytest.approx(usual.cost))
