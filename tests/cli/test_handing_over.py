"""Money, assumptions and the workbook, as a budget holder gets them."""

import hashlib
import json
import tomllib
from pathlib import Path

import openpyxl
import pytest

from netaug_adapters.cli.app import run

ROOT = Path(__file__).parents[2]
WALES = ROOT / "datasets/fibre/mid-wales.geojson"
PRICED = ["--cost-per-km", "28000", "--currency", "EUR"]


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (run(["plan", str(WALES), *words]), *capsys.readouterr())


@pytest.mark.parametrize("budget", ["1.1M", "1100k", "1,100,000", "1.1e6", "0.0011bn"])
def test_a_budget_is_read_as_people_write_it(plan, budget):
    assert json.loads(plan(*PRICED, "--budget", budget, "--json")[1])["budget"] == 1_100_000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--budget", "lots"], "Give a number"),
        (["--budget", "1,500M"], "Give a number"),
        (["--currency", "EUR"], "--currency needs prices"),
        (["--currency", "EUR", "--fixed-cost", "5"], "--currency needs prices"),
        (["--repair-hours", "4"], "needs --hubs"),
    ],
)
def test_an_option_that_would_mislead_is_refused(plan, words, message):
    code, _, errors = plan(*words)
    assert code == 2
    assert message in errors


def test_a_budget_with_no_price_is_said_to_be_in_km(plan):
    _, summary, notices = plan("--budget", "5M")
    assert "Warning: No price was given, so the budget of 5,000,000 is in km" in notices
    assert "See 1 warning" in summary.splitlines()[1]


def test_money_has_its_currency_and_no_cents(plan):
    cost = json.loads(plan(*PRICED, "--json")[1])["cost"]
    assert f"Total cost   EUR {round(cost):,}\n" in plan(*PRICED)[1]


def test_the_assumptions_make_the_plan_again(plan, capsys):
    options = ["--hubs", "tier=core", "--repair-hours", "24", "--allow-parallel", "--snap", "30"]
    first = json.loads(plan(*PRICED, *options, "--forbid", "Bala,Welshpool", "--json")[1])
    assumed = first["assumptions"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert assumed["version"] == project["version"]
    assert assumed["inputs"][0]["sha256"] == hashlib.sha256(WALES.read_bytes()).hexdigest()
    assert (assumed["prices"]["per_km"], assumed["rates"]["repair_hours"]) == (28000, 24)
    assert run([*assumed["command"][1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == first


def test_the_workbook_has_names_first_filters_and_a_total(plan):
    saved = json.loads(plan(*PRICED, "--hubs", "tier=core", "-o", "plan.xlsx", "--json")[1])
    book = openpyxl.load_workbook("plan.xlsx")
    header, *rows, _, total = book["links"].values
    assert header[:2] == ("source_name", "target_name")
    assert book["links"].auto_filter.ref.endswith(str(len(rows) + 1))
    assert total[header.index("cost")] == pytest.approx(saved["cost"])
    assert "28,000 a km" in dict(book["assumptions"].values)["Prices"]
    worst = max(site["hours_before"] for site in saved["downtime"]["sites"])
    assert book["downtime"]["C2"].value == pytest.approx(worst)
    assert run(["verify", str(WALES), "--plan", "plan.xlsx"]) == 0
