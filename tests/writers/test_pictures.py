from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import shapely
from matplotlib import colors, image
from scipy.spatial import distance

from netaug import audit
from netaug_adapters.writers.palette import PENS
from netaug_adapters.writers.pictures.land import land_within
from netaug_adapters.writers.pictures.layout import diagram
from netaug_adapters.writers.pictures.scene import scene_of
from tests.writers import samples
from tests.writers.samples import AWKWARD_NAMES, SAMPLES, written


def shown_on_map(path, pen):
    pixels = image.imread(path)[170:1150, 50:1250, :3]
    return np.isclose(pixels, colors.to_rgb(PENS[pen].colour), atol=0.004).all(axis=2).sum() > 20


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_image_shows_the_links_if_there_are_any(sample, tmp_path):
    assert shown_on_map(written(sample(), tmp_path, "png"), "link") == bool(sample().links)


def test_an_audits_image_shows_the_bridges(tmp_path):
    assert shown_on_map(written(audit(samples.forthnet().network), tmp_path, "png"), "bridge")


def test_names_stay_text_in_svg(tmp_path):
    root = ElementTree.parse(written(samples.awkward(), tmp_path, "svg"))
    texts = [element.text or "" for element in root.findall(".//{*}text")]
    assert any(text.startswith(AWKWARD_NAMES[0]) for text in texts)
    assert any(text.startswith("$x^$ & ]]>") for text in texts)
    assert not root.findall(".//{*}img")


def test_a_network_across_the_antimeridian_is_drawn_in_one_piece():
    scene = scene_of(samples.pacific())
    low, high = scene.bounds()
    assert high[0] - low[0] == pytest.approx(360 - 174.8 - 171.8)
    assert [len(line.parts) for line in (*scene.spans, *scene.links)] == [1, 1, 1]


def test_a_site_with_no_position_is_marked_as_a_guess():
    scene = scene_of(samples.partial())
    assert scene.guessed.tolist() == [False, False, False, True]
    assert scene.spots[3] == pytest.approx(scene.spots[2])
    assert "guessed_site" in scene.legend()
    assert scene_of(samples.half_lost()).caption == "Not shown: 2 sites with no position."


@pytest.mark.parametrize("side", [5, 30])
def test_a_diagram_puts_neighbours_near_and_no_two_sites_together(side):
    spans = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges)
    spots = diagram(side**2, spans, spans[:0])
    lengths = np.hypot(*(spots[spans[:, 0]] - spots[spans[:, 1]]).T)
    assert lengths.max() < 2 * np.median(lengths)
    assert distance.pdist(spots).min() > 0.2 * np.median(lengths)


def test_land_is_where_it_should_be_on_both_sides_of_the_antimeridian():
    outlines = land_within(np.array([170, -45]), np.array([195, -10]), detail=0.01)
    land = shapely.MultiPolygon([shapely.Polygon(ring) for ring, _ in outlines])
    viti_levu, upolu, open_sea = (178, -17.8), (360 - 171.75, -13.92), (185, -30)
    assert shapely.contains_xy(land, [viti_levu, upolu, open_sea]).tolist() == [True, True, False]
