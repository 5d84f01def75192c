"""Indices and rates: their layouts, the checks before use, and years that they lack."""

import gzip
import json
import shlex

import pandas as pd
import pytest

from doublings.bundled import bundled
from support import CASES

NOMINAL = "--currency USD --price-year nominal"
DEFLATOR = pd.read_csv(bundled("data/starter/price_indices.csv"), index_col=[0, 1])["index"]["USD"]
EURO = pd.read_csv(bundled("data/starter/exchange_rates.csv"), index_col=[0, 1]).iloc[:, 0]["EUR"]
YEARS = range(2014, 2022)


@pytest.fixture
def run(cli, monkeypatch, tmp_path):
    """`{}` in the command stands for a file with that content."""
    monkeypatch.chdir(CASES)

    def call(command, content=""):
        file = tmp_path / "own"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return cli(*shlex.split(command.format(file)), "--json")

    return call


def costs(outcome):
    return [row["cost"] for row in outcome.json]


def dated(header, values):
    return "\n".join([f"observation_date,{header}", *(f"{y}-01-01,{v}" for y, v in values.items())])


def world_bank(code, title, values):
    years = ",".join(map(str, values.index))
    return (
        f"Country Name,Country Code,Indicator Name,Indicator Code,{years}\n"
        f"Euro area,EMU,{title},{code},{','.join(map(str, values))}\n"
    )


MONTHS = [(year, month) for year in (2016, 2017, 2018) for month in range(1, 13)]
LEVELS = {2016: 100, 2017: 102, 2018: 104}
OBSERVATIONS = [{"date": f"{year}-01-01", "value": str(level)} for year, level in LEVELS.items()]
EUROSTAT = (
    "freq,unit,coicop,geo\\TIME_PERIOD\t2015 \t2016 \t2017 \t2018 \n"
    "A,INX_A_AVG,CP00,DE\t1 \t2 \t3 \t4 \n"
    "A,INX_A_AVG,CP01,EA\t1 \t2 \t3 \t4 \n"
    "A,RCH_A_AVG,CP00,EA\t1 \t2 \t3 \t4 \n"
    "A,INX_A_AVG,CP00,EA\t: c\t100 \t102 d\t104 p\n"
)


@pytest.mark.parametrize(
    ("currency", "content"),
    [
        ("USD", (CASES / "plain-index.csv").read_text()),
        (
            "USD",
            "Month,Steel\n" + "".join(f"{y}-{m:02},{LEVELS[y] + m - 6.5}\n" for y, m in MONTHS),
        ),
        ("USD", "Quarter,PPI\n" + "".join(f"Q{m // 3} {y},{LEVELS[y]}\n" for y, m in MONTHS[2::3])),
        ("USD", "Year,Producer price index (2016=100)\n2016,100\n2017,102\n2018,104\n"),
        ("USD", dated("WPU1017", LEVELS)),
        ("USD", json.dumps({"units": "lin", "count": 3, "observations": OBSERVATIONS})),
        ("USD", json.dumps({"observations": OBSERVATIONS}).encode("utf-16")),
        ("EUR", EUROSTAT.replace("\t", ";")),
        ("EUR", EUROSTAT),
        ("EUR", gzip.compress(EUROSTAT.encode())),
    ],
    ids=[
        "plain",
        "monthly",
        "quarterly",
        "ppi",
        "fred",
        "json",
        "utf-16",
        "resaved",
        "eurostat",
        "eurostat-gz",
    ],
)
def test_an_index_is_read_as_its_publisher_or_its_user_keeps_it(run, currency, content):
    flags = f"--currency {currency} --price-year nominal --money {currency}2018"
    outcome = run(f"prepare costs.csv {flags} --indices {{}}", content)
    assert costs(outcome) == pytest.approx([104, 80 * 104 / 102, 64])
    assert "warning" not in outcome.err


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"count": 9, "observations": OBSERVATIONS}, "one page of several"),
        ({"error_code": 400, "error_message": "the key hunter2"}, "answered with the error 400."),
        ({"units": "log", "observations": OBSERVATIONS}, "not the index itself"),
    ],
)
def test_an_answer_of_fred_that_is_no_whole_index_is_refused(run, answer, cause):
    assert cause in run(f"prepare costs.csv {NOMINAL} --indices {{}}", json.dumps(answer)).err


def test_inverted_rates_are_refused_and_can_be_turned_round(run):
    command = "prepare euro-costs.csv --money USD2020 --rates rates-inverted.csv"
    assert run(command).code == 2
    assert "the inverse of the shipped rates" in run(command).err
    assert costs(run(f"{command} --column usd_per_unit=units_per_usd"))[0] == pytest.approx(114)


