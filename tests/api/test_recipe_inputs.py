"""Quick looks at recipes: their sources and series, and the flags and files beside them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from doublings import api
from support.messages import expect, heard, of_kind, refused, warned

pytestmark = pytest.mark.filterwarnings("ignore::doublings.errors.DoublingsWarning")
CASES = Path(__file__).parents[1] / "cases"
THREE = """\
sources:
  tidal: {file: three-technologies-across.csv, columns: {cumulative_production: "#2", cost: "#3"}}
  flywheels:
    file: three-technologies-across.csv
    columns: {cumulative_production: "#4", cost: "#5"}
  pumps: {file: three-technologies-across.csv, columns: {cumulative_production: "#6", cost: "#7"}}
"""
TIDAL = """\
sources:
  costs: {file: tidal-costs.csv}
  built: {file: marine-capacity.csv, entity: Tidal}
"""
JOIN = "series:\n  tidal: {cost: [{source: costs}], production: [{source: built}]}\n"
VEHICLES = """\
sources:
  rockets: {file: vehicles.csv, columns: {entity: ""}}
  launches: {file: launches.csv, entity: World}
"""
YEARLY = {
    "costs.csv": "year,cost\n2016,100\n2017,80\n2018,64\n2019,51.2\n",
    "made.csv": "year,production\n2016,10\n2017,10\n2018,20\n2019,40\n",
}
"""A rate of 20% from zero: experience is 10, 20, 40 and 80 at the ends of the years."""
MADE = "sources:\n  costs: {file: costs.csv}\n  built: {file: made.csv}\n"
LOTS = "first unit,last unit,cost\n1,10,50\n11,30,38\n31,70,30\n71,150,24\n"


@pytest.fixture
def recipe(tmp_path, monkeypatch):
    """Write a recipe beside copies of the cases that it names, and give its path."""
    monkeypatch.chdir(tmp_path)

    def write(text, name="recipe.yaml", **files):
        for case in CASES.glob("*.csv"):
            if f" {case.name}" in text:
                shutil.copy(case, tmp_path)
        for file, content in (YEARLY | {f"{k}.csv": v for k, v in files.items()}).items():
            Path(file).write_text(content)
        Path(name).write_text(text)
        return name

    return write


def rates(*data, **options):
    rows = api.fit(*data, method="loglog", **options)
    return dict(zip(rows["technology"], rows["learning_rate"].round(3), strict=True))


def experience(*data, **options):
    return api.prepare(*data, **options)["experience"].tolist()


def test_one_recipe_reads_three_technologies_from_one_file(recipe):
    """Flywheels fall by 10% in two doublings."""
    slope = np.polyfit(np.log([5, 6, 8, 11, 15]), np.log([700, 690, 680, 660, 640]), 1)[0]
    expected = {"tidal": 0.2, "flywheels": 1 - 0.9**0.5, "pumps": 1 - 2**slope}
    assert rates(recipe(THREE)) == pytest.approx(expected, abs=0.0005)


def test_technology_picks_a_series_and_never_renames_one(recipe):
    assert rates(recipe(THREE), technology="Tidal") == {"tidal": 0.2}
    with refused("unknown-choice", "tidal"):
        rates(recipe(TIDAL + JOIN), technology="wave")


def test_a_wrong_header_is_refused_at_its_line_and_names_its_source(recipe):
    with refused("no-column", "(flywheels)", at="line 5, sources.flywheels.columns.cost"):
        rates(recipe(THREE.replace('"#5"', "Price")))


def test_production_that_is_named_twice_is_summed(cli):
    files = [CASES / "pack-costs.csv", CASES / "sales-by-region.csv"]
    flags = "--column production=North --column production=South --initial zero --timing end"
    [row] = cli("fit", *files, *flags.split(), "--method", "loglog", "--json").json
    assert row["learning_rate"] == pytest.approx(0.166, abs=0.0005)


@pytest.mark.parametrize(
    ("text", "name"), [(TIDAL, "costs"), (TIDAL + JOIN, "tidal"), (VEHICLES, "rockets")]
)
def test_each_file_has_its_own_rows(recipe, text, name):
    assert rates(recipe(text)) == {name: 0.2}


@pytest.mark.parametrize(
    ("files", "named"),
    [(("vehicles", "launches"), "Aster"), (("tidal-costs", "marine-capacity"), "Wave")],
)
def test_files_that_cannot_be_matched_are_refused_with_what_each_has(files, named):
    with refused("unjoined-production", named, "doublings inspect", "recipe", at=files[1]):
        api.fit(*(CASES / f"{name}.csv" for name in files))


@pytest.mark.parametrize(
    "series",
    ["", "series: {rockets: {cost: [{source: rockets}], production: [{source: launches}]}}"],
)
def test_several_vehicles_may_share_a_year(recipe, series):
    """The two new ones lie a quarter above and a fifth below the curve, which cancels in logs."""
    more = (CASES / "vehicles.csv").read_text() + "Fjord,,2003,16000\nGale,,2003,10240\n"
    text = VEHICLES.replace("vehicles.csv", "more.csv, repeats: keep") + series
    [row] = api.fit(recipe(text, more=more), method="loglog").to_dict("records")
    assert row["learning_rate"] == pytest.approx(0.2)
    assert experience("recipe.yaml") == [100, 200, 200, 200, 400, 800, 1600]


@pytest.mark.slow
def test_two_sheets_of_the_battery_workbook_give_the_published_rate(reference, recipe):
    """Ziegler and Trancik (2021) give 18.9% for all cells against MWh, 1992–2016."""
    book = reference / "batteries/ziegler-trancik-2021.xlsx"
    sheets = ["RepreSeries_Price_All_Cells", "RepreSeries_MarketSize_All_MWh"]
    price, made = (
        pd.read_excel(book, sheet, index_col=0, engine="openpyxl").iloc[:, 0] for sheet in sheets
    )
    logs = np.log(made.cumsum().loc[1992:2016]), np.log(price.loc[1992:2016])
    expected = 1 - 2 ** np.polyfit(*logs, 1)[0]
    text = f"""
    sources:
      prices:
        file: {book}
        sheet: {sheets[0]}
        columns: {{year: "#1", cost: "#2"}}
        currency: USD
        price_year: 2018
      sales: {{file: {book}, sheet: {sheets[1]}, columns: {{year: "#1", production: "#2"}}}}
    series:
      cells: {{cost: [{{source: prices}}], production: [{{source: sales}}], initial: zero, timing: end}}
    """  # noqa: E501
    found = api.fit(recipe(text), method="loglog", years=":2016", exclude=[1991])
    assert found["learning_rate"].tolist() == pytest.approx([expected])
    assert expected == pytest.approx(0.189, abs=0.0005)


@pytest.mark.parametrize("series", ["", JOIN.replace("]}", "], initial: 500, timing: start}")])
def test_the_flags_of_years_and_experience_apply_to_every_series(recipe, series):
    flags = {"initial": "zero", "timing": "end", "years": ":2018", "exclude": [2017]}
    assert experience(recipe(MADE + series), **flags) == [10, 40]


def test_years_beside_a_splice_leave_its_joints_and_its_earlier_production(recipe):
    parts = '[{source: built, years: ":2016"}, {source: later, years: "2017:"}]'
    text = f"{MADE}  later: {{file: made.csv}}\n{JOIN.replace('[{source: built}]', parts)}"
    assert experience(recipe(text), years="2018:") == pytest.approx(experience("recipe.yaml")[2:])


def test_experience_may_be_described_with_the_production_unless_the_series_is_listed(recipe):
    text = MADE.replace("made.csv", "made.csv, initial: zero, timing: end")
    assert experience(recipe(text)) == [10, 20, 40, 80]
    with warned("choice-not-joined", "initial", "series.tidal", at="tidal"):
        experience(recipe(text + JOIN))
    with refused("conflicting-options", "zero", "5"):
        experience(recipe(text.replace("costs.csv", "costs.csv, initial: 5")))


def test_a_flag_for_money_applies_and_warns_where_the_recipe_says_otherwise(recipe):
    text = MADE.replace("costs.csv", "costs.csv, currency: USD, price_year: 2018")
    with warned("flag-overrides-recipe", 2018, 2020, at="line 2, sources.costs.price_year"):
        assert set(api.prepare(recipe(text), price_year=2020)["price_year"]) == {2020}


@pytest.mark.parametrize(
    "flag", [{"sheet": "A"}, {"range": "2:"}, {"columns": {"cost": "#2"}}, {"entity": "Wave"}]
)
def test_a_flag_that_does_not_say_which_source_it_is_for_is_refused(recipe, flag):
    with refused("flag-beside-recipe", at="recipe.yaml"):
        api.fit(recipe(TIDAL), **flag)


def test_a_recipe_of_one_source_takes_any_flag(recipe):
    name = recipe("".join(THREE.splitlines(keepends=True)[:2]))
    assert experience(name, columns={"cumulative_production": "#4"}) == [1, 4, 16, 64, 256]


def test_beside_plain_files_the_flags_that_describe_a_file_are_theirs(recipe):
    other = "year,a,b\n2016,9,1\n2017,6.3,2\n2018,4.41,4\n"
    columns = {"cost": "a", "cumulative_production": "b"}
    with warned("flag-not-for-recipe", "--column", at="recipe.yaml"):
        found = rates(recipe(TIDAL + JOIN, other=other), "other.csv", columns=columns)
    assert found == {"other": 0.3, "tidal": 0.2}


def test_a_recipes_costs_are_joined_to_a_plain_file_of_production(recipe):
    name = recipe("sources: {cells: {file: costs.csv}}")
    assert experience(name, "made.csv", initial="zero", timing="end") == [10, 20, 40, 80]


def test_two_recipes_may_use_the_same_ids(recipe):
    first = recipe(TIDAL + JOIN, "first.yaml")
    second = recipe(MADE + JOIN.replace("tidal", "cells"), "second.yaml")
    assert rates(first, second, initial="zero", timing="end").keys() == {"tidal", "cells"}


def test_sources_of_production_are_joined_to_the_costs_of_the_same_name(recipe):
    text = TIDAL.replace(".csv", ".csv, technology: tidal") + "\n".join(
        f"  {name}2: {{file: {name}.csv, technology: cells, initial: zero, timing: end}}"
        for name in ("costs", "made")
    )
    assert rates(recipe(text)) == {"tidal": 0.2, "cells": 0.2}


def test_a_correction_and_an_index_of_the_recipe_are_applied(recipe):
    text = """
    sources:
      cells:
        file: costs.csv
        currency: USD
        price_year: nominal
        corrections: [{year: 2017, was: 80, value: 90, reason: Misprint}]
      prices: {file: index.csv, columns: {index: level}, currency: USD}
    """
    index = "year,level\n2016,50\n2017,100\n2018,100\n2019,100\n"
    rows = api.prepare(recipe(text, index=index), money="USD2019")
    assert rows["cost"].tolist() == pytest.approx([200, 90, 64, 51.2])


MIXED = f"""{MADE}\
  hulls: {{file: hulls.csv}}
  metal: {{file: metal.csv, kind: factors}}
  plans: {{file: plans.csv, kind: scenarios}}
