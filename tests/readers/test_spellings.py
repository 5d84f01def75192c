"""One known series under generated headers and layouts: the right numbers, or a refusal."""

import csv
import io
import random
from dataclasses import dataclass

import numpy as np
import pytest

from doublings.errors import InputError
from support.readings import column, prepared, read, values

YEARS = [2011, 2012, 2013, 2014, 2015]
DOLLARS_PER_KW = np.array([5000, 4200, 3500, 3100, 2600])
ADDED_MW = np.array([100, 150, 260, 300, 520])
STANDING_MW = np.array([100, 250, 510, 810, 1330])

SUBJECTS = ["", "", "Module", "Global", "Heat pump", "Stack", "Average", "Turnkey", "Steel mill"]
COSTS = ["price", "cost", "unit cost", "installed cost", "selling price", "capex", "capital cost"]
CURRENCIES = {"USD": "USD", "$": "USD", "US$": "USD", "EUR": "EUR", "€": "EUR", "£": "GBP"}
SCALES = {
    1: ["{}"],
    0.01: ["{} cents", "cents {}", "{} ct"],
    1e3: ["k{}", "{} thousand", "thousands of {}", "{} '000", "1000 {}", "{}k"],
    1e6: ["M{}", "{} million", "{}m", "mn {}", "Mio. {}", "{} MM", "10^6 {}"],
    1e9: ["{} bn", "billion {}", "{}B"],
}
DATED = ["2020 {}", "constant 2020 {}", "real 2020 {}", "{} of 2020", "FY2020 {}"]
PER = {"W": 1e-3, "kW": 1, "MW": 1e3, "kilowatt": 1, "kWp": 1}
UNITS = {"MW": 1, "GW": 1e3, "megawatts": 1, "MWp": 1, "kW": 1e-3}
YEARLY = ["annual additions", "new capacity", "shipments", "yearly production", "capacity added"]
YEARLY += ["output", "annual installations", "sales", "capacity additions", "production per year"]
STANDING = ["cumulative capacity", "installed capacity", "cumulative shipments", "installed base"]
STANDING += ["accumulated production", "production to date", "total capacity", "cum. output"]
STANDING += ["production (cumulative)", "shipments, running total", "experience"]
ASIDES = ["", "", "", " (world)", " [1]", "*", " - all markets", ", excl. VAT", " (IEA)"]
YEAR_HEADERS = ["Year", "year", "Calendar year", "Date", "YR", "Time", "Fiscal year", ""]
YEAR_FORMS = ["{0}", "{0}", "{0}-12-31", "FY{0}", "{0}/{1}", "Dec {0}", "{0}.0", "31/12/{0}"]
EXTRAS = {
    "Capacity factor": [0.2, 0.3, 0.3, 0.4, 0.4],
    "Market share (%)": [1, 2, 3, 4, 5],
    "Average unit size (kW)": [5, 6, 7, 8, 9],
    "Revenue (USD million)": [500, 630, 910, 930, 1352],
    "Price change (%)": [-9, -16, -17, -11, -16],
    "Capacity per plant (MW)": [2, 3, 4, 5, 6],
    "Sales growth": [0.1, 0.5, 0.7, 0.2, 0.7],
    "Number of firms": [3, 5, 8, 9, 12],
    "Lifetime (years)": [20, 20, 25, 25, 30],
    "Efficiency": [14, 15, 16, 17, 18],
}


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    values: list


def cost(chance):
    sign, per = chance.choice(list(CURRENCIES)), chance.choice(list(PER))
    scale = chance.choice([1, 1, *SCALES])
    money = chance.choice(DATED).format(chance.choice(SCALES[scale]).format(sign))
    name = f"{chance.choice(SUBJECTS)} {chance.choice(COSTS)}".strip()
    unit = money + chance.choice(["/", " per ", " / "]) + per
    return Quantity(name, unit, list(DOLLARS_PER_KW * PER[per] / scale)), CURRENCIES[sign], PER[per]


def amount(chance):
    unit, yearly = chance.choice(list(UNITS)), chance.random() < 0.5
    name = f"{chance.choice(SUBJECTS[:6])} {chance.choice(YEARLY if yearly else STANDING)}".strip()
    values = (ADDED_MW if yearly else STANDING_MW) / UNITS[unit]
    written = unit + (chance.choice(["", "/yr", " per year"]) if yearly else "")
    return Quantity(name, written, list(values)), UNITS[unit], yearly