@pytest.mark.parametrize(("header", "rate"), [("USD per EUR", 1.14), ("EUR per USD", 1 / 1.14)])
def test_a_header_says_which_way_a_rate_is_quoted(run, header, rate):
    outcome = run(
        "prepare euro-costs.csv --money USD2020 --rates {}", f"year,{header}\n2020,{rate}"
    )
    assert costs(outcome)[0] == pytest.approx(114)


def test_rates_of_change_are_refused_as_an_index_and_can_be_chained(run):
    command = f"fit costs.csv {NOMINAL} --money USD2020 --indices inflation-as-index.csv"
    assert run(command).code == 2
    assert "are rates of change" in run(command).err
    [row] = run(f"{command} --column change=CPI --method loglog").json
    assert row["learning_rate"] == pytest.approx(0.218, abs=0.0005)


INFLATION = DEFLATOR.pct_change()[YEARS]


@pytest.mark.parametrize(
    ("code", "values", "cause"),
    [
        ("A191RI1A225NBEA", (100 * INFLATION).round(1), "rates of change, as percent"),
        ("GROWTH", INFLATION.round(3), "rates of change, as fractions"),
        ("FACTOR", (1 + INFLATION).round(4), "rates of change, as factors"),
        ("CHAIN", (100 + 100 * INFLATION).round(2), "as last year as 100"),
        ("OTHER", pd.Series([5, 9, 3, -1, 4, 2, 8, 6], YEARS), "as rates of change do"),
        ("AEXUSEU", (1 / EURO[YEARS]).round(4), "the exchange rate of EUR"),
    ],
)
def test_what_is_no_price_level_is_refused_as_an_index(run, code, values, cause):
    outcome = run(
        f"prepare costs.csv {NOMINAL} --money USD2020 --indices {{}}", dated(code, values)
    )
    assert outcome.code == 2
    assert f'"{code}"' in outcome.err
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        ([1, 1.02, 1.04, 1.05, 1.07, 1.09, 1.1, 1.15], False),
        ([100] * 8, False),
        ([200, 170, 165, 190, 230, 205, 180, 350], True),
        ([30**power for power in range(8)], True),
    ],
    ids=["base-one", "flat", "steel", "hyperinflation"],
)
def test_an_unusual_index_is_used_and_a_far_one_warned_of(run, values, warns):
    index = pd.Series(values, YEARS)
    outcome = run(
        f"prepare costs.csv {NOMINAL} --money USD2020 --indices {{}}", dated("OWN1", index)
    )
    assert costs(outcome)[0] == pytest.approx(100 * index[2020] / index[2016])
    assert ("or slower than the shipped index" in outcome.err) == warns


def test_a_world_bank_series_that_is_no_exchange_rate_is_refused_by_its_title(run):
    command, title = "prepare euro-costs.csv --money USD2020 --rates {}", "Price level ratio"
    outcome = run(command, world_bank("PA.NUS.PPPC.RF", title, pd.Series(0.75, YEARS)))
    assert outcome.code == 2
    assert f'"{title}, PA.NUS.PPPC.RF"' in outcome.err
    official = world_bank("PA.NUS.FCRF", "Official rate", pd.Series(0.8, YEARS))
    assert costs(run(command, official))[0] == pytest.approx(125)


def test_a_month_that_was_never_published_is_filled_in(run):
    outcome = run(f"prepare costs-to-2025.csv {NOMINAL} --indices index-missing-month.csv")
    # The index rises by a half each month: its means are 203.25, 209.25 and 215.25.
    assert costs(outcome) == pytest.approx([100 * 215.25 / 203.25, 82 * 215.25 / 209.25, 67])
    assert "2025-10 is missing" in outcome.err


def test_a_year_that_lacks_its_last_month_is_left_out(run):
    text = (CASES / "index-missing-month.csv").read_text().replace("2025-12-01,218.0", "")
    outcome = run(f"prepare costs-to-2025.csv {NOMINAL} --indices {{}}", text)
    assert "cover 2023-2024, not 2025" in outcome.err


def test_this_years_prices_need_provisional_and_are_marked(run):
    refused = run(f"prepare costs-to-2026.csv {NOMINAL}")
    assert refused.code == 2
    assert "--years :2025" in refused.err
    assert "--provisional" in refused.err
    outcome = run(f"prepare costs-to-2026.csv {NOMINAL} --provisional")
    assert costs(outcome)[-1] == pytest.approx(55 * DEFLATOR[2024] / DEFLATOR[2025])
    assert [row["provisional"] for row in outcome.json] == [None, None, None, True]
    assert "The costs of 2026 are provisional" in outcome.err


def test_an_index_is_extended_by_at_most_two_years(run):
    command = f"prepare costs.csv {NOMINAL} --provisional --indices plain-index.csv --money USD"
    outcome = run(f"{command}2020")
    assert costs(outcome)[0] == pytest.approx(104 * (104 / 102) ** 2)
    assert all(row["provisional"] for row in outcome.json)
    assert "cover 2016-2018, not 2021" in run(f"{command}2021").err
