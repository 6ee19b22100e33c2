import numpy as np
import pytest

from netaug.model.geodesy import line_length
from netaug_adapters.writers.lines import parts_on_globe
from netaug_adapters.writers.projection import parts_in_crs

ON_THE_SEAM = [
    [(180, 0), (-170, 5)],
    [(-180, 0), (170, 5)],
    [(180, 0), (-180, 5)],
    [(179.9, 0), (-179.9, 0)],
    [(179.5, 0), (180.5, 0)],
    [(350, 0), (10, 0)],
    [(170, 0), (180, 0), (-180, 0), (-170, 0), (170, 9)],
]
RANDOM = np.random.default_rng(0).uniform((-180, -75), (180, 75), (40, 3, 2)).tolist()


@pytest.mark.parametrize("points", ON_THE_SEAM + RANDOM)
def test_parts_stay_on_the_map_and_keep_the_length(points):
    points = np.array(points, dtype=float)
    parts = parts_on_globe(points)
    for part in parts:
        assert np.abs(part[:, 0]).max() <= 180
        assert np.abs(np.diff(part[:, 0])).max() < 90
    length = sum(line_length(part, geographic=True) for part in parts)
    assert length == pytest.approx(line_length(points, geographic=True), rel=1e-4)


def test_a_line_is_cut_where_its_own_projection_has_a_seam():
    pacific, atlantic = np.array([(170.0, 0), (-170, 0)]), np.array([(-40.0, 0), (-20, 0)])
    assert [len(parts) for parts in parts_in_crs([pacific, atlantic], "EPSG:3857")] == [2, 1]
    assert [len(parts) for parts in parts_in_crs([pacific, atlantic], "EPSG:3832")] == [1, 2]
    for part in parts_in_crs([atlantic], "EPSG:3832")[0]:
        assert np.abs(np.diff(part[:, 0])).max() < 200_000
