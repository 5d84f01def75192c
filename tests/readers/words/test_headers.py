"""The role, scale, price year and denominator that a header states."""

import pytest

from doublings.readers.words.headers import parse_header, role_of


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("cost", "Production cost|Sales price|Cost of production|Total installed cost ($/kW)"),
        ("cost", "2022 USD/kW|Modulpreis (€/Wp)|LCOE at 7% discount rate|Revenue per unit ($)"),
        ("production", "Capacity (MW/a)|Capacity (MW p.a.)|Capacity (GW yr⁻¹)|MW added|Zubau"),
        ("production", "Capacity installed in year|Non-cumulative output|Build rate (GW/yr)"),
        ("cumulative_production", "Units sold to date|Running total (MW)|CumulativeMW|cum_cap_mw"),
        ("cumulative_production", "Cumulative annual output|Installed base|New Zealand capacity"),
        ("cumulative_production", "Capture capacity (MtCO2/yr)|Cumulative generation (TWh)"),
        (None, "Load factor|Capacity (% of total)|Sales growth|log price|Price change|Cost share"),
        (None, "Mean plant capacity (MW)|Capacity per turbine|Production workers|Cost source"),
        (None, "Sales (€bn)|Production value|Cumulative investment (USD)|Investment ($bn/yr)"),
        (None, "Lifetime (years)|Previous production|Learning rate|FOM (%/year)"),
        ("year", "Time (Year)|Fiscal year|Year of installation|year_built|core_metric_variable"),
        ("price_year", "currency_year|Base year|Dollar year"),
    ],
)
def test_the_role_follows_from_the_whole_header(role, headers):
    assert {text: role_of(text) for text in headers.split("|")} == dict.fromkeys(
        headers.split("|"), role
    )


@pytest.mark.parametrize(
    ("scale", "units"),
    [
        (0.01, "c/kWh|¢/kWh|US¢/kWh|USc/kWh|€ct/kWh|euro cents per kWh|p/kWh|Cent/kWh|pence"),
        (0.001, "mills/kWh"),
        (1e3, "k€|$k|£000s|$'000|TEUR|Tsd. €|kUS$|USD x 1000|1,000 USD|USD ×10³|in thousands"),
        (1e6, "$M/MW|M$|€m|USDm|MEUR2015|$MM|US$ mn|Mio. EUR|10^6 USD|USD/MW, millions"),
        (1e7, "Rs crore/MW"),
        (1e9, "$B/GW|bn USD|Mrd. €|G€|billions of dollars"),
        (1, "$/m2|USD/Mt|$/MMBtu|USD per 1000 units|$/W, type B|2010=100|USD/thousand bits"),
    ],
)
def test_every_usual_way_to_write_a_scale(scale, units):
    found = {unit: parse_header(f"Price ({unit})").money.scale for unit in units.split("|")}
    assert found == dict.fromkeys(found, scale)


@pytest.mark.parametrize("header", ["Steel mill price ($/t)", "Mn price ($/t)", "Case B USD/kW"])
def test_a_subject_is_no_scale(header):
    assert parse_header(header).money.scale == 1


@pytest.mark.parametrize(
    ("year", "headers"),
    [
        (
            "2018",
            "Cost (2018$)|Cost (US$2018/kW)|cost_usd_2018|Cost (FY18 $K)|Cost (€, 2018 prices)",
        ),
        ("2018", "Cost ($/kWh, real 2018)|Cost in dollars of 2018|Cost (base year 2018, USD)"),
        ("nominal", "Cost (TY$)|Cost (then-year $)|Cost ($, money of the day)|Current price (£)"),
        ("", "Price ($/W), 2009 survey|Lazard 2021 LCOE ($/MWh)|Price ($/W) (Nemet 2009)"),
        ("", "Price index (2010=100)|Price, 1990-2020 ($)|Direct current cable cost ($/km)"),
    ],
)
def test_a_year_is_the_price_year_only_if_it_belongs_to_the_money(year, headers):
    found = {text: parse_header(text).money.price_year for text in headers.split("|")}
    assert found == dict.fromkeys(found, year)


@pytest.mark.parametrize(
    ("header", "per"),
    [
        ("investment (EUR/kW_CH4)", "kW_CH4"),
        ("investment (EUR/MW/km)", "MW/km"),
        ("Fixed O&M ($/kW-yr)", "kW-yr"),
        ("price_usd_per_kwh_real", "kwh"),
        ("Price ($/W AC)", "W AC"),
        ("Price (USD kW⁻¹)", "kW"),
        ("Cost per heat pump (GBP)", "heat pump"),
    ],
)
def test_what_a_cost_is_per(header, per):
    assert parse_header(header).money.per == per
