import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from doublings import api
from doublings.analyses.across_series import summarise
from doublings.curves.breakeven import investment, subsidy
from doublings.curves.windows import all_windows
from doublings.errors import DoublingsWarning
from doublings.settings.config import Settings
from doublings.tables.fits import FITS
from doublings.tables.frames import frame
from support.studies import walks


@pytest.fixture
def nemet(reference):
    return [
        reference / "pcdb/Fotovoltaica.csv",
        "--years",
        "1976:2006",
        "--cost-per",
        "W",
        "--json",
    ]


def percentiles(values):
    return np.percentile(values, [5, 50, 95], method="hazen")


def test_nemets_windows(cli, nemet):
    flags = ["--target", 1, "--cost", 3.74]
    rows = pd.DataFrame(cli("windows", *nemet, *flags).json)
    latest = rows[rows["last_year"] == 2006]
    assert (len(rows), len(latest)) == (253, 22)
    assert percentiles(rows["learning_rate"]) == pytest.approx([0.141, 0.206, 0.254], abs=0.00051)
    assert percentiles(rows["crossover_year"]) == pytest.approx([2028.3, 2034.3, 2049.1], abs=0.051)
    assert percentiles(latest["learning_rate"]) == pytest.approx([0.081, 0.144, 0.209], abs=0.00051)
    assert percentiles(latest["crossover_year"]) == pytest.approx(
        [2033.8, 2048.1, 2084.2], abs=0.051
    )
    assert percentiles(rows["subsidy"]) / 1e9 == pytest.approx([39, 63, 182], abs=0.51)
    actual = pd.DataFrame(cli("windows", *nemet, *flags, "--production", 2521).json)
    assert percentiles(actual["subsidy"]) / 1e9 == pytest.approx([126, 201, 582], abs=0.51)


def test_nemets_tables_1_and_3(cli, nemet, tmp_path):
    flags = ["--target", 1, "--cost", 3.74, "--table", "percentiles", "--plot", tmp_path / "6.png"]
    rows = pd.DataFrame(cli("windows", *nemet, *flags).json).set_index(["windows", "statistic"])
    assert rows.index.tolist() == [
        (w, s) for w in ("all", "latest") for s in ("5", "50", "95", "sd")
    ]
    # As published, from a series that differs a little from the public one.
    assert rows["learning_rate"].tolist() == pytest.approx(
        [0.25, 0.21, 0.14, 0.03, 0.21, 0.15, 0.08, 0.04], abs=0.0065
    )
    assert rows["crossover_year"].tolist() == pytest.approx(
        [2028, 2034, 2049, 8, 2034, 2048, 2082, 15], abs=2.5
    )
    every = rows.loc["all"]
    assert (every["subsidy"][:3] / 1e9).tolist() == pytest.approx([39, 63, 182], abs=0.51)
    assert (every["subsidy_after_niches"][1:3] / 1e9).tolist() == pytest.approx([46, 124], rel=0.1)
    assert every["niche_share"][1:3].tolist() == pytest.approx([0.25, 0.29], abs=0.02)


def test_windows_that_never_arrive_rank_last():
    made = 2.0 ** np.arange(6)
    data = pd.DataFrame(
        {"year": range(2000, 2006), "cost": [9, 7, 5, 4, 4.5, 5], "cumulative": made}
    )
    rows = api.windows(data, min_years=3, target=1, table="percentiles").query("windows == 'all'")
    assert rows["never"].tolist() == [2] * 4
    assert rows["crossover_year"].isna().tolist() == [False, False, True, True]


def test_nemets_monitoring_of_2006(cli, nemet):
    row = cli("monitor", *nemet, "--since", 2004).json[-1]
    assert (row["lower_95"], row["upper_95"]) == pytest.approx((1.52, 2.41), abs=0.0051)
    assert row["outside_interval"]
    assert row["envelope_high"] < 3.74
    [fit] = cli("fit", *nemet, "--years", "1976:2003", "--method", "loglog").json
    assert fit["learning_rate"] == pytest.approx(0.230, abs=0.00051)


