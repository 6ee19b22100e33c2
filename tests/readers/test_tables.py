import pytest

from netaug.errors import InputError
from netaug_adapters.cli.reading import reading_options
from netaug_adapters.readers import read
from tests.readers.samples import (
    BUILT,
    SITE_ROWS,
    SITES,
    SPAN_ROWS,
    codes,
    joined,
    notice,
    save,
    shape,
    table,
    workbook,
)


@pytest.fixture
def tables(tmp_path):
    def reader(*texts, **options):
        return read(*(save(tmp_path, f"t{n}.csv", text) for n, text in enumerate(texts)), **options)

    return reader


@pytest.mark.parametrize("separator", [",", ";", "\t", "#", "|"])
@pytest.mark.parametrize(
    "above", ["", "Network export, spring; draft\n\n", "# source of the data: a survey\n"]
)
def test_separators_titles_blank_rows_and_decimal_commas(tables, separator, above):
    def untidy(rows):
        rows = [[str(cell).replace(".", ",") for cell in row] for row in rows]
        rows = [
            [f" {title.upper()}" for title in rows[0]],
            rows[1],
            [""] * len(rows[0]),
            [],
            *rows[2:],
        ]
        return above + table(rows, separator)

    network = tables(untidy(SITE_ROWS), untidy(SPAN_ROWS))
    assert joined(network) == BUILT
    assert {site.id: (site.name, *site.position) for site in network.sites} == SITES


def test_an_excel_separator_hint_and_a_list_with_spaces(tables):
    assert shape(tables("sep=;\nfrom;to\na,1;b\n")) == (2, 1, 1, 1)
    assert shape(tables("source target\na  b\nb c\n")) == (3, 2, 1, 2)


def test_apostrophes_quote_as_in_a_database_dump(tables):
    network = tables("from#to\n'Plant #2'#'s-Hertogenbosch\n")
    assert [site.id for site in network.sites] == ["Plant #2", "'s-Hertogenbosch"]


@pytest.mark.parametrize(
    "header", ["A end,Z end", "from_site,to_site", "Node 1,Node 2", "u,v", "SRC,DST"]
)
def test_usual_names_for_the_ends(tables, header):
    assert shape(tables(f"{header}\nx,y\n")) == (2, 1, 1, 1)


def test_other_columns_need_naming(tables, tmp_path):
    text = "id,here,there,build\n1,x,y,yes\n2,y,z,future\n"
    with pytest.raises(InputError, match=r"'here', 'there'.*columns=.*source='NAME'"):
        tables(text)
    columns = ["source=HERE", "target=there", "status=build", "cost=for the candidates"]
    assert shape(reading_options([tmp_path / "t0.csv"], column=columns).read()) == (2, 1, 1, 1)
    with pytest.raises(InputError, match="no input has a column 'biuld'"):
        tables(text, columns={"source": "here", "target": "there", "status": "biuld"})
    with pytest.raises(InputError, match="no role 'sauce'"):
        tables(text, columns={"sauce": "here"})


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ((table(SITE_ROWS), "source,target\n007,NA\n7,c\n"), "t1.csv, row 3: '7' is not among"),
        (("from,to\na,b\nc,\n",), "row 3: the span lacks an end"),
        (("A,B\nB,C\nC,A\n",), "Row 1 may be the header or a span"),
        (("here,there\nA,B\nC,D\n",), "'here', 'there'"),
        (("from,to\na,b,c\n",), "Row 2 has 3 cells"),
        (('from,to\na,"b\nb,c\nc,d\n',), "Row 2 opens a quote"),
        (("id,lon,lat\na,1,north\n", "from,to\na,a\n"), "row 2: lat is 'north'"),
        (("id,lon,lat\na,35,139\n", "from,to\na,a\n"), "row 2.*swapped"),
        (("id,lat\na,35\n", "from,to\na,a\n"), "no longitude"),
        (("id,lon,lat\na,1,1\na,2,2\nb,3,3\n", "from,to\na,b\n"), "2 sites are called 'a'"),
        ((table(SITE_ROWS),), "no lines, only 4 points"),
    ],
)
def test_faults_are_named_with_their_place(tables, texts, cause):
    with pytest.raises(InputError, match=cause):
        tables(*texts)


def test_spans_may_name_sites_by_a_unique_name(tables):
    network = tables(table(SITE_ROWS), "from,to\nalpha,Co\u0301rdoba\n")
    assert (network.spans[0].source, network.spans[0].target) == ("007", "c")


def test_plain_x_and_y_are_degrees_only_when_the_user_says_so(tables):
    texts = ("id,x,y\na,1,2\nb,3,4\n", "from,to\na,b\n")
    plain = tables(*texts)
    assert not plain.geographic
    assert "--crs" in notice(plain, "plain-positions").message
    assert tables(*texts, crs="EPSG:4326").geographic


@pytest.mark.parametrize(
    ("rows", "spans"),
    [
        ("from,to\na,b\na,b\nb,c\n", 3),
        ("from,to\na,b\nb,a\nb,c\n", 2),
        ("id,from,to\n1,a,b\n2,b,a\n3,b,c\n", 3),
        ("id,from,to\n1,a,b\n1,a,b\n3,b,c\n", 2),
        ("id,from,to\n1,a,b\n2,b,c\n3,b,a\n4,c,b\n", 2),
        ("from,to\na,b\nb,c\nfrom,to\na,b\nb,c\n", 2),
    ],
)
def test_copied_rows_count_once_and_parallel_rows_twice(tables, rows, spans):
    network = tables(rows)
    assert len(network.spans) == spans
    assert codes(network) & {"possible-copies", "duplicate-spans", "two-way-spans"}


def test_ofds_tables(tables):
    nodes = "id,nodes/0/id,nodes/0/name,nodes/0/location\nn,1,A,POINT (1 1)\nn,2,B,POINT (2 1)\n"
    spans = "id,spans/0/id,spans/0/start,spans/0/end,spans/0/route\n"
    spans += 'n,s,1,2,"LINESTRING (1 1.01, 2 1)"\n'
    network = tables(nodes, spans)
    assert [(span.id, span.source, span.target) for span in network.spans] == [("s", "1", "2")]


def test_quotes_and_demands_in_a_workbook_are_no_spans(tmp_path):
    pairs = [("source", "target"), ("d", "NA")]
    sheets = {"Read me": [["Hello"], ["there"]], "Sites": SITE_ROWS, "Spans": SPAN_ROWS}
    for name in ("Candidates", "Traffic", "Planned links"):
        network = read(save(tmp_path, "net.xlsx", workbook(sheets | {name: pairs})))
        assert joined(network) == BUILT
    path = save(tmp_path, "net.xlsx", workbook(sheets | {"Sheet4": pairs}))
    with pytest.raises(InputError, match="`layer`"):
        read(path)
    assert joined(read(path, layer=["sites", "spans"])) == BUILT


def test_numbers_in_a_workbook_are_ids_as_shown(tmp_path):
    path = save(tmp_path, "net.xlsx", workbook({"Links": [["Title"], ["from", "to"], [1, 2.0]]}))
    assert [site.id for site in read(path).sites] == ["1", "2"]


def test_a_table_with_costs_is_pointed_to_candidates(tables):
    assert "--candidates" in notice(tables("source,target,cost\na,b,1\n"), "priced-spans").message