def header(quantity, chance):
    form = chance.choice(["{} ({})", "{} [{}]", "{}, {}", "{} in {}", "{} {}", "{}\n({})"])
    name = chance.choice([str, str.capitalize, str.title, str.upper])(quantity.name)
    return form.format(name, quantity.unit) + chance.choice(ASIDES) if quantity.unit else name


def laid_out(quantities, chance):
    form, first = chance.choice(YEAR_FORMS), chance.choice(YEAR_HEADERS)
    years = [form.format(year, year % 100 + 1) for year in YEARS]
    headers = [header(quantity, chance) for quantity in quantities]
    body = [list(row) for row in zip(years, *(q.values for q in quantities), strict=True)]
    layout = chance.choice(["plain", "plain", "units", "wide", "wide units", "long", "beside"])
    if layout == "units":
        names, units = [q.name for q in quantities], [q.unit for q in quantities]
        return [[first, *names], ["", *units], *body]
    if layout == "wide":
        return [
            [first, *years],
            *([h, *q.values] for h, q in zip(headers, quantities, strict=True)),
        ]
    if layout == "wide units":
        return [["Item", "Unit", *years], *([q.name, q.unit, *q.values] for q in quantities)]
    if layout == "long":
        rows = [
            [q.name, y, v, q.unit] for q in quantities for y, v in zip(years, q.values, strict=True)
        ]
        return [["Parameter", "Year", "Value", "Unit"], *chance.sample(rows, len(rows))]
    if layout == "beside":
        others = chance.sample(body, len(body))
        rows = [
            [*row[:2], "", other[0], *other[2:]] for row, other in zip(body, others, strict=True)
        ]
        return [["Year", headers[0], "", "Year", *headers[1:]], *rows]
    return [[first, *headers], *(body[::-1] if chance.random() < 0.2 else body)]


def written(rows, chance):
    above = chance.choice([[], [], [["Table 3: Costs and deployment"], []]])
    below = chance.choice([[], [], [[], ["Source: own survey of 2019"]]])
    text = io.StringIO()
    cells = [[f"{c:.12g}" if isinstance(c, float) else c for c in row] for row in rows]
    csv.writer(text, delimiter=chance.choice(",,\t")).writerows(above + cells + below)
    return text.getvalue()


def is_read(seed):
    """Tell whether the table of this seed is read without a flag. A wrong number fails."""
    chance = random.Random(seed)
    (price, currency, per), (made, size, yearly) = cost(chance), amount(chance)
    extras = [Quantity(name, "", EXTRAS[name]) for name in chance.sample(list(EXTRAS), 2)]
    quantities = [price, made, *extras[: chance.randrange(3)]]
    text = written(laid_out(chance.sample(quantities, len(quantities)), chance), chance)
    try:
        reading = read(text)
    except InputError as error:
        print(f"seed {seed}:\n{text}{error}\n")
        return False
    rows, roles = reading.rows, ["production", "cumulative_production"]
    role, other = roles if yearly else roles[::-1]
    assert rows["year"].tolist() == YEARS, text
    assert rows["technology"].nunique() == 1, text
    # A date that stands alone in its year has no span yet, and counts as the whole year.
    assert (rows["span"].fillna(1) == 1).all(), text
    assert (rows["cost"] / per).tolist() == pytest.approx(DOLLARS_PER_KW), text
    assert (rows[role] * size).tolist() == pytest.approx(ADDED_MW if yearly else STANDING_MW), text
    assert rows[other].isna().all(), text
    assert set(values(reading, "currency", "price_year")) == {(currency, "2020")}, text
    return True


@pytest.mark.slow
def test_no_spelling_or_layout_gives_a_wrong_number_and_nine_in_ten_need_no_flag():
    outcomes = [is_read(seed) for seed in range(120)]
    assert sum(outcomes) >= 0.9 * len(outcomes)


@pytest.mark.parametrize("form", ["{0}-12-31", "FY{0}", "Dec {0}"])
def test_yearly_figures_get_an_inferred_start_however_the_year_is_written(form):
    rows = zip(map(form.format, YEARS), DOLLARS_PER_KW, ADDED_MW, strict=True)
    text = "Date,Cost,Additions\n" + "".join(
        f"{year},{price},{made}\n" for year, price, made in rows
    )
    found = prepared(text, timing="end")
    # The start is the first figure over its mean growth (Lafond et al., §3.2).
    start = 100 / (5.2**0.25 - 1)
    assert column(found, "year") == YEARS
    assert column(found, "experience") == pytest.approx(STANDING_MW + start)