@pytest.mark.parametrize(
    ("rate", "target", "expected"),
    [(0.19, 0.1, 84), (0.19, 0.05, 414), (0.34, 0.2, 2.1), (0.34, 0.1, 4.6), (0.34, 0.05, 8.6)],
)
def test_feriolis_table_1(cli, rate, target, expected):
    [row] = cli(
        "breakeven",
        "--learning-rate",
        rate,
        "--cost",
        1,
        "--experience",
        1,
        "--target",
        target,
        "--json",
    ).json
    assert row["investment"] == pytest.approx(expected, abs=0.5 if expected > 10 else 0.05)
    assert row["experience"] ** np.log2(1 - rate) == pytest.approx(target)


@pytest.mark.parametrize("exponent", [-0.3, -1, -1.7])
def test_investment_is_the_area_above_the_target(exponent):
    area, _ = quad(lambda x: x**exponent - 0.4, 1, 0.4 ** (1 / exponent))
    assert investment(np.array(exponent), 0.4) == pytest.approx(area)


def test_the_subsidy_is_a_sum_over_whole_years():
    # Experience doubles and cost halves each year; a fifth of the cost is passed after year 2.
    assert subsidy(np.array(-1.0), 0.2, 1.0, 0.25) == pytest.approx(
        0.8 + 2 * 0.3 / 1.25 + 4 * 0.05 / 1.25**2
    )
    assert subsidy(np.array(-1.0), 0.2, 1.0, 0.25, share=0.1) == pytest.approx(0.8)


def test_van_sarks_table_5_whole(cli, tmp_path):
    cost = 45.29 * 0.797043 * 8070 ** np.log2(0.7944)
    flags = f"--learning-rate 0.2056 --cost {cost} --experience 8.07 --year 2006 --pivot 0.001"
    goals = [
        f"--goal={goal}" for goal in ("2013:0.8", "2020:0.75", "2020:0.6", "2030:0.4", "2030:0.3")
    ]
    changes = [f"--ratio-change={change}" for change in (-0.03, -0.01, 0.01, 0.03)]
    aim = ["--target", 1, "--by", 2013, "--plot", tmp_path / "8.svg", "--json"]
    rows = pd.DataFrame(cli("breakeven", *flags.split(), *goals, *changes, *aim).json)
    assert len(rows) == 30
    outer = rows[rows["goal"].isin([1, 6])]
    assert outer["experience"].tolist() == pytest.approx(
        [13.87, 31.20, 49.02, 79.85, 240.7, 341.0, 1007, 1841, 3532, 15421], rel=0.001
    )
    # The paper prints 22.2 for 22.3, which is what its own 1007 GW need.
    assert (100 * outer["growth"]).tolist() == pytest.approx(
        [8.05, 21.3, 29.4, 38.7, 62.4, 16.9, 22.3, 25.4, 28.8, 37.0], abs=0.06
    )


def test_without_a_pivot_every_ratio_sets_out_from_todays_cost():
    data = pd.DataFrame(
        {"year": range(2000, 2004), "cost": [8, 4, 2, 1], "cumulative": [1, 2, 4, 8]}
    )
    rows = api.breakeven(data, target=0.25, by=2005, ratio_changes=[-0.5], goals=[(2004, 0.5)])
    # A ratio of a quarter needs one doubling where a ratio of a half needs two.
    assert rows["experience"].tolist() == pytest.approx([16, 32, 8 * 2**0.5, 16])
    assert rows["growth"].tolist() == pytest.approx([2**0.5 - 1, 1, 2**0.5 - 1, 1])


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ({"learning_rate": -0.1}, "never"),
        ({"floor": 0.6}, "under the floor"),
        ({"floor": 2}, "not under today's cost"),
    ],
)
def test_a_target_out_of_reach_gets_words_and_no_number(flags, status):
    row = api.breakeven(
        **{"target": 0.5, "learning_rate": 0.2, "cost": 1, "experience": 1} | flags
    ).iloc[0]
    assert status in row["status"]
    assert np.isnan(row["experience"])


