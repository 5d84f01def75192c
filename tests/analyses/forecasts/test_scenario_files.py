"""Scenario files, what scenarios cost, and others' projections."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from doublings import api
from doublings.errors import DoublingsWarning, InputError
from support.studies import walks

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
    return {name: own["experience"].tolist() for name, own in rows.groupby("scenario")}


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


def test_iamc_additions_are_means_over_a_step_and_count_before_installed_capacity(saved):
    rows = "M,a,World,Capacity|Wind,GW,10,11,12\nM,a,World,Capacity Additions|Wind,GW/yr,1,2,5\n"
    assert courses(saved(IAMC + rows))["a"] == pytest.approx([12e3, 14e3, 19e3, 24e3])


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
    assert {name: own[-1] for name, own in found.items()} == pytest.approx({"M a": 2e4, "N a": 3e4})
    with pytest.raises(InputError, match='"Wind" fits both'):
        courses(file, map={"technology": "Wind"}, entity="EU")
    with pytest.raises(InputError, match="--map"):
        courses(file, entity="EU")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Cumulative (GWh)\na,2027,40", "GWh, which cannot be converted to the series' MW"),
        ("Cumulative production\na,2027,40", "no stated unit"),
        ("Cumulative (GW)\na,2027,40\na,2027,50", "line 3: a scenario has one row a year"),
        ("Cumulative (GW)\na,2027,40\na,2029,many", "line 3"),
        ("Cumulative (GW)\nexpected,2027,40", 'has "expected", a name that is taken'),
        ("Cumulative (GW)\na,2027,40\na,2028,50\na,2029,20", "line 4: cumulative production falls"),
    ],
)
def test_a_scenario_that_cannot_be_right_is_refused(saved, rows, message):
    with pytest.raises(InputError, match=message):
        courses(saved(f"scenario,year,{rows}\n"))


def test_a_file_that_does_not_continue_the_series_is_doubted(saved):
    file = saved(IAMC + "M,a,World,Capacity|Wind,GW,5,8,160\n")
    with pytest.warns(DoublingsWarning) as said:
        assert courses(file)["a"] == pytest.approx([1e4, 1e4, 4e4, 16e4])
    text = " ".join(str(warning.message) for warning in said)
    assert "5.00 GW in 2025, where the series has 10.0 GW" in text
    assert "less for 2027" in text


@pytest.mark.parametrize(
    ("rows", "said", "expected"),
    [
        ("M,a,World,Capacity|X,GW,10,40,40\nM,b,EU,Capacity|X,GW,10,20,20", '"b" is left out', 4e4),
        ("M,a,World,Capacity|X,GW,0,0,0", "stands still", 1e4),
        ("M,a,World,Capacity|X,GW,0,20,30", "in 2025, where the series has", 3e4),
        ("M,a,World,Capacity|Wind,GW,10,40,40", '"Wind", is taken for technology', 4e4),
        (
            "M,a,World,Capacity|X,GW,10,40,90\nM,a,World,Capacity Additions|X,GW/yr,0,0,0",
            "more than its additions",
            1e4,
        ),
        ("M,a,World,Capacity Additions|X,GW/yr,,2,5", "only technology", 24e3),
    ],
)
def test_a_scenario_that_may_not_be_meant_is_told_of(saved, rows, said, expected):
    with pytest.warns(DoublingsWarning, match=said):
        found = courses(saved(f"{IAMC}{rows}\n"))
    assert {name: own[-1] for name, own in found.items()} == pytest.approx({"a": expected})


def test_a_short_scenario_and_a_tiny_floor_are_told_of():
    scenarios = {"short": {"experience": {2027: 2e4}}}
    with pytest.warns(DoublingsWarning, match="only to 2027, where short ends"):
        api.forecast(table="scenario_costs", scenarios=scenarios, growth=0.1, **STATED)
    with pytest.warns(DoublingsWarning, match="floor of 0.001 is taken in the results' unit"):
        api.forecast(walks("a", 5), learning_rate=0.2, floor=0.001)


@pytest.mark.parametrize("timing", ["end", "start"])
def test_a_scenarios_cost_is_a_plain_sum_over_its_paths(timing):
    data = walks("ab", 12)
    data["production"] = data.groupby("technology")["cumulative_production"].diff()
    asked = {"model": "mixture", "scenario": "expected", "scenarios": {"fast": {"growth": 0.3}}}
    asked |= {"to": 2026, "draws": 200, "currency": "USD", "price_year": 2020, "timing": timing}
    paths = api.forecast(data, paths=200, **asked)
    today = api.prepare(data, timing=timing).groupby("technology")["experience"].last()
    each = paths.groupby(["technology", "scenario", "path"])["experience"]
    before = each.shift().fillna(paths["technology"].map(today))
    made = paths["experience"] - before if timing == "end" else each.shift(-1) - paths["experience"]
    paid = paths["cost"] * made * 1e6 / 1.03 ** (paths["year"] - 2020)
    sums = paid.groupby([paths["scenario"], paths["path"]]).sum()

    def total(table):
        return api.forecast(data, table=table, discount=0.03, **asked).query("all_technologies")

    costs, [gap] = (
        total("scenario_costs").set_index("scenario"),
        total("scenario_differences").itertuples(),
    )
    for name in ("expected", "fast"):
        assert costs.loc[name, ["cost_lower_95", "cost_median", "cost_upper_95"]].tolist() == (
            pytest.approx(np.sort(sums[name])[[5, 100, 195]])
        )
    gaps = sums[gap.scenario] - sums[gap.baseline]
    assert gap.difference_median == pytest.approx(np.sort(gaps)[100])
    assert (gap.probability_cheaper, gap.shocks) == ((gaps < 0).mean(), "independent")


def test_a_certain_cost_is_summed_as_by_hand_and_unlike_things_are_not():
    stated = STATED | {"cost_per": "kW", "currency": "EUR", "growth": 1.0, "to": 2027}
    rows = api.forecast(table="scenario_costs", discount=0.1, **stated)
    assert rows["cost_median"].tolist() == pytest.approx([80e7 / 1.1 + 64 * 2e7 / 1.21] * 2)
    with pytest.raises(InputError, match="--capacity-factor"):
        api.forecast(table="scenario_costs", **stated | {"cost_per": "kWh"})
    mixed = walks("ab", 6).assign(price_year=2020)
    mixed["currency"] = mixed["technology"].map({"a": "USD", "b": "EUR"})
    with pytest.raises(InputError, match="one known currency"):
        api.forecast(mixed, table="scenario_costs")


def test_a_projection_has_its_percentile_in_the_series_money_and_unit(saved):
    theirs = saved("scenario,year,Cost (2020 USD/W),Cumulative (GW)\nx,2027,0.07,20\nx,2024,0.2,\n")
    stated = STATED | {"cost_per": "kW", "currency": "USD", "price_year": 2020, "growth": 1.0}
    rows = api.forecast(
        table="projections", projection_file=theirs, learning_rate_error=0.04, **stated
    )
    row = rows.set_index("year").loc[2027]
    assert row[
        ["projected", "median", "percentile", "percentile_at_their_experience"]
    ].tolist() == (
        pytest.approx([70, 64, norm.cdf(np.log(70 / 64) / 0.1), norm.cdf(np.log(70 / 80) / 0.05)])
    )


def test_marked_rows_are_set_against_the_forecast_and_past_ones_are_scored(saved):
    history = "Year,Price (2020 USD/kWh),Cumulative (GWh)\n2021,200,1\n2022,170,2\n2023,128,4\n"
    own = saved(history + "2030f,90,60\n", "own.csv")
    old = pd.DataFrame({"year": [2023], "cost": [160], "currency": "USD", "price_year": 2020})
    rows = api.forecast(own, table="projections", projection_file=old.assign(cost_per="kWh"))
    rows = rows.set_index("year")
    assert rows.loc[2023, ["actual", "log_error"]].tolist() == pytest.approx([128, np.log(0.8)])
    chance = api.forecast(own, target=90).set_index("year")["probability_under_target"][2030]
    assert rows.loc[2030, "percentile"] == pytest.approx(chance)


def test_marked_rows_in_future_prices_do_not_stop_a_forecast(saved):
    text = (
        "Year,Price (nominal USD/kWh),Cumulative (GWh)\n2021,9,1\n2022,8,2\n2023,6,4\n2040f,5,9\n"
    )
    with pytest.warns(DoublingsWarning, match="projections are not set against ours"):
        assert len(api.forecast(saved(text))) == 20


@pytest.mark.parametrize("timing", ["start", "end"])
def test_a_files_totals_are_those_at_the_end_of_a_year(saved, recwarn, timing):
    """Production doubles, so by the end of 2024 it sums to 16, and each year costs 20% less."""
    history = pd.DataFrame({"year": [2022, 2023, 2024], "cost": [1000, 800, 640]})
    history = history.assign(production=[2, 4, 8], production_unit="GW")
    for column, values in (("Cumulative", (16, 32, 64)), ("Additions", (8, 16, 32))):
        rows = "".join(f"a,{2024 + at},{value}\n" for at, value in enumerate(values))
        found = api.forecast(
            history,
            scenario_file=saved(f"scenario,year,{column} (GW)\n{rows}"),
            learning_rate=0.2,
            timing=timing,
            initial=2,
            to=2026,
        ).query("scenario == 'a'")
        assert found["median"].tolist() == pytest.approx([512, 409.6])
        assert found["production"].tolist() == pytest.approx([16, 32])
    assert not [own for own in recwarn if "same thing" in str(own.message)]


@pytest.mark.parametrize("timing", ["start", "end"])
def test_a_projections_total_is_that_at_the_end_of_its_year(saved, timing):
    """Production goes on doubling, so a cost of 640 × 0.8³ in 2027 is the median."""
    history = pd.DataFrame({"year": [2022, 2023, 2024], "cost": [1000, 800, 640]})
    found = api.forecast(
        history.assign(production=[2, 4, 8]),
        projection_file=saved("year,cost,cumulative_production\n2027,327.68,128\n"),
        learning_rate=0.2,
        learning_rate_error=0.03,
        growth=0.1,
        timing=timing,
        initial=2,
        table="projections",
    )
    assert found["percentile_at_their_experience"].tolist() == pytest.approx([0.5], abs=1e-6)
