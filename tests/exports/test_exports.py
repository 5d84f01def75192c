import csv
import html
import json
import re

import frictionless
import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from ruamel.yaml import YAML

from support.studies import AWKWARD, call, configure, table

PV = "solar-pv-modules"


def exported(study, name):
    return study / "results/exports" / name


def forecast(study, name, year):
    rows = table(study, "forecasts").set_index(["technology", "model", "scenario", "year"])
    return rows.loc[name, "mixture", "expected", year]


@pytest.mark.parametrize("name", ["starter", "awkward"])
def test_the_data_package_is_valid_and_holds_the_tables(request, name):
    study = request.getfixturevalue(name)
    descriptor = exported(study, "datapackage.json")
    report = frictionless.validate(descriptor)
    assert report.valid, report.flatten(["message"])[:3]
    rows = frictionless.Package(descriptor).get_resource("fits").read_rows()
    assert [float(row["learning_rate"]) for row in rows] == pytest.approx(
        table(study, "fits")["learning_rate"].tolist()
    )


def test_iamc_has_each_median_and_percentile_with_its_money(starter):
    rows = pd.read_csv(exported(starter, "iamc.csv"))
    assert rows.columns[:5].tolist() == ["Model", "Scenario", "Region", "Variable", "Unit"]
    rows, expected = (
        rows.set_index(["Scenario", "Variable"]).loc["expected"],
        forecast(starter, PV, 2030),
    )
    assert rows["Unit"][f"Cost|{PV}"] == "USD_2025/W"
    assert rows["2030"][[f"Cost|{PV}", f"Cost|{PV}|2.5th Percentile"]].tolist() == pytest.approx(
        [expected["median"], expected["lower_95"]]
    )


def test_pypsa_gets_euros_per_kilowatt_and_no_cost_of_electricity_unasked(starter):
    rates = pd.read_csv(starter / "data/raw/starter-rates.csv").set_index(["currency", "year"])
    rows = pd.read_csv(exported(starter, "custom_costs.csv")).set_index("planning_horizon")
    assert rows.columns.tolist() == [
        "technology",
        "parameter",
        "value",
        "unit",
        "source",
        "further description",
    ]
    assert (set(rows["technology"]), set(rows["unit"])) == ({PV}, {"EUR/kW"})
    assert rows["value"][2030] == pytest.approx(
        forecast(starter, PV, 2030)["median"] * 1000 * rates["units_per_usd"]["EUR", 2025]
    )
    assert (
        "onshore-wind, as a cost per unit of energy"
        in exported(starter, "left-out.txt").read_text()
    )


def test_pypsa_names_come_from_the_config_and_unknown_money_is_left_out(study, tmp_path):
    (tmp_path / "cell.csv").write_text(
        "year,cost,cumulative_production\n2018,9e4,1\n2019,8e4,2\n2020,7e4,4\n"
    )
    for name, year in (("cell", 2025), ("vague", "unknown")):
        flags = [
            "--technology",
            name,
            "--currency",
            "USD",
            "--price-year",
            year,
            "--cost-per",
            "MWh",
        ]
        call(study, "doublings", "add", tmp_path / "cell.csv", "--id", name, *flags)
    configure(
        study,
        money={"currency": "EUR"},
        exports={"pypsa": {"technologies": {"cell": {"technology": "battery storage"}}}},
    )
    call(study, "doublings", "run")
    first = pd.read_csv(exported(study, "custom_costs.csv")).iloc[0]
    assert first[["technology", "parameter", "unit"]].tolist() == [
        "battery storage",
        "investment",
        "EUR/kWh",
    ]
    assert first["value"] == pytest.approx(forecast(study, "cell", 2021)["median"] / 1000)
    assert "vague" not in exported(study, "iamc.csv").read_text()
    configure(study, exports={"pypsa": {"technologies": {"vague": {"technology": "x"}}}})
    assert "vague cannot be exported" in call(study, "doublings", "run", code=2)


def test_the_workbook_has_the_numbers_and_credits_its_sources(starter):
    sheets = pd.read_excel(exported(starter, "results.xlsx"), sheet_name=None, engine="openpyxl")
    assert sheets["fits"]["learning_rate"].tolist() == pytest.approx(
        table(starter, "fits")["learning_rate"].tolist()
    )
    assert "© IRENA 2024" in sheets["sources"].set_index("part")["credit"]["onshore-wind"]


def test_no_text_is_a_formula_in_what_a_spreadsheet_opens(awkward):
    book = openpyxl.load_workbook(exported(awkward, "results.xlsx"))
    assert [cell.value for cell in book["headlines"]["A"][1:]] == sorted(AWKWARD)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for name in ("iamc.csv", "custom_costs.csv"):
        cells = [
            cell
            for row in csv.reader(exported(awkward, name).read_text().splitlines())
            for cell in row
        ]
        assert any(cell.startswith("'=") for cell in cells)
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert "all" not in set(pd.read_csv(exported(awkward, "custom_costs.csv"))["technology"])
    assert "=1+1" in set(table(awkward, "fits")["technology"])


def macros(study):
    lines = exported(study, "numbers.tex").read_text().splitlines()[1:]
    found = [
        re.fullmatch(r"\\newcommand\{\\([A-Za-z]+)\}\{(.*?)\}(?: % (.*))?", line) for line in lines
    ]
    assert len({line[1] for line in found}) == len(lines)
    return {line[1]: (line[2], line[3]) for line in found}


def test_a_paper_gets_the_headline_numbers_with_their_ids(starter):
    text, number = macros(starter)["dbSolarPvModulesLearningRate"]
    assert (text, number) == (r"27\%", f"fits/{PV}/differences/learning_rate")
    assert json.loads(call(starter, "doublings", "trace", number, "--json"))[
        "value"
    ] == pytest.approx(0.27, abs=0.0001)
    assert YAML(typ="safe").load(exported(starter, "_variables.yml"))[PV]["learning_rate"] == "27%"


def test_names_stay_text_in_latex_and_quarto(awkward):
    names = {text for macro, (text, _) in macros(awkward).items() if macro.endswith("Name")}
    script = r"\textless{}script\textgreater{}alert(1)\textless{}/script\textgreater{}"
    assert {r"\$5 \& 10\%", script, "光伏", "=1+1"} <= names
    variables = YAML(typ="safe").load(exported(awkward, "_variables.yml")).values()
    markdown = MarkdownIt()
    assert {markdown.renderInline(own["name"]) for own in variables} == {
        html.escape(name) for name in AWKWARD
    }
