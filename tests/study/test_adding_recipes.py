"""Adding a recipe, and new editions of what is stored in strict terms, in a real study."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from doublings import api
from doublings.api.prior_series import load_study
from doublings.errors import RefreshHeld
from doublings.history.causes import inputs_between
from doublings.history.refreshing import refresh
from doublings.history.versions import unbuilt_version
from doublings.prepare.series.experience import build_experience
from doublings.settings.refresh import RefreshSettings
from doublings.study.config import load_sources
from doublings.study.creation import create_study
from doublings.study.downloads import Downloader
from support.messages import expect, of_kind, refused
from support.teams import edit_sources, entries

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::doublings.errors.DoublingsWarning"),
]
CASES = Path(__file__).parents[1] / "cases"
RECIPE = """\
sources:
  packs: {file: pack-costs.csv, credit: A survey}
  sales: {file: sales-by-region.csv, columns: {production: [North, South]}, initial: zero}
  tidal: {file: three-technologies-across.csv, columns: {cumulative_production: "#2", cost: "#3"}}
  pumps: {file: three-technologies-across.csv, columns: {cumulative_production: "#6", cost: "#7"}}
technologies:
  packs: {title: Battery packs}
"""
PRICES = "Year,Price (2024 USD/kW),Cumulative capacity (MW)\n2020,100,10\n2021,80,20\n2022,64,40\n"


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    create_study(folder := tmp_path_factory.mktemp("empty") / "study", "empty")
    return folder


@pytest.fixture
def fresh(empty, tmp_path):
    """A study that was never built, with a recipe and its files in the folder above."""
    for case in CASES.glob("*.csv"):
        if f" {case.name}" in RECIPE:
            shutil.copy(case, tmp_path)
    (tmp_path / "recipe.yaml").write_text(RECIPE)
    (tmp_path / "prices.csv").write_text(PRICES)
    return Path(shutil.copytree(empty, tmp_path / "study"))


def numbers(series):
    rows = series.sort_values(["technology", "year"], ignore_index=True)
    return rows[["technology", "year", "cost", "experience"]]


def vintages(study):
    return {name: one["vintage"] for name, one in entries(study).items() if "starter" not in name}


def test_a_study_gives_the_recipes_numbers_and_only_changed_files_get_vintages(fresh, doublings):
    doublings(fresh, "add", "../recipe.yaml", "--timing", "end")
    looked = numbers(api.prepare("../recipe.yaml", money="USD2025", timing="end"))
    assert looked["experience"].tolist()[:5] == [10, 30, 70, 150, 310]
    built = build_experience(load_study(fresh)[0])["series"]
    for series in (built, api.prepare("config/sources.yaml", money="USD2025")):
        pd.testing.assert_frame_equal(numbers(series), looked, check_dtype=False)
    listed = load_sources(fresh)
    assert (listed.sources["packs"].credit, listed.titles()) == (
        ("A survey", {"packs": "Battery packs"})
    )
    assert all(listed.sources[name].strict for name in vintages(fresh))

    with (fresh.parent / "pack-costs.csv").open("a") as costs:
        costs.write("2021,100\n")
    lines = [line for line in RECIPE.splitlines(keepends=True) if "pumps" not in line]
    (fresh.parent / "recipe.yaml").write_text("".join(lines))
    log = doublings(fresh, "add", "../recipe.yaml")
    assert vintages(fresh) == {"packs": 2, "sales": 1, "tidal": 1, "pumps": 1}
    assert load_sources(fresh).series["packs"].timing is None
    expect(log.messages, "not-in-recipe", at="sources.pumps")


@pytest.mark.parametrize(
    ("text", "flags", "kind"),
    [
        (RECIPE.replace('"#7"', "Price"), [], "no-column"),
        (RECIPE.replace("packs: {file", "starter-rates: {file"), [], "id-taken"),
        (
            RECIPE + "series: {a: {cost: [{source: packs}, {source: tidal}]}}",
            [],
            "overlapping-parts",
        ),
        (RECIPE, ["--id", "mine"], "flag-beside-recipe"),
        (RECIPE, ["--kind", "projects"], "flag-beside-recipe"),
    ],
    ids=range(5),
)
def test_a_recipe_is_taken_whole_or_not_at_all(fresh, doublings, text, flags, kind):
    def stored():
        files = [*fresh.glob("config/*"), *fresh.glob("data/**/*")]
        return {path: path.read_bytes() for path in files if path.is_file()}

    before = stored()
    (fresh.parent / "recipe.yaml").write_text(text)
    log = doublings(fresh, "add", "../recipe.yaml", *flags, code=2)
    expect(log.messages, kind, at="recipe.yaml")
    assert stored() == before


def test_an_edition_in_other_money_is_drafted_again_and_each_vintage_keeps_its_terms(
    fresh, doublings
):
    file, earlier = fresh.parent / "prices.csv", fresh.parent / "earlier"
    expect(doublings(fresh, "add", file).messages, "stored-strictly", "price_year")
    first = entries(shutil.copytree(fresh, earlier))["prices"]
    file.write_bytes(PRICES.replace("\n", "\r\n").encode())
    expect(doublings(fresh, "add", file).messages, "same-data", "vintage 1")
    assert entries(fresh)["prices"] == first

    file.write_text(PRICES.replace("2024", "2025"))
    expect(doublings(fresh, "add", file).messages, "drafted-again", "2024", "2025")
    assert entries(fresh)["prices"]["price_year"] == "2025"
    causes = inputs_between(unbuilt_version(earlier), unbuilt_version(fresh))
    assert causes.settings.fingerprints == causes.code.fingerprints
    assert causes.money.observations["cost"].tolist() == pytest.approx([100, 80, 64])

    doublings(fresh, "restore", "prices", "--vintage", 1)
    assert entries(fresh)["prices"] == first
    edit_sources(fresh, "price_year: '2024'", "price_year: '2020'")
    file.write_text(PRICES.replace("2024", "2023"))
    expect(doublings(fresh, "add", file, code=2).messages, "outdated-declaration", 2020, 2023)


def test_a_refresh_follows_the_money_of_a_header_and_holds_one_that_is_renamed(
    fresh, server, doublings
):
    def refreshed(text):
        server.serve("/prices.csv", text)
        return refresh(fresh, Downloader(fresh, RefreshSettings()), False, None, print)[0]

    doublings(fresh, "add", url := server.serve("/prices.csv", PRICES))
    expect(refreshed(PRICES.replace("\n", "\r\n")), "same-data", at="prices")
    expect(refreshed(PRICES.replace("2024", "2025")), "drafted-again", "2025", at="prices")
    with refused("header-gone", f"{url} --id prices --column cost=HEADER", error=RefreshHeld):
        refreshed(PRICES.replace("Price (2024", "Tariff (2023"))
    assert entries(fresh)["prices"]["price_year"] == "2025"
    doublings(fresh, "add", url, "--id", "prices", "--column", "cost=Tariff (2023 USD/kW)")
    assert (entries(fresh)["prices"]["price_year"], vintages(fresh)) == ("2023", {"prices": 3})


def test_a_source_that_add_did_not_draft_gets_no_keys_with_a_new_edition(fresh, doublings):
    (fresh / "data/raw/prices.csv").write_text(PRICES)
    edit_sources(fresh, "\nsources:\n", "\nsources:\n  prices: {file: data/raw/prices.csv}\n")
    for price in ("64", "65"):
        (fresh.parent / "prices.csv").write_text(PRICES.replace("64", price))
        doublings(fresh, "add", "../prices.csv", "--id", "prices")
    assert entries(fresh)["prices"].keys().isdisjoint(["strict", "columns", "price_year"])


def test_revisions_are_counted_in_print_and_not_stored(fresh, doublings):
    file, head = fresh.parent / "new.csv", "year,cost (2020 USD),production\n"
    file.write_text(f"{head}2019,100,10\n2020,80,20\n2021,50,40\n")
    assert not of_kind(doublings(fresh, "add", file).messages, "figures-revised")
    file.write_text(f"{head}2019,101,10\n2020,80,25\n2021,46.85,40\n2022,40,50\n")
    facts = "cost in 2 years", "-6.3%", "production in 1 year", "+25%"
    expect(doublings(fresh, "add", file).messages, "figures-revised", *facts)
    records = [*fresh.glob("data/vintages/*.yaml"), fresh / "config/sources.yaml"]
    assert not any("6.3%" in record.read_text() for record in records)


def test_an_edition_that_would_stop_a_run_names_the_way_back(fresh, doublings):
    file = fresh.parent / "new.csv"
    file.write_text("year,cost (2020 USD)\n2020,9\n2021,8\n")
    doublings(fresh, "add", file)
    file.write_text("year,cost (2020 USD)\n2020,9\n2021,8\n2022,-7\n")
    expect(doublings(fresh, "add", file).messages, "way-back", "doublings restore new --vintage 1")
    doublings(fresh, "restore", "new", "--vintage", 1)
    assert entries(fresh)["new"]["vintage"] == 1


def test_a_doubted_guess_is_said_to_be_stored_and_a_flag_changes_it(fresh, doublings):
    file = fresh.parent / "new.csv"
    file.write_text(
        "year,cost (2020 USD),Cumulative capacity at start of year\n2020,9,1\n2021,8,2\n"
    )
    expect(doublings(fresh, "add", file).messages, "guess-stored", "--id new", at=file)
    again = doublings(fresh, "add", file, "--column", "cumulative_production=")
    assert not of_kind(again.messages, "guess-stored")
    assert not entries(fresh)["new"]["columns"].get("cumulative_production")
