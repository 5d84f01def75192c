import numpy as np
import pandas as pd
import pytest

from doublings import api
from doublings.curves.models import MODELS
from doublings.errors import DoublingsWarning, InputError
from doublings.tables.forecasts import QUANTILES
from support.studies import walks

NOISY = walks("a", 8)
EXACT = pd.DataFrame(
    {
        "year": range(2016, 2021),
        "cost": 100 * 0.8 ** np.arange(5),
        "cumulative_production": 10 * 2 ** np.arange(5),
    }
)


def experience(scenario, **flags):
    rows = api.forecast(EXACT, scenarios={"s": scenario}, **flags)
    return rows[rows["scenario"] == "s"].set_index("year")["experience"]


def test_each_kind_of_scenario_gives_the_experience_worked_out_by_hand():
    assert experience({})[2022] == pytest.approx(640)
    assert experience({"growth": "past"}, growth=0.1)[2022] == pytest.approx(640)
    assert experience({"growth": 0.1})[2022] == pytest.approx(193.6)
    # Half-way to its ceiling, a logistic curve grows at half its own rate: its odds go up fourfold.
    assert experience({"ceiling": 320})[[2021, 2022, 2040]].tolist() == pytest.approx(
        [256, 320 * 16 / 17, 320]
    )
    assert experience({"experience": {2022: 640, 2023: 700}}).to_dict() == pytest.approx(
        {2021: 320, 2022: 640, 2023: 700}
    )
    assert experience({"production": {2022: 120}}).tolist() == pytest.approx([260, 380])
    assert experience({"production": {2022: 120}}, timing="start").tolist() == pytest.approx(
        [160, 260]
    )
    assert experience({"experience": {2050: 1000}}).index[-1] == 2050


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        ({"ceiling": 100}, "not above today's"),
        ({"experience": {2030: 5}}, "starts under"),
        ({"production": {2010: 5}}, "no year after 2020"),
    ],
)
def test_a_scenario_that_cannot_be_is_left_out_with_its_reason(scenario, reason):
    with pytest.warns(DoublingsWarning, match=reason):
        assert experience(scenario).empty


def test_a_scenario_may_be_for_some_technologies_only():
    rows = api.forecast(walks("ab", 8), scenarios={"s": {"technologies": {"b": {"growth": 0}}}})
    assert set(rows.query("scenario == 's'")["technology"]) == {"b"}
    with pytest.raises(InputError, match="one table of years"):
        api.forecast(EXACT, scenarios={"s": {"growth": 0.1, "experience": {2030: 500}}})


def test_scenarios_can_be_typed_as_flags(cli, tmp_path):
    EXACT.to_csv(tmp_path / "a.csv", index=False)
    flags = [
        "--scenario",
        "slow=growth:0.1",
        "--scenario",
        "made=production,2022:120",
        "--to",
        2021,
    ]
    rows = cli("forecast", tmp_path / "a.csv", *flags, "--json").json
    assert [row["experience"] for row in rows] == pytest.approx([320, 176, 260])
    assert (
        'Did you mean "growth"?'
        in cli("forecast", tmp_path / "a.csv", "--scenario", "s=grwth:1").err
    )


@pytest.mark.parametrize("model", MODELS)
def test_sample_paths_reproduce_the_stated_quantiles(model):
    stated = api.forecast(NOISY, model=model, to=2030).set_index("year")
    paths = api.forecast(NOISY, model=model, to=2030, paths=20_000).pivot(
        index="path", columns="year", values="cost"
    )
    for column, share in (QUANTILES | {"median": 0.5}).items():
        error = np.sqrt(share * (1 - share) / len(paths))
        assert (paths < stated[column]).mean().tolist() == pytest.approx(
            [share] * 10, abs=4.5 * error
        )


def test_paths_are_correlated_as_a_random_walk_with_an_estimated_drift_is():
    flags = {"model": "moore", "theta": 0, "to": 2030, "paths": 20_000}
    paths = api.forecast(walks("a", 21), **flags)
    logs = np.log(paths.pivot(index="path", columns="year", values="cost"))
    expected = (2 + 2 * 10 / 20) / np.sqrt((2 + 4 / 20) * (10 + 100 / 20))
    assert logs[2022].corr(logs[2030]) == pytest.approx(expected, abs=0.02)
    assert paths.equals(api.forecast(walks("a", 21), **flags))
    assert not paths.equals(api.forecast(walks("a", 21), seed=2, **flags))


def test_without_noise_crossover_and_investment_are_those_of_the_curve():
    target, exponent = 20, np.log2(0.8)
    row = api.forecast(EXACT, growth=0.1, to=2060, target=target, table="crossover").iloc[0]
    ratio = (target / 40.96) ** (1 / exponent)
    area = 40.96 * 160 * (ratio ** (1 + exponent) - 1) / (1 + exponent) - target * 160 * (ratio - 1)
    assert (
        row["year_lower_95"] == row["year_upper_95"] == 2020 + np.ceil(np.log(ratio) / np.log(1.1))
    )
    assert row["investment_median"] == pytest.approx(area, rel=0.005)
    late = api.forecast(EXACT, growth=0.1, to=2025, target=target, table="crossover").iloc[0]
    assert (late["probability_reached"], np.isnan(late["year_median"])) == (0, True)


def test_the_chance_of_having_reached_a_target_is_that_of_the_paths():
    flags = {"model": "pooled", "target": NOISY["cost"].iloc[-1] * 0.7}
    paths = api.forecast(NOISY, paths=2000, **flags).pivot(
        index="path", columns="year", values="cost"
    )
    reached = api.forecast(NOISY, table="chances", **flags)["probability_reached"]
    assert reached.tolist() == pytest.approx(
        (paths.cummin(axis=1) <= flags["target"]).mean().tolist()
    )
    assert (reached > api.forecast(NOISY, **flags)["probability_under_target"] - 0.03).all()


def test_two_scenarios_differ_by_the_exponent_alone_as_their_shocks_are_shared():
    flags = {"growth": 0.1, "rho": 0, "to": 2030, "draws": 50_000, "table": "contrasts"}
    rows = api.forecast(
        NOISY, scenarios={"same": {"growth": 0.1}, "fast": {"growth": 0.3}}, **flags
    )
    assert set(rows.query("scenario == 'same'")["ratio_upper_95"]) == {1}
    fit, last = api.fit(NOISY, method="differences").iloc[0], rows.iloc[-1]
    exponents = np.log2(1 - fit[["learning_rate_upper_95", "learning_rate_lower_95"]].astype(float))
    assert last[["ratio_lower_95", "ratio_upper_95"]].tolist() == pytest.approx(
        ((1.3 / 1.1) ** (10 * exponents)).tolist(), rel=0.01
    )


def test_uncertain_production_widens_a_forecast_unless_production_was_steady():
    for data, widens in ((NOISY, True), (EXACT.assign(cost=[9, 8, 6, 5.5, 4]), False)):
        rows = api.forecast(data, scenarios={"s": {"uncertain": True}}, draws=40_000)
        given, open_ = rows[rows["year"] == 2040].itertuples()
        assert (
            open_.log_sd / given.log_sd > 1.1
            if widens
            else open_.log_sd == pytest.approx(given.log_sd, rel=0.03)
        )
        assert np.log(open_.median) == pytest.approx(np.log(given.median), abs=0.15 * given.log_sd)
