"""Models with several factors, against published values, statsmodels and known parameters."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

from doublings import api
from support.driver_data import estimate_of, history, term
from support.messages import expect, warned

SILICON = ["--factor", "silicon_price", "--json"]


@pytest.fixture
def modules(reference):
    return reference / "drivers/helveston-2022.csv"


def logs(data):
    return data.assign(y=np.log(data["cost"]), x=np.log(data["cumulative_production"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("country", "levels", "rates", "differences", "with_trend", "saved"),
    [
        (
            "US",
            (-0.4416, 0.0455, 0.1451, 0.0585),
            (0.2637, 0.315),
            (-0.4235, 0.0859),
            (-0.3316, 0.1385),
            24.3,
        ),
        (
            "China",
            (-0.5634, 0.0710, 0.2029, 0.0843),
            (0.3233, 0.394),
            (-0.5143, 0.1294),
            (-0.4764, 0.2789),
            35.6,
        ),
        (
            "Germany",
            (-0.3263, 0.0419, 0.2109, 0.0539),
            (0.2024, 0.283),
            (-0.3815, 0.0942),
            (-0.4794, 0.1222),
            9.8,
        ),
    ],
)
def test_helvestons_models(cli, modules, country, levels, rates, differences, with_trend, saved):
    def run(*flags):
        outcome = cli("drivers", modules, "--entity", country, *SILICON, *flags)
        return pd.DataFrame(outcome.json), outcome.messages

    def pair(*where):
        return term(*where)[["estimate", "error"]].tolist()

    (rows, _), (timed, messages) = run(), run("--trend")
    assert pair(rows) + pair(rows, "silicon_price") == pytest.approx(levels, abs=0.000051)
    assert pair(rows, "experience", "differences") == pytest.approx(differences, abs=0.000051)
    assert pair(timed) == pytest.approx(with_trend, abs=0.000051)
    expect(messages, "entangled-terms", "experience and time")
    tried = run("--table", "specifications")[0].query("method == 'loglog'")
    assert term(rows)["learning_rate"] == pytest.approx(rates[0], abs=0.000051)
    assert tried["specification"].tolist()[:2] == ["experience alone", "silicon_price"]
    assert tried["learning_rate"][0] == pytest.approx(rates[1], abs=0.00051)
    national = (
        "--own national_additions_kw --per-usd local_per_usd --span 2008:2020 --method loglog"
    )
    last = run("--table", "savings", *national.split())[0].iloc[-1]
    assert (last["total"] / 1e9, last["money_unit"]) == (pytest.approx(saved, abs=0.051), "USD")
    assert last["total_lower_95"] < last["total"] < last["total_upper_95"]


@pytest.mark.slow
def test_moozs_reactors(cli, reference):
    controls = [f"--control={name}" for name in ("date", "ne", "ct", "pt")]
    file = reference / "drivers/mooz-1978-nuclear.csv"
    rows = pd.DataFrame(cli("drivers", file, "--factor", "cap", *controls, "--json").json)
    assert term(rows)[["estimate", "error"]].tolist() == pytest.approx(
        [-0.08758, 0.04147], abs=6e-6
    )
    found = [value for name in ("cap", "date") for value in term(rows, name)[["estimate", "error"]]]
    assert found == pytest.approx([0.7234, 0.1188, 0.2124, 0.0433], abs=0.000051)
    assert term(rows)["learning_rate"] == pytest.approx(0.059, abs=0.0005)
    plants = pd.read_csv(file)
    alone = api.drivers(plants.assign(cost=plants["cost"] / plants["cap"])[["cost", "cum_n"]])
    assert alone["learning_rate"].tolist() == pytest.approx([0.016], abs=0.0005)


def projects(seed):
    random = np.random.default_rng(seed)
    builder, region = random.integers(0, 6, 80), random.integers(0, 9, 80)
    count, size = random.integers(1, 40, 80), random.uniform(100, 900, 80)
    noise = random.normal(0, 0.1, 80) + random.normal(0, 0.1, 9)[region]
    return pd.DataFrame(
        {
            "year": random.integers(2000, 2010, 80),
            "cost": count**-0.1 * size**0.7 * np.exp(0.2 * builder + noise),
            "cumulative_production": count,
            "mw": size,
            "offshore": random.integers(0, 2, 80),
            "builder": [f"b{number}" for number in builder],
            "site": region,
        }
    )


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(0, 999), st.booleans())
def test_fixed_effects_and_clustered_errors_agree_with_statsmodels_in_any_order(seed, clustered):
    data = projects(seed)
    model = smf.ols("y ~ x + np.log(mw) + offshore + year + C(builder)", logs(data))
    how = {"cov_type": "cluster", "cov_kwds": {"groups": data["site"]}} if clustered else {}
    fit, names = model.fit(use_t=True, **how), ["x", "np.log(mw)", "offshore", "year"]
    flags = {"factor": "mw", "control": "offshore", "trend": True, "group": "builder"}
    rows = api.drivers(
        data.sample(frac=1, random_state=1), **flags, cluster="site" if clustered else None
    )
    assert rows["term"].tolist() == ["experience", "mw", "offshore", "trend"]
    expected = np.column_stack([fit.params[names], fit.bse[names], fit.conf_int().loc[names]])
    assert rows[["estimate", "error", "lower_95", "upper_95"]].to_numpy() == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("column", ["technology", "firm"])
def test_one_rate_for_several_series_and_the_test_that_they_share_it(column):
    parts = [history(seed, 15 + seed).assign(**{column: f"s{seed}"}) for seed in range(3)]
    data = logs(pd.concat(parts, ignore_index=True))
    shared = smf.ols(f"y ~ x + np.log(steel) + C({column})", data).fit()
    apart = smf.ols(f"y ~ x:C({column}) + np.log(steel) + C({column})", data).fit()
    given = data.drop(columns=["x", "y"])
    rows, groups = (
        api.drivers(given, factor="steel", group=column, table=t) for t in (None, "groups")
    )
    assert term(rows)[["estimate", "error"]].tolist() == pytest.approx(
        [shared.params["x"], shared.bse["x"]]
    )
    groups = groups.query("method == 'loglog'")
    assert groups["learning_rate"].tolist() == pytest.approx(
        1 - 2 ** apart.params.filter(like="x:").to_numpy()
    )
    assert groups[["statistic", "p_value"]].iloc[0].tolist() == pytest.approx(
        apart.compare_f_test(shared)[:2]
    )
    steps = data.assign(s=np.log(data["steel"])).groupby(column)[["y", "x", "s"]].diff().dropna()
    changes = smf.ols("y ~ 0 + x + s", steps).fit()
    found = term(rows, method="differences")[["estimate", "error"]]
    assert found.tolist() == pytest.approx([changes.params["x"], changes.bse["x"]])


@pytest.mark.slow
def test_rates_that_differ_are_told_of():
    parts = [
        history(seed, exponent=exponent).assign(technology=f"s{seed}")
        for seed, exponent in enumerate((-0.1, -0.6))
    ]
    with warned("group-rates-differ"):
        api.drivers(pd.concat(parts), factor="steel", group="technology")


@pytest.mark.slow
def test_each_series_of_a_file_gets_the_estimates_that_it_has_alone():
    parts = {f"s{seed}": history(seed, lasting=True) for seed in range(2)}
    data = pd.concat(part.assign(technology=name) for name, part in parts.items())
    columns = ["estimate", "lower_95", "lasting_upper_95"]
    for (name, method), rows in api.drivers(data, factor="steel").groupby(["technology", "method"]):
        alone = pd.DataFrame(estimate_of(parts[name], method, factors=["steel"]).rows)
        assert rows[columns].to_numpy() == pytest.approx(alone[columns].to_numpy())


@pytest.mark.slow
def test_intervals_hold_the_true_exponents_when_shocks_last():
    rows = pd.DataFrame(
        row | {"method": method}
        for data in (history(seed, lasting=True) for seed in range(100))
        for method in ("loglog", "differences")
        for row in estimate_of(data, method, factors=["steel"]).rows
    )
    truth = rows["term"].map({"experience": -0.3, "steel": 0.25})
    held = truth.between(rows["lasting_lower_95"], rows["lasting_upper_95"])
    assert held.groupby([rows["method"], rows["term"]]).mean().min() >= 0.92
    textbook = truth.between(rows["lower_95"], rows["upper_95"])
    assert textbook[rows["method"] == "loglog"].mean() < 0.7
