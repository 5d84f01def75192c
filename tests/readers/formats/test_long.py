"""Tables with a row for each value: which parameter, scenario and unit is read."""

import pytest

from support import CASES
from support.messages import refused
from support.readings import column, prepared, read, values

ATB = "atb_year,core_metric_key,core_metric_parameter,crpyears,technology,scenario,"
ATB += "core_metric_variable,units,value\n"
ATB += "".join(
    f"2024,{name}{period}{year},{name},{period},PV,{scenario},{year},{unit},{value + shift}\n"
    for name, unit, value in (("CAPEX", "$/kW", 900), ("Fixed O&M", "$/KW-yr", 20), ("CF", "", 1))
    for period in (20, 30)
    for scenario, shift in (("Moderate", 0), ("Advanced", -1))
    for year in (2022, 2023)
)


def test_the_annual_technology_baseline_needs_one_scenario():
    with refused("several-scenarios", "Moderate", "Advanced", "--where scenario=", at="a.csv"):
        read(ATB, repeats="mean")
    reading = read(ATB, where={"scenario": "advanced", "crpyears": "30"})
    assert values(reading, "year", "cost", "cost_per") == [(2022, 899, "kW"), (2023, 899, "kW")]


@pytest.mark.parametrize(
    ("unit", "kind"),
    [
        ("years", "mixed-units"),
        ("EUR", "mixed-units"),
        ("EUR/kWh", "inconvertible-unit"),
        ("EUR/kW_th", "inconvertible-unit"),
        ("EUR/kW/year", "inconvertible-unit"),
    ],
)
def test_rows_whose_units_differ_in_kind_are_never_averaged(unit, kind):
    text = f"year,value,unit\n2016,900,EUR/kW\n2016,20,{unit}\n"
    with refused(kind, at="a.csv"):
        prepared(text, columns={"cost": "value"}, repeats="mean")


@pytest.mark.parametrize(
    "declared",
    [
        {"columns": {"cost": "value"}, "repeats": "mean", "where": {"parameter": "investment"}},
        {"where": {"parameter": "investment"}},
        {"columns": {"cost": "investment"}},
        {},
    ],
)
def test_a_long_tables_parameter_is_picked(declared):
    reading = read(CASES / "parameters.csv", **declared)
    assert column(reading, "cost") == [900, 700, 560]
    assert set(values(reading, "currency", "price_year", "cost_per")) == {("EUR", "2020", "kW")}
