import pytest

import netaug
from netaug.errors import InputError
from netaug_adapters.cli.reading import reading_options
from netaug_adapters.readers import read, read_candidates
from tests.readers import samples
from tests.readers.samples import collection, feature, route, save, table


@pytest.fixture
def network(tmp_path):
    return read(save(tmp_path, "net.graphml", samples.graphml()))


@pytest.fixture
def candidates(tmp_path, network):
    return lambda content, **options: read_candidates(
        save(tmp_path, "links", content), network, **options
    )


def priced(costs, separator=";"):
    return table([("From", "To", "Cost (EUR)"), *(("d", "007", cost) for cost in costs)], separator)


def test_a_table_by_id_or_name(candidates):
    found = candidates("Quotes\n\nsource,target,cost\n007,NA,1.5\n\nDelta,bravo,0\n")
    assert [(c.source, c.target, c.cost) for c in found] == [("007", "NA", 1.5), ("d", "NA", 0)]
    assert found[1].origin == "links, row 6"


@pytest.mark.parametrize(
    ("cells", "costs"),
    [
        (["1,5", "1.250"], [1.5, 1250]),
        (["1.5", "1,250"], [1.5, 1250]),
        (["1.234,50", "1,250"], [1234.5, 1.25]),
        (["1,234,567", "2,000"], [1234567, 2000]),
        (["1 234,5", "1'000", "1\u00a0000"], [1234.5, 1000, 1000]),
        (["€ 12", "3,50 €"], [12, 3.5]),
        (["1e3", "1,5E+2", ".5", "0,125"], [1000, 150, 0.5, 0.125]),
    ],
)
def test_number_spellings(candidates, cells, costs):
    assert [candidate.cost for candidate in candidates(priced(cells))] == costs


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["1", ""], "row 3.*blank"),
        (["1,250"], "row 2.*may be 1250"),
        (["1.250"], "may be 1250"),
        (["nan"], "finite"),
        (["12k"], "plain"),
        (["1.2.3"], "plain"),
        (["$1", "€1"], "mixes"),
    ],
)
def test_unclear_costs_are_refused(candidates, cells, cause):
    with pytest.raises(InputError, match=cause):
        candidates(priced(cells))


def test_three_decimals_in_a_comma_separated_file(candidates):
    assert candidates(priced(["1.250"], ","))[0].cost == 1.25


def test_the_planner_names_the_row_of_an_unknown_site(network, candidates):
    with pytest.raises(InputError, match=r"row 2.*Nowhere"):
        netaug.plan(network, candidates=candidates("source,target,cost\nd,Nowhere,1\n"))


def test_costs_are_never_replaced_by_lengths_unseen(tmp_path, network, candidates):
    assert candidates("source,target\nd,NA\n")[0].cost is None
    with pytest.raises(InputError, match="--column cost=NAME"):
        candidates("source,target,amount\nd,NA,5\n")
    columns = ["cost=amount", "candidates.source=p", "candidates.target=q"]
    path = save(tmp_path, "other.csv", "p,q,amount\nd,NA,5\n")
    assert reading_options([], column=columns).read_candidates(path, network)[0].cost == 5


def test_lines_join_the_sites_at_their_ends(candidates):
    drawn = [[9.5001, 50.5], [9.7, 50.1], [10, 50]]
    backwards = feature("LineString", route("NA", "d"), source="d", target="NA", cost=2)
    first, second = candidates(collection([feature("LineString", drawn, cost=7), backwards]))
    assert (first.source, first.target, first.cost, first.geometry.tolist()) == (
        "d",
        "007",
        7,
        drawn,
    )
    assert second.geometry.tolist() == route("d", "NA")


def test_a_line_that_reaches_no_site_is_refused(candidates):
    short = collection([feature("LineString", [[9.51, 50.5], [10, 50]])])
    with pytest.raises(InputError, match=r"feature 1.*'Delta'.*`snap`"):
        candidates(short)
    assert candidates(short, snap=1000)[0].source == "d"


def test_the_candidates_sheet_of_a_workbook(candidates):
    sheets = {"Spans": samples.SPAN_ROWS, "Candidates": [("a", "b", "price"), ("d", "NA", 1.25)]}
    assert [(c.source, c.cost) for c in candidates(samples.workbook(sheets))] == [("d", 1.25)]


@pytest.mark.parametrize(
    ("content", "costs"),
    [
        ("source,target,cost\nd,007,6\n007,d,5\n", [5]),
        ("id,source,target,cost\nq,d,007,5\nq,007,d,6\n", [5]),
        ("id,source,target,cost\nq1,d,007,6\nq2,007,d,5\n", [6, 5]),
        ("source,target,cost\nd,007,6\nd,007,5\n", [6, 5]),
    ],
)
def test_a_candidate_listed_both_ways_is_one(candidates, content, costs):
    assert [candidate.cost for candidate in candidates(content)] == costs
