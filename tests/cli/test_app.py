import json
import subprocess
import sys

import networkx as nx
import pytest

import netaug
from netaug.errors import VerificationError
from netaug_adapters.cli.app import run
from tests.writers.samples import AWKWARD_NAMES, FORTHNET

SITES = """\
id,name,latitude,longitude,homes
a,Ash,50.0,0.0,10
b,Beech,50.1,0.2,200
c,Cedar,50.1,0.4,30
d,Deal,50.0,0.6,5
"""
NETWORK = ["sites.csv", "spans.csv"]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs netaug in a folder that holds a path of four sites."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text(SITES)
    (tmp_path / "spans.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    (tmp_path / "quotes.csv").write_text("source,target,cost\na,c,1000\n")
    return lambda *words: (run(list(map(str, words))), *capsys.readouterr())


def test_the_plan_summary(command):
    assert command("plan", *NETWORK, "--cost-per-km", 1000, "-o", "plan.json") == (
        0,
        """\
sites: 4 sites and 3 spans
With 1 new link, the network will survive any single cut.

                                               Today  With the plan
Critical spans (one cut there cuts sites off)      3              0
Exposure (km x sites cut off)                   64.9              0

#  New links, in build order     km    Cost  Exposure left  Why
1  Ash - Deal                 43.02  43,017              0  protects 3 spans

Total cost   43,017 cost units
Lower bound  43,017 cost units
Proof        No plan from straight links between sites protects as much and costs less. (optimal)
""",
        "Wrote plan.json\n",
    )


def test_json_on_stdout_is_the_plan_file(command, tmp_path):
    code, out, _ = command("plan", *NETWORK, "--json", "-o", "plan.json", "--weight", "homes")
    assert (code, out) == (0, (tmp_path / "plan.json").read_text())
    assert json.loads(out)["exposure"]["weight"] == "homes"


def test_a_partial_plan_exits_3_and_is_still_written(command, tmp_path):
    code, out, _ = command("plan", *NETWORK, "--candidates", "quotes.csv", "-o", "plan.json")
    assert code == 3
    assert "Still unprotected:\n  Cedar - Deal: " in out
    assert netaug.read_plan(tmp_path / "plan.json").status == "partial"


def test_verify_exits_1_and_names_the_open_cuts(command):
    command("plan", *NETWORK, "-o", "whole.csv")
    command("plan", *NETWORK, "--candidates", "quotes.csv", "-o", "part.geojson")
    assert command("verify", *NETWORK, "--plan", "whole.csv")[0] == 0
    assert command("verify", *NETWORK, "--plan", "whole.csv", "-k", 3)[0] == 1
    code, out, _ = command("verify", *NETWORK, "--plan", "part.geojson")
    assert code == 1
    assert "1 weak point still open:\n  Cedar - Deal: " in out
    verdict = json.loads(command("verify", *NETWORK, "--plan", "part.geojson", "--json")[1])
    assert (verdict["met"], verdict["open_cuts"][0]["target"]) == (False, "d")


def test_audit_ranks_bridges_and_tells_of_repairs(command, tmp_path):
    with (tmp_path / "spans.csv").open("a") as spans:
        spans.write("d,d\n")
    code, out, err = command("audit", *NETWORK, "--weight", "homes")
    assert (code, err) == (0, "")
    assert out.index("Beech - Cedar") < out.index("Beech - Ash") < out.index("Cedar - Deal")
    assert "Repairs made in reading:\n  Dropped 1 span" in out
    found = json.loads(command("audit", *NETWORK, "--json")[1])
    assert (found["connectivity"], len(found["cut_sites"]), len(found["notices"])) == (1, 2, 1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["plan", "absent.graphml"], "absent.graphml"),
        (["plan"], "Missing argument"),
        (["plan", *NETWORK, "--colour"], "--colour"),
        (["plan", *NETWORK, "--gap", "wide"], "--gap"),
        (["plan", *NETWORK, "--time-limit", "-1"], "--time-limit is -1"),
        (["plan", *NETWORK, "--weight", "people"], "'homes'"),
        (["plan", *NETWORK, "-o", "spans.csv"], "is an input"),
        (["plan", *NETWORK, "--candidates", "quotes.csv", "-o", "quotes.csv"], "is an input"),
        (["audit", *NETWORK, "-o", "absent/audit.html"], "does not exist"),
        (["verify", *NETWORK, "--plan", "absent.json"], "absent.json"),
        (["verify", *NETWORK], "--plan"),
        (["draw"], "No such command"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(command, words, message):
    code, out, err = command(*words)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("Error: ")
    assert message in err


def test_outputs_are_checked_before_solving(command, monkeypatch):
    monkeypatch.setattr(netaug, "plan", lambda *_, **__: pytest.fail("It began to solve"))
    assert command("plan", *NETWORK, "-o", "plan.pdf")[0] == 2


def test_one_failed_output_does_not_cost_the_others(command, monkeypatch, tmp_path):
    def plan_and_lose_the_folder(*arguments, solve=netaug.plan, **options):
        (tmp_path / "gone").rmdir()
        return solve(*arguments, **options)

    (tmp_path / "gone").mkdir()
    monkeypatch.setattr(netaug, "plan", plan_and_lose_the_folder)
    code, out, _ = command("plan", *NETWORK, "-o", "gone/plan.csv", "-o", "plan.json")
    assert (code, "Total cost" in out, (tmp_path / "plan.json").exists()) == (2, True, True)


@pytest.mark.parametrize("fault", [VerificationError("withheld"), KeyError("slip")])
def test_a_fault_in_netaug_is_not_mistaken_for_a_verdict(command, monkeypatch, fault):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr(netaug, "plan", fail)
    assert command("plan", *NETWORK)[:2] == (70, "")


def test_a_fault_in_one_writer_does_not_cost_the_plan(command, monkeypatch, tmp_path):
    monkeypatch.setattr("netaug_adapters.writers.kml.save", None)
    assert command("plan", *NETWORK, "-o", "plan.kml", "-o", "plan.json")[0] == 70
    assert netaug.read_plan(tmp_path / "plan.json").links


def test_names_cannot_steer_the_terminal(command, tmp_path):
    graph = nx.star_graph(len(AWKWARD_NAMES))
    nx.set_node_attributes(graph, dict(enumerate(AWKWARD_NAMES, 1)), "name")
    (tmp_path / "net.json").write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    for words in (["plan"], ["audit"], ["plan", "--json"]):
        _, out, err = command(*words, "net.json")
        assert "[bold]red\\u202e" in out
        assert not {"\x1b", "\u202e"} & set(out + err)


def test_a_long_plan_keeps_its_totals_on_the_screen(command, tmp_path):
    nx.write_graphml(nx.star_graph(200), tmp_path / "star.graphml")
    lines = command("plan", "star.graphml", "--method", "fast")[1].splitlines()
    assert len(lines) < 60
    assert any(line.endswith("more. --json lists them all.") for line in lines)


def test_help_and_version(command):
    assert "audit" in command()[1]
    assert "--candidates" in command("plan", "-h")[1]
    assert command("--version")[1].startswith("netaug 0.")


def test_a_small_plan_loads_no_heavy_library():
    script = (
        "import sys; from netaug_adapters.cli.app import run;"
        f"run(['plan', {str(FORTHNET)!r}]); print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {"pandas", "geopandas", "PIL", "pyogrio", "matplotlib", "networkx", "jinja2"}
    assert "Total cost" in done.stdout
    assert not heavy & set(done.stderr.split())