"""
FURTHER = {
    "hulls": LOTS,
    "metal": "year,steel\n2016,4\n2017,3\n2018,5\n2019,4\n",
    "plans": "scenario,year,production\nfast,2020,80\nfast,2021,160\n",
}


def test_a_source_that_a_command_has_no_use_for_is_named(recipe):
    with heard() as messages:
        assert rates(recipe(MIXED, **FURTHER), technology="costs").keys() == {"costs"}
    unused = [message.place for message in of_kind(messages, "source-not-used")]
    assert unused == ["metal.csv", "plans.csv"]


def test_technology_picks_lots_too(recipe):
    assert set(api.fit(recipe(MIXED, **FURTHER), technology="hulls")["technology"]) == {"hulls"}


def test_a_forecast_follows_the_recipes_scenarios(recipe):
    flags = {"initial": "zero", "timing": "end", "scenario": "fast", "to": 2021}
    with heard() as messages:
        rows = api.forecast(recipe(MIXED, **FURTHER), technology="costs", **flags)
    assert rows["median"].tolist()[-2:] == pytest.approx([51.2 * 0.8, 51.2 * 0.64])
    assert not of_kind(messages, "source-not-used", at="plans.csv")


def test_drivers_find_a_factor_among_the_recipes_sources(recipe):
    years = np.arange(8)
    steel = np.array([4, 3, 5, 4, 6, 2, 5, 3])
    tables = {
        "cells": {"cost": 0.8**years * steel**0.5},
        "built": {"cumulative_production": 2**years},
        "metal": {"steel": steel},
    }
    files = {
        name: pd.DataFrame({"year": 2010 + years} | columns).to_csv(index=False)
        for name, columns in tables.items()
    }
    text = "sources:\n" + "".join(f"  {name}: {{file: {name}.csv}}\n" for name in files)
    rows = api.drivers(recipe(text, **files), factor="steel", method="loglog")
    assert rows.set_index("term")["estimate"]["steel"] == pytest.approx(0.5)


def test_a_recipe_without_costs_is_refused(recipe):
    with refused("no-costs", "factors", at="recipe.yaml"):
        api.fit(recipe("sources: {metal: {file: metal.csv, kind: factors}}", **FURTHER))


def test_one_file_may_hold_the_costs_and_the_index(recipe):
    recipe("", both="year,cost,level\n2016,10,50\n2017,10,100\n")
    flags = {"currency": "USD", "price_year": "nominal", "money": "USD2017"}
    rows = api.prepare("both.csv", indices=["both.csv"], columns={"index": "level"}, **flags)
    assert rows["cost"].tolist() == pytest.approx([20, 10])


def test_a_file_that_is_named_twice_is_warned_of(recipe):
    recipe("")
    with heard() as messages:
        api.prepare("costs.csv", "costs.csv")
    expect(messages, "file-named-twice", at="costs.csv")


def test_rows_that_differ_in_a_factor_within_a_year_lead_to_projects(recipe):
    sizes = [5, 10] * 6
    rows = (f"{2000 + i // 2},{0.8 ** np.log2(i + 1) / s},{s},{i + 1}" for i, s in enumerate(sizes))
    recipe("", plants="\n".join(["year,cost,size,order", *rows]))
    with refused("projects-without-experience", "cumulative_production=HEADER", '#4 "order"'):
        api.drivers("plants.csv", factor="size")
    found = api.drivers("plants.csv", factor="size", columns={"cumulative_production": "order"})
    assert found.set_index("term")["estimate"]["size"] == pytest.approx(-1)
