"""Models with several factors, against published values, statsmodels and known parameters."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

from doublings import api
from doublings.errors import DoublingsWarning, InputError

SILICON = ["--factor", "silicon_price", "--json"]


@pytest.fixture
def modules(reference):
    return reference / "drivers/helveston-2022.csv"


def history(seed=1, years=30, exponent=-0.3, lasting=False, noise=0.03):
    """Cost follows experience, and the price of steel to the power of 0.25."""
    random = np.random.default_rng(seed)
    made = 10 * np.exp(random.normal(0.12, 0.35, years).cumsum())
    total, steel = 20 + made.cumsum(), np.exp(random.normal(0, 0.25, years).cumsum())
    shocks = random.normal(0, noise, years)
    cost = 50 * total**exponent * steel**0.25 * np.exp(shocks.cumsum() if lasting else shocks)
    columns = {"cost": cost, "cumulative_production": total, "steel": steel}
    return pd.DataFrame({"year": range(2021 - years, 2021), **columns})


def term(rows, name="experience", method="loglog"):
    return rows.set_index(["method", "term"]).loc[method, name]


def logs(data):
    return data.assign(y=np.log(data["cost"]), x=np.log(data["cumulative_production"]))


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
        return pd.DataFrame(outcome.json), outcome.err

    def pair(*where):
        return term(*where)[["estimate", "error"]].tolist()

    (rows, _), (timed, said) = run(), run("--trend")
    assert pair(rows) + pair(rows, "silicon_price") == pytest.approx(levels, abs=0.000051)
    assert pair(rows, "experience", "differences") == pytest.approx(differences, abs=0.000051)
    assert pair(timed) == pytest.approx(with_trend, abs=0.000051)
    assert "experience and time move together, and cannot be told apart" in said
    tried = run("--table", "specifications")[0].query("method == 'loglog'")
    assert term(rows)["learning_rate"] == pytest.approx(rates[0], abs=0.000051)
    assert tried["specification"].tolist()[:2] == ["experience alone", "silicon_price"]
    assert tried["learning_rate"][0] == pytest.approx(rates[1], abs=0.00051)
    own = "--own national_additions_kw --per-usd local_per_usd --span 2008:2020 --method loglog"
    last = run("--table", "savings", *own.split())[0].iloc[-1]
    assert (last["total"] / 1e9, last["money_unit"]) == (pytest.approx(saved, abs=0.051), "USD")
    assert last["total_lower_95"] < last["total"] < last["total_upper_95"]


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
            "builder": [f"b{own}" for own in builder],
            "site": region,
        }
    )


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


def test_rates_that_differ_are_told_of():
    parts = [
        history(seed, exponent=own).assign(technology=f"s{seed}")
        for seed, own in enumerate((-0.1, -0.6))
    ]
    with pytest.warns(DoublingsWarning, match="do not share one rate"):
        api.drivers(pd.concat(parts), factor="steel", group="technology")


def test_with_experience_alone_it_is_the_plain_fit_and_its_forecast_is_wrights():
    data = history(lasting=True).drop(columns="steel")
    fits, rows = api.fit(data, method=["loglog", "differences"]), api.drivers(data)
    assert rows[["estimate", "error", "lasting_error"]].to_numpy() == pytest.approx(
        fits[["exponent", "exponent_error", "exponent_lasting_error"]].to_numpy()
    )
    columns = ["year", "experience", "median", "lower_95", "upper_80"]
    assert api.drivers(data, growth=0.1)[columns].to_numpy() == pytest.approx(
        api.forecast(data, growth=0.1)[columns].to_numpy()
    )


def test_intervals_hold_the_true_exponents_when_shocks_last():
    parts = [history(seed, lasting=True).assign(technology=f"s{seed}") for seed in range(100)]
    rows = api.drivers(pd.concat(parts), factor="steel")
    truth = rows["term"].map({"experience": -0.3, "steel": 0.25})
    held = truth.between(rows["lasting_lower_95"], rows["lasting_upper_95"])
    assert held.groupby([rows["method"], rows["term"]]).mean().min() >= 0.92
    textbook = truth.between(rows["lower_95"], rows["upper_95"])
    assert textbook[rows["method"] == "loglog"].mean() < 0.7


def test_the_parts_of_a_change_are_each_terms_and_sum_to_it():
    data = history(noise=0).set_index("year")
    rows = api.drivers(
        data.reset_index(), factor="steel", span="1995:2015", table="contributions", method="loglog"
    )
    change = np.log(data.loc[2015] / data.loc[1995])
    expected = [-0.3 * change["cumulative_production"], 0.25 * change["steel"], 0]
    assert rows["log_change"].tolist() == pytest.approx(expected, abs=1e-9)
    noisy = history().set_index("year")
    rows = api.drivers(
        noisy.reset_index(), factor="steel", table="contributions", method="differences"
    )
    assert rows["cost_change"].sum() == pytest.approx(noisy["cost"][2020] - noisy["cost"][1991])
    assert rows["share"].sum() == pytest.approx(1)


def test_a_conditional_forecast_follows_the_paths():
    data = history(noise=1e-7)
    last = data.iloc[-1]
    paths = {
        "steel": {2022: 4 * last["steel"]},
        "experience": {2022: 9 * last["cumulative_production"]},
    }
    rows = api.drivers(data, factor="steel", paths=paths)
    assert rows["median"].tolist() == pytest.approx(
        last["cost"] * np.array([3**-0.3 * 2**0.25, 9**-0.3 * 4**0.25]), rel=1e-5
    )
    with pytest.raises(InputError, match="ends in 2022, and must reach 2030"):
        api.drivers(data, factor="steel", paths=paths, to=2030)


def test_conditional_intervals_hold_what_came_under_the_paths_that_came():
    whole = [history(seed, lasting=True).set_index("year") for seed in range(100)]
    # In units in which all three end at one, so that one path serves every series.
    parts = [(own / own.iloc[-1])[:-6].assign(technology=f"s{n}") for n, own in enumerate(whole)]
    paths = {"steel": {2020: 1}, "experience": {2020: 1}}
    rows = api.drivers(
        pd.concat(parts).reset_index(), factor="steel", paths=paths, method="differences"
    )
    rows = rows[rows["year"] == 2020]
    assert 0.4 <= ((rows["lower_50"] < 1) & (rows["upper_50"] > 1)).mean() <= 0.7
    assert ((rows["lower_95"] < 1) & (rows["upper_95"] > 1)).mean() >= 0.92


def shaped(seed, forgetting=0.0, spillover=1.0, noise=0.01):
    """Production that swings, so that both shares show."""
    random, year = np.random.default_rng(seed), np.arange(40)
    own = np.exp(0.1 * year + np.sin(year / 2) + random.normal(0, 0.3, 40))
    others = 5 * np.exp(0.05 * year + np.cos(year / 3) + random.normal(0, 0.3, 40))
    weights = np.tril((1 - forgetting) ** np.maximum(year[:, None] - year, 0))
    cost = (weights @ (own + spillover * others)) ** -0.3 * np.exp(random.normal(0, noise, 40))
    columns = {"cost": cost, "production": own + others, "home_additions": own}
    return pd.DataFrame({"technology": f"s{seed}", "year": 1981 + year, **columns})


FROM_NOTHING = {"timing": "end", "initial": "zero", "method": "loglog", "own": "home_additions"}


@pytest.mark.parametrize(
    "truth", [{"forgetting": 0.15}, {"spillover": 0.2}, {"forgetting": 0.1, "spillover": 0.3}]
)
def test_shares_are_recovered_exactly_without_noise_and_their_intervals_hold_with_it(truth):
    unknown, wanted = dict.fromkeys(truth, "estimated"), {"experience": -0.3} | truth
    for flags in (truth, unknown):
        rows = api.drivers(shaped(0, **truth, noise=0), **flags, **FROM_NOTHING)
        assert dict(zip(rows["term"], rows["estimate"], strict=True)) == pytest.approx(
            wanted, abs=1e-5
        )
    rows = api.drivers(
        pd.concat(shaped(seed, **truth) for seed in range(40)), **unknown, **FROM_NOTHING
    )
    held = rows["term"].map(wanted).between(rows["lower_95"], rows["upper_95"])
    assert held.mean() >= 0.9
    assert (rows["upper_95"] - rows["lower_95"]).median() < 0.06


def test_a_share_that_steady_growth_hides_is_reported_as_not_identified():
    year = np.arange(25)
    noise = np.exp(np.random.default_rng(1).normal(0, 0.02, 25))
    data = pd.DataFrame({"year": 1990 + year, "cost": 0.95**year * noise, "production": 1.2**year})
    flags = {"own": "home_additions", "spillover": "estimated", "forgetting": "estimated"}
    with pytest.warns(DoublingsWarning, match="forgetting is not identified"):
        rows = api.drivers(
            data.assign(home_additions=0.1 * data["production"]),
            method="loglog",
            forgetting="estimated",
        )
    assert np.isnan(term(rows, "forgetting")["estimate"])
    assert term(rows)["estimate"] == pytest.approx(np.log(0.95) / np.log(1.2), abs=0.01)
    total = (1.2**year * 6).round(6)
    data = data.drop(columns="production").assign(
        cumulative_production=total, home_cumulative=total / 10
    )
    rows = api.drivers(data, **flags | {"own": "home_cumulative", "forgetting": None})
    assert term(rows, "spillover")["status"] == "not identified"


def test_a_factor_from_another_file_is_joined_by_year_and_months_are_averaged(tmp_path):
    data = history()
    months = data[["year", "steel"]].loc[data.index.repeat(12)].reset_index(drop=True)
    months["date"] = [f"{year}-{index % 12 + 1:02}-01" for index, year in enumerate(months["year"])]
    months["steel"] *= np.tile([0.5, 1.5], len(months) // 2)
    expected = api.drivers(data, factor="steel")["estimate"].tolist()
    for other in (data[["year", "steel"]][::-1], months[["date", "steel"]]):
        found = api.drivers(data.drop(columns="steel"), other, factor="steel")
        assert found["estimate"].tolist() == pytest.approx(expected)


def test_a_factor_in_a_wide_table_or_a_workbook_with_a_title_is_the_same(tmp_path):
    data = history(years=12)
    expected = api.drivers(data, factor="steel")["estimate"].tolist()
    data.set_index("year").T.rename_axis("variable").to_csv(tmp_path / "wide.csv")
    with pd.ExcelWriter(tmp_path / "own.xlsx") as book:
        data.to_excel(book, startrow=3, startcol=1, index=False)
    (tmp_path / "eu.csv").write_text("Modules\n" + data.to_csv(sep=";", decimal=",", index=False))
    for name in ("wide.csv", "own.xlsx", "eu.csv"):
        assert api.drivers(tmp_path / name, factor="Steel")["estimate"].tolist() == pytest.approx(
            expected
        )


def test_a_nominal_price_is_deflated_like_the_cost(tmp_path):
    data, index = history(noise=0), 1.07 ** np.arange(35)
    levels = pd.DataFrame({"currency": "USD", "year": range(1991, 2026), "index": index})
    levels.to_csv(tmp_path / "index.csv", index=False)
    nominal = data.assign(cost=data["cost"] * index[:30], steel_price=data["steel"] * index[:30])
    flags = {
        "currency": "USD",
        "price_year": "nominal",
        "indices": [tmp_path / "index.csv"],
        "method": "loglog",
    }
    assert api.drivers(nominal, factor="steel_price", **flags)[
        "estimate"
    ].tolist() == pytest.approx([-0.3, 0.25])
    unnamed = nominal.drop(columns="steel").rename(columns={"steel_price": "steel"})
    with pytest.warns(DoublingsWarning, match='"steel" is not deflated'):
        assert api.drivers(unnamed, factor="steel", **flags)["estimate"][0] != pytest.approx(-0.3)
    stated = api.drivers(unnamed, factor="steel", factor_money={"steel": "nominal"}, **flags)
    assert stated["estimate"].tolist() == pytest.approx([-0.3, 0.25])


def test_a_stock_counts_spending_after_its_lag_and_from_before_the_years_fitted():
    data, random = history(noise=0), np.random.default_rng(2)
    spent = np.r_[np.full(10, 5.0), random.uniform(1, 30, 20)]
    stock = [25.0] * 3
    for amount in spent[:-3]:
        stock.append(0.8 * stock[-1] + amount)
    data = data.assign(
        cost=data["cumulative_production"] ** -0.3 * np.array(stock) ** -0.15, research=spent
    )
    for years in ("1991:", "2005:"):
        rows = api.drivers(data, stock="research", lag=3, decay=0.2, years=years, method="loglog")
        assert rows["estimate"].tolist() == pytest.approx([-0.3, -0.15])
    assert rows["learning_rate"][1] == pytest.approx(1 - 2**-0.15)
    flags = {"stock": "research", "lag": 3, "decay": 0.2, "growth": 0.0}
    ahead = api.drivers(data, **flags, paths={"research": {2021: 0, 2026: 0}})["median"]
    assert ahead.iloc[-1] / ahead.iloc[-2] == pytest.approx(0.8**-0.15)


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        (lambda d: d.assign(steel=d["steel"].mask(d.index == 4, 0)), "", 'line 6: "steel" is 0'),
        (lambda d: d.assign(steel=d["steel"].mask(d.index == 4)), "", "no value for own in 1995"),
        (lambda d: d.assign(steel=d["steel"].astype(object).mask(d.index == 4, "x")), "", "line 6"),
        (lambda d: d.assign(steel=3), "", '"steel" is constant'),
        (
            lambda d: d.assign(steel=d["cumulative_production"] ** 2),
            "",
            "told apart from experience",
        ),
        (lambda d: d[:4], "--trend --method loglog", "4 rows cannot bear 3 terms"),
        (lambda d: d.rename(columns={"steel": "steal"}), "", 'Did you mean "steal"'),
        (lambda d: d, "--path steel=2027:2,2027:5", "a year twice"),
        (lambda d: d, "--table contributions --span 1980:2020", "no cost in 1980"),
        (lambda d: d, "--spillover 0.5", "need own"),
        (lambda d: d, "--growth 0.1", 'a path for "steel"'),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(cli, tmp_path, change, flags, words):
    change(history()).to_csv(tmp_path / "own.csv", index=False)
    outcome = cli("drivers", tmp_path / "own.csv", "--factor", "steel", *flags.split())
    assert outcome.code == 2
    assert words in outcome.err


def test_an_audit_finds_the_rate_that_needs_the_further_factor(cli, modules):
    flags = ["--entity", "China", "--learning-rate", "0.3233", "--years", "2007:2020"]
    best = cli("audit", modules, *flags, *SILICON).json[0]
    assert (best["matches"], best["factors"], best["departures"]) == (True, "silicon_price", 1)


def estimates(*data, **flags):
    return api.drivers(*data, method="loglog", **flags)["estimate"].tolist()


def test_own_production_by_quarter_is_summed():
    data = history(years=8)
    own = data[["year"]].assign(home=data["cumulative_production"].diff().fillna(4) / 4)
    quarters = own.loc[own.index.repeat(4)]
    quarters = quarters.assign(
        year=[f"{year}-Q{q}" for year in own["year"] for q in range(1, 5)],
        home=quarters["home"] / 4,
    )
    flags = {"own": "home", "own_is": "yearly", "table": "savings", "method": "loglog"}
    totals = [api.drivers(data, each, **flags)["total"].tolist() for each in (own, quarters)]
    assert totals[1] == pytest.approx(totals[0])


def test_one_countrys_factor_serves_another_only_with_a_warning_or_a_flag(recwarn):
    data = history()
    costs, wages = data.drop(columns="steel"), data[["year", "steel"]].assign(Country="China")
    expected = estimates(data, factor="steel")
    for flags in ({"where": {"Country": "China"}}, {"entity": "China"}):
        assert estimates(costs, wages, factor="steel", **flags) == pytest.approx(expected)
    assert not [own for own in recwarn if "only for China" in str(own.message)]
    with pytest.warns(DoublingsWarning, match="only for China"):
        estimates(costs, wages, factor="steel")


@pytest.mark.parametrize(
    "name", ["Real steel price ($/t)", "Steel price (constant USD/t)", "Cost of capital"]
)
def test_a_factor_that_is_real_or_a_rate_is_not_deflated_like_the_cost(name):
    data, money = (
        history().rename(columns={"steel": name}),
        {"currency": "USD", "price_year": "nominal"},
    )
    data = data.rename(columns={"cost": "Cost (USD/kW)"})
    expected = estimates(data, factor=name, factor_money={name: "none"}, **money)
    assert estimates(data, factor=name, **money) == pytest.approx(expected)


def test_a_factor_file_may_state_its_money_in_a_title_a_column_or_a_wide_tables_unit(tmp_path):
    data = history(years=12)
    costs, steel = data.drop(columns="steel"), data[["year", "steel"]]
    expected = estimates(costs, steel, factor="steel", factor_money={"steel": "USD nominal"})
    assert expected != pytest.approx(estimates(costs, steel, factor="steel"))
    years, values = (",".join(map(str, steel[column])) for column in steel)
    for text in (
        "All prices in nominal US dollars per tonne\n\n" + steel.to_csv(index=False),
        steel.assign(currency="USD", price_year=steel["year"]).to_csv(index=False),
        f"Variable,Unit,{years}\nsteel,nominal USD/t,{values}\n",
    ):
        (tmp_path / "steel.csv").write_text(text)
        assert estimates(costs, tmp_path / "steel.csv", factor="steel") == pytest.approx(expected)


def test_a_projected_factor_is_refused_and_a_builder_may_be_named_total():
    data = history(years=12)
    marked = data[["year", "steel"]].astype({"year": str}).replace({"2020": "2020f"})
    with pytest.raises(InputError, match="marked as a projection"):
        estimates(data.drop(columns="steel"), marked, factor="steel")
    plants = data.drop(columns="year").assign(builder=["Total", "Shell"] * 6)
    renamed = plants.replace({"Total": "Totality"})
    assert estimates(plants, group="builder") == pytest.approx(estimates(renamed, group="builder"))


def test_a_projects_total_cost_is_doubted():
    plants = history(years=9).drop(columns="year").rename(columns={"cost": "Total cost (2020 USD)"})
    with pytest.warns(DoublingsWarning, match="not for each unit of size"):
        estimates(plants)


def test_projects_in_several_units_are_brought_to_one():
    plants = history(years=12).drop(columns="year")
    by, expected = np.resize([1, 1000], 12), estimates(plants, factor="steel")
    for mixed in (
        plants.assign(cost=plants["cost"] * by, unit=["USD/kW", "USD/MW"] * 6),
        plants.assign(cost=plants["cost"] * by, cost_per=["kW", "MW"] * 6),
        plants.assign(
            cumulative_production=plants["cumulative_production"] / by, unit=["MW", "GW"] * 6
        ),
        plants.assign(
            cost=plants["cost"] * np.repeat([1, 1000], 6),
            cost_per=["kW", *[""] * 5, "MW", *[""] * 5],
        ),
    ):
        assert estimates(mixed, factor="steel") == pytest.approx(expected)
    with pytest.raises(InputError, match='line 3: the cost_per is "kWh"'):
        estimates(plants.assign(cost_per=["kW", "kWh"] * 6), factor="steel")


@pytest.mark.parametrize("units", [("USD2020/kg", "USD2020/t"), ("kt", "Mt"), ("USD", "kUSD")])
def test_a_factor_that_changes_its_unit_is_refused(units):
    data = history(years=12)
    steel = data[["year", "steel"]].assign(unit=np.repeat(units, 6))
    with pytest.raises(InputError, match=f'line 8: "steel" is in "{units[1]}" here'):
        estimates(data.drop(columns="steel"), steel, factor="steel")
