"""Scenarios from files: how they are followed, doubted and refused."""

import pandas as pd
import pytest

from doublings import api
from support.messages import expect, heard, of_kind, refused, warned

STATED = {"learning_rate": 0.2, "cost": 100, "experience": 10_000, "year": 2025, "unit": "MW"}
IAMC = "Model,Scenario,Region,Variable,Unit,2025,2027,2029\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plan.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def courses(file, **more):
    rows = api.forecast(scenario_file=file, **STATED | more)
    return {name: part["experience"].tolist() for name, part in rows.groupby("scenario")}


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        IAMC + "M,a,World,Capacity|Wind,GW,10,40,160\nM,b,World,Capacity|Wind,TW,0.01,0.01,0.04\n"
        "M,a,Europe,Capacity|Wind,GW,1,2,3\nM,a,World,Capital Cost|Wind,USD_2010/kW,9,8,7\n",
        "scenario,year,Cumulative (GW)\na,2029,160\nb,2027,10\na,2027,40\nb,2029,40\n",
        "scenario,year,Cumulative (GW)\na,2029,160\nb,2027,10\nA.,2027,40\nb,2029,40\nTotal,,250\n",
        "Our plans\n\nScenario;Year;Cumulative (GW)\na;2027;40\n;2029;160\nb;2027;10\n;2029;40\n",
        "model,scenario,region,variable,unit,year,value\n"
        + "".join(
            f"M,{name},World,Capacity|Wind,GW,{year},{value}\n"
            for name, year, value in (
                ("a", 2027, 40),
                ("a", 2029, 160),
                ("b", 2027, 10),
                ("b", 2029, 40),
            )
        ),
    ],
)
def test_each_scenario_of_a_file_is_forecast_in_the_series_unit(saved, text):
    found = courses(saved(text))
    assert found["a"] == pytest.approx([2e4, 4e4, 8e4, 16e4])
    assert found["b"] == pytest.approx([1e4, 1e4, 2e4, 4e4])


@pytest.mark.slow
def test_iamc_additions_are_means_over_a_step_and_count_before_installed_capacity(saved):
    rows = "M,a,World,Capacity|Wind,GW,10,11,12\nM,a,World,Capacity Additions|Wind,GW/yr,1,2,5\n"
    assert courses(saved(IAMC + rows))["a"] == pytest.approx([12e3, 14e3, 19e3, 24e3])


@pytest.mark.slow
def test_models_regions_and_technologies_are_told_apart(saved):
    file = saved(
        IAMC
        + "".join(
            f"{model},a,{region},Capacity|{kind},GW,10,{size},{size}\n"
            for model, region, kind, size in (
                ("M", "EU", "Wind|Onshore", 20),
                ("N", "EU", "Wind|Onshore", 30),
                ("M", "US", "Wind|Onshore", 40),
                ("M", "EU", "Wind|Offshore", 50),
            )
        )
    )
    found = courses(file, map={"technology": "Onshore"}, where={"Region": "EU"})
    assert {name: course[-1] for name, course in found.items()} == pytest.approx(
        {"M a": 2e4, "N a": 3e4}
    )
    with refused("ambiguous-technology", '"Wind"', at="plan.csv"):
        courses(file, map={"technology": "Wind"}, entity="EU")
    with refused("no-technology-matches", "--map", at="plan.csv"):
        courses(file, entity="EU")


@pytest.mark.parametrize(
    ("rows", "kind", "at", "facts"),
    [
        ("Cumulative (GWh)\na,2027,40", "inconvertible-unit", "plan.csv", ["GWh", "MW"]),
        ("Cumulative production\na,2027,40", "inconvertible-unit", "plan.csv", ["MW"]),
        ("Cumulative (GW)\na,2027,40\na,2027,50", "several-a-year", "line 3", []),
        ("Cumulative (GW)\na,2027,40\na,2029,many", "bad-number", "line 3", ["many"]),
        ("Cumulative (GW)\nexpected,2027,40", "scenario-name-taken", "", ['"expected"']),
        ("Cumulative (GW)\na,2027,40\na,2028,50\na,2029,20", "cumulative-falls", "line 4", []),
    ],
)
def test_a_scenario_that_cannot_be_right_is_refused(saved, rows, kind, at, facts):
    with refused(kind, *facts, at=at):
        courses(saved(f"scenario,year,{rows}\n"))


@pytest.mark.slow
def test_a_file_that_does_not_continue_the_series_is_doubted(saved):
    file = saved(IAMC + "M,a,World,Capacity|Wind,GW,5,8,160\n")
    with heard() as messages:
        assert courses(file)["a"] == pytest.approx([1e4, 1e4, 4e4, 16e4])
    expect(messages, "scenario-disagrees-with-series", "5.00 GW", 2025, "10.0 GW")
    expect(messages, "scenario-behind-series", 2027)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "kind", "facts", "expected"),
    [
        (
            "M,a,World,Capacity|X,GW,10,40,40\nM,b,EU,Capacity|X,GW,10,20,20",
            "scenario-left-out",
            ['"b"'],
            4e4,
        ),
        ("M,a,World,Capacity|X,GW,0,0,0", "scenario-behind-series", [], 1e4),
        ("M,a,World,Capacity|X,GW,0,20,30", "scenario-disagrees-with-series", [2025], 3e4),
        ("M,a,World,Capacity|Wind,GW,10,40,40", "only-technology-taken", ['"Wind"'], 4e4),
        (
            "M,a,World,Capacity|X,GW,10,40,90\nM,a,World,Capacity Additions|X,GW/yr,0,0,0",
            "too-few-additions",
            [],
            1e4,
        ),
        ("M,a,World,Capacity Additions|X,GW/yr,,2,5", "only-technology-taken", ['"X"'], 24e3),
    ],
)
def test_a_scenario_that_may_not_be_meant_is_told_of(saved, rows, kind, facts, expected):
    with warned(kind, *facts):
        found = courses(saved(f"{IAMC}{rows}\n"))
    assert {name: course[-1] for name, course in found.items()} == pytest.approx({"a": expected})


@pytest.mark.slow
@pytest.mark.parametrize("timing", ["start", "end"])
def test_a_files_totals_are_those_at_the_end_of_a_year(saved, timing):
    """Production doubles, so by the end of 2024 it sums to 16, and each year costs 20% less."""
    history = pd.DataFrame({"year": [2022, 2023, 2024], "cost": [1000, 800, 640]})
    history = history.assign(production=[2, 4, 8], production_unit="GW")
    for column, values in (("Cumulative", (16, 32, 64)), ("Additions", (8, 16, 32))):
        rows = "".join(f"a,{2024 + at},{value}\n" for at, value in enumerate(values))
        file = saved(f"scenario,year,{column} (GW)\n{rows}")
        with heard() as messages:
            found = api.forecast(
                history, scenario_file=file, learning_rate=0.2, timing=timing, initial=2, to=2026
            ).query("scenario == 'a'")
        assert found["median"].tolist() == pytest.approx([512, 409.6])
        assert found["production"].tolist() == pytest.approx([16, 32])
        assert not of_kind(messages, "scenario-disagrees-with-series")
