"""The layouts of indices and rates, each read for a conversion whose result is known."""

import gzip
import json

import pytest

from doublings.readers.prices.detection import read_price_table
from doublings.settings.reading import ReadOptions
from support import CASES
from support.messages import expect, refused
from support.preparing import converted, costs, fred_table, notes_in, written

NOMINAL = {"currency": "USD", "price_year": "nominal"}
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
        ("USD", fred_table("WPU1017", LEVELS)),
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
def test_an_index_is_read_as_its_publisher_or_its_user_keeps_it(tmp_path, currency, content):
    found = converted(
        CASES / "costs.csv",
        currency=currency,
        price_year="nominal",
        money=f"{currency}2018",
        indices=written(tmp_path, content),
    )
    assert costs(found) == pytest.approx([104, 80 * 104 / 102, 64])
    assert not notes_in(found, "warning")


@pytest.mark.parametrize(
    ("answer", "kind", "facts"),
    [
        ({"count": 9, "observations": OBSERVATIONS}, "one-page-of-several", []),
        ({"error_code": 400, "error_message": "the key hunter2"}, "publisher-error", [400]),
        ({"units": "log", "observations": OBSERVATIONS}, "transformed-index", []),
    ],
)
def test_an_answer_of_fred_that_is_no_whole_index_is_refused(tmp_path, answer, kind, facts):
    with refused(kind, *facts, at="prices") as caught:
        converted(CASES / "costs.csv", indices=written(tmp_path, json.dumps(answer)), **NOMINAL)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(("header", "rate"), [("USD per EUR", 1.14), ("EUR per USD", 1 / 1.14)])
def test_a_header_says_which_way_a_rate_is_quoted(tmp_path, header, rate):
    rates = written(tmp_path, f"year,{header}\n2020,{rate}")
    found = converted(CASES / "euro-costs.csv", money="USD2020", rates=rates)
    assert costs(found)[0] == pytest.approx(114)


def test_a_month_that_was_never_published_is_filled_in():
    found = converted(
        CASES / "costs-to-2025.csv", indices=[CASES / "index-missing-month.csv"], **NOMINAL
    )
    # The index rises by a half each month: its means are 203.25, 209.25 and 215.25.
    assert costs(found) == pytest.approx([100 * 215.25 / 203.25, 82 * 215.25 / 209.25, 67])
    expect(notes_in(found, "note"), "month-interpolated", "2025-10", at="index-missing-month.csv")


def test_a_year_that_lacks_its_last_month_is_left_out(tmp_path):
    text = (CASES / "index-missing-month.csv").read_text().replace("2025-12-01,218.0", "")
    with refused("year-not-covered", "2023-2024", "2025", at="costs-to-2025.csv"):
        converted(CASES / "costs-to-2025.csv", indices=written(tmp_path, text), **NOMINAL)


def read_index(folder, text, **declared):
    (folder / "a.csv").write_text(text)
    return read_price_table(folder / "a.csv", "a.csv", ReadOptions(**declared), "indices")


@pytest.mark.parametrize(
    ("footer", "declared"), [("", {"missing": [999]}), ("999 = not available\n", {})]
)
def test_an_index_heeds_a_code_for_a_missing_value(tmp_path, footer, declared):
    text = f"year,CPI\n2016,100\n2017,999\n2018,104\n{footer}"
    reading = read_index(tmp_path, text, currency="USD", **declared)
    assert reading.rows["value"].tolist() == [100, 104]
    expect(reading.notes, "missing-code", 2017)


def test_a_strict_index_has_only_the_columns_that_are_named(tmp_path):
    text, named = "currency,year,CPI\nEUR,2016,100\n", {"year": "year", "index": "CPI"}
    with refused("no-value-column", at="a.csv"):
        read_index(tmp_path, text, strict=True, columns={"year": "year"})
    with refused("no-currency", at="a.csv"):
        read_index(tmp_path, text, strict=True, columns=named)
    reading = read_index(tmp_path, text, strict=True, columns=named | {"currency": "currency"})
    assert reading.rows[["currency", "value"]].to_numpy().tolist() == [["EUR", 100]]