def test_components_sum_and_two_doublings_are_one_quadrupling():
    parts = {"cell": {"cost": 1, "learning_rate": 0.235}, "frame": {"cost": 2, "learning_rate": 0}}
    settings = Settings(outlook={"components": {"module": parts}})
    assert summarise(frame(FITS, []), settings)["components"]["cost"][2] == pytest.approx(2.585225)


@given(st.integers(0, 99), st.sampled_from([1, 1e-3, 1e-7]))
def test_windows_agree_with_polyfit_even_where_experience_hardly_grows(seed, growth):
    random = np.random.default_rng(seed)
    x, y = 20 + growth * np.cumsum(random.uniform(0.1, 1, 14)), random.normal(size=14)
    found = all_windows(np.arange(14.0), x, y, 10)
    plain = [
        np.polyfit(x[a : b + 1] - x[a], y[a : b + 1], 1)[0]
        for a in range(5)
        for b in range(a + 9, 14)
    ]
    assert found.exponent == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize(("cost", "rate", "expected"), [(1333, 0.04, 1164), (0.066, 0.09, 0.0485)])
def test_feriolis_table_2(reference, cost, rate, expected):
    data = pd.DataFrame({"year": [2004], "cost": [cost * (47 / 5) ** np.log2(1 - rate)]})
    tables = {
        "indices": [reference / "fred/CPIAUCNS.to2025-07.csv"],
        "rates": [reference / "ecb/eurofxref-hist.zip"],
    }
    found = api.prepare(data, currency="USD", price_year=1995, money="EUR2004", **tables)
    # The mean of euros per dollar is 0.1% above the inverse of the mean of dollars per euro.
    assert found["cost"][0] == pytest.approx(expected, rel=0.002)


def test_a_forecasts_investment_in_a_cost_per_kwh_is_money_given_the_plants_output():
    data, flags = walks("a", 12), {"target": 0.3, "table": "crossover"}
    per_watt = api.forecast(data, **flags)["investment_median"][0]
    per_kwh = data.assign(cost_per="kWh")
    assert np.isnan(api.forecast(per_kwh, **flags)["investment_median"][0])
    found = api.forecast(per_kwh, **flags, capacity_factor=0.25, lifetime=20)["investment_median"][
        0
    ]
    assert per_watt > 0
    assert found == pytest.approx(per_watt * 0.001 * 8760 * 0.25 * 20)


def test_a_goal_in_the_past_gets_words_and_leaves_the_others():
    rows = api.breakeven(walks("a", 9), target=0.3, goals=[(2010, 0.2), (2040, 0.1)])
    assert rows["goal"].tolist() == [1] * 5 + [2] + [3] * 5
    assert rows["status"][5] == "the year is past: the series reaches 2020"


def test_without_a_file_the_stated_units_make_the_investment_money():
    given = {"learning_rate": 0.2, "cost": 3.74, "experience": 6, "target": 1}
    row = api.breakeven(**given, currency="USD", cost_per="W", unit="GW").iloc[0]
    area, _ = quad(lambda z: 3.74 * (z / 6) ** np.log2(0.8) - 1, 6, row["experience"])
    assert (row["investment"], row["money_unit"]) == (pytest.approx(area * 1e9), "USD")


def test_bounds_near_a_stated_floor_hold_when_shocks_are_to_the_whole_cost():
    random, made = np.random.default_rng(11), np.exp(0.3 * np.arange(40))
    curve, years = 10 + 90 * made**-0.32, {"year": range(1981, 2021), "cumulative_production": made}
    parts = [
        pd.DataFrame(years).assign(
            technology=f"s{n}", cost=curve * np.exp(random.normal(0, 0.03, 40).cumsum())
        )
        for n in range(150)
    ]
    aim = {"target": (10 + curve[-1]) / 2, "cost": curve[-1], "floor": 10}
    with pytest.warns(DoublingsWarning, match="nine times in ten"):
        rows = api.breakeven(pd.concat(parts), **aim, method="differences").query("status == ''")
    truth = made[-1] * 0.5 ** (-1 / 0.32)
    assert (
        (rows["experience_lower_95"] < truth) & ~(rows["experience_upper_95"] < truth)
    ).mean() >= 0.89
