import geopandas
import pytest
from geopandas.testing import assert_geodataframe_equal

import netaug

MAP = "datasets/fibre/mid-wales.geojson"


@pytest.fixture(scope="module")
def network(request):
    lines = geopandas.read_file(request.config.rootpath / MAP).to_crs(27700)
    return netaug.Network.from_geodataframe(lines)


@pytest.mark.parametrize("layer", ["links", "spans", "sites"])
def test_a_frame_is_the_layer_of_the_geopackage(network, tmp_path, layer):
    plan = netaug.plan(network)
    netaug.write(plan, tmp_path / "plan.gpkg")
    frame, saved = (
        plan.to_geodataframe(layer),
        geopandas.read_file(tmp_path / "plan.gpkg", layer=layer),
    )
    assert frame.crs.to_epsg() == 27700
    assert len(frame) > 0
    assert_geodataframe_equal(frame.astype(saved.dtypes), saved)


def test_the_default_is_a_plans_links_and_an_audits_spans(network):
    plan = netaug.plan(network)
    assert plan.to_geodataframe()["cost"].sum() == pytest.approx(plan.cost)
    assert len(netaug.audit(network).to_geodataframe()) == len(network.spans)


def test_a_layer_without_features_keeps_its_columns():
    sites = [netaug.Site(id=name) for name in "abc"]
    spans = [netaug.Span(source=a, target=b) for a, b in ("ab", "bc", "ca")]
    ring = netaug.Network(sites, spans)
    links = netaug.plan(ring).to_geodataframe()
    doubts = netaug.audit(ring).to_geodataframe("doubts")
    assert (len(links), len(doubts)) == (0, 0)
    assert "cost" in links
    assert "accept" in doubts


def test_what_is_missing_is_named(network, tmp_path):
    with pytest.raises(netaug.InputError, match="An audit has 'spans'"):
        netaug.audit(network).to_geodataframe("links")
    netaug.write(netaug.plan(network), tmp_path / "plan.json")
    bare = netaug.read_plan(tmp_path / "plan.json")
    with pytest.raises(netaug.InputError, match="network=network"):
        bare.to_geodataframe()
    assert bare._repr_html_() is None
