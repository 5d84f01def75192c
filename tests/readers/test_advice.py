"""The advice of every message about input that names a flag is followed, and works."""

import ast
import io
import re
import shlex
import sys
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl
import pytest

from doublings.bundled import PACKAGE
from doublings.errors import InputError
from doublings.readers.prices.detection import read_money
from doublings.readers.tables import column_names
from doublings.settings.reading import ReadOptions
from support.further_advice import FURTHER

NOMINAL = "--currency USD --price-year nominal"


def table(header, *rows):
    """Rows for 2016, 2017 and so on."""
    return "\n".join([header, *(f"{2016 + at},{row}" for at, row in enumerate(rows)), ""])


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for sheet, cost in ((book.active, 9), (book.create_sheet("Other"), 1)):
        for row in (["year", "cost"], [2016, cost]):
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@dataclass(frozen=True)
class Advice:
    """`prepare a FLAGS` says `said`. With the advice typed, it gives `cost` and `experience`."""

    content: str | bytes
    said: str
    cost: list
    experience: list | None = None
    flags: str = ""
    filled: dict = field(default_factory=dict)
    """What the user puts for the advice's placeholders."""
    other: str = ""
    """The file `b`."""


PLAIN = table("year,cost", 9, 8)
LONG = "parameter,scenario,year,value\ncost,low,2016,9\ncost,high,2016,7\n"
TOTAL = table("year,Total cost ($),production", "90,10", "160,20")
STACKED = "year,cost\n2016,9\n\nyear,cost\n{},1\n"
EUROS = table("year,cost,currency,price_year", "100,EUR,2020")
GAP = table("year,cost,production", ",50", ",", "9,2", "8,4")
RISING = table("year,cost,production", "9,1", "8,5", "7,6", "6,27")
INDEXED = f"{NOMINAL} --money USD2017 --indices b"
CHANGES = table("year,CPI", 1.3, 2.1, 2.4, 1.8)

CASES = [
    Advice(table("year,cost,price", "9,1"), "--column cost=cost", [9]),
    Advice(table("year,Price ($/W),Price ($/W)", "9,1"), '--column "cost=#2"', [9]),
    Advice(table("year,Price ($M),cost", "9,1"), "--column 'cost=Price ($M)'", [9e6]),
    Advice(table("year,world", 9), "--column cost=world", [9]),
    Advice("a,b,cost,when\nx,x,9,2016\n", "--column year=HEADER", [9], filled={"HEADER": "when"}),
    Advice("Start year,End year,cost\n2010,2016,9\n", '--column "year=Start year"', [9]),
    Advice(TOTAL, "--column 'total_cost=Total cost ($)'", [9, 8]),
    Advice(TOTAL, "--column 'cost=Total cost ($)'", [90, 160]),
    Advice(table("year,Revenue,production", "90,10"), "--column total_cost=Revenue", [9]),
    Advice(
        table("year,cost,Sales", "9,1", "8,2"),
        "--column cumulative_production=Sales",
        [9, 8],
        [1, 2],
    ),
    Advice(
        table("year,cost,Installed", "9,2", "8,4"), "--column production=Installed", [9, 8], [2, 4]
    ),
    Advice(
        table("year,cost,MW", "9,1", "8,2"), "--column cumulative_production=MW", [9, 8], [1, 2]
    ),
    Advice(
        table("year,cost,Plant capacity", "9,1"), "--column cumulative_production=", [9], [None]
    ),
    Advice(
        table("year,cost,Plant capacity", "9,1"),
        '--column "cumulative_production=Plant capacity"',
        [9],
        [1],
    ),
    Advice(
        table("year,Wind cost,Solar capacity", "9,1"),
        "--column cumulative_production=",
        [9],
        [None],
    ),
    Advice(
        table("year,cost,Capacity,Additions", "9,1,20"),
        "--column cumulative_production=Capacity",
        [9],
        [1],
    ),
    Advice(
        table("year,cost,Cumulative (MW),Output (GWh)", "9,5,2", "8,6,4"),
        "--column cumulative_production=",
        [9, 8],
        [2, 4],
    ),
    Advice(
        table("year,cost,cumulative", "9,2", "8,1", "7,8"),
        "--column production=HEADER",
        [9, 8, 7],
        [2, 4, 5],
        filled={"HEADER": "cumulative"},
    ),
    Advice("tech,2016,2017,2018\nA,9,8,7\n", "--column cost=value", [9, 8, 7]),
    Advice("variable,2016,2017,2018\nHours,9,8,7\n", "--column cost=Hours", [9, 8, 7]),
    Advice("item,2016,2017\nPrice A,9,8\nPrice B,1,1\n", '--column "cost=Price A"', [9, 8]),
    Advice(table("year,cost,scenario", "9,past", "1,NZE"), "--where scenario=past", [9]),
    Advice(table("year,cost", 9, "1 (f)"), "--exclude 2017", [9]),
    Advice(LONG, "--where scenario=low", [9]),
    Advice(
        table("year,cost,Additions,Capacity at start of year", "9,2,70", "8,4,72"),
        "--initial NUMBER",
        [9, 8],
        [70, 72],
        filled={"NUMBER": "70"},
    ),
    Advice(table("year,cost,scale", "9,thousands"), "--cost-scale 1000", [9000]),
    Advice(
        table("year,Cost ($)", 9) + "\nNote: costs in thousands.\n", "--cost-scale 1000", [9000]
    ),
    Advice(table("year,Cost (EUR or GBP)", 9), "--currency GBP", [9]),
    Advice(
        PLAIN, "--currency CODE --price-year YEAR", [9, 8], filled={"CODE": "USD", "YEAR": "2020"}
    ),
    Advice(PLAIN + "\nNote: 2017 is a forecast.\n", "--projections drop", [9]),
    Advice(PLAIN + "\nNote: 2017 is a forecast.\n", "--projections keep", [9, 8]),
    Advice(
        table("year,cost,Capacity change (MW)", "9,2", "8,4"),
        '--column "production=Capacity change (MW)"',
        [9, 8],
        [2, 4],
    ),
    Advice(table("year,cost,plant", "9,x") + "2016,1,y\n", "--where plant=x", [9]),
    Advice(
        "parameter,year,value\nlife,2016,20\ncost,2016,9\n",
        "--where parameter=cost",
        [9],
        flags="--column cost=value",
    ),
    Advice(
        "year,value,unit\n2016,20,years\n2016,9,EUR/kW\n",
        "--where unit=EUR/kW",
        [9],
        flags="--column cost=value",
    ),
    Advice(table("year,cost,cost_per", "9,Wdc", "8,Wac"), "--years :2016", [9]),
    Advice(PLAIN + "2017,6\n", "--repeats mean", [9, 7]),
    Advice(PLAIN + "2017,6\n", "--repeats keep", [9, 6, 8]),
    Advice(STACKED.format(2016), "--range A4:B5", [1]),
    Advice(STACKED.format(2017), "--range A1:B2", [9]),
    Advice("year,cost\n2016,9\nWind\n2017,1\n", "--range :2", [9]),
    Advice("year,cost\n2016,9\n,EUR/kW\n2017,1\n", "--range :2", [9]),
    Advice(PLAIN + "2030f,1\n", "--projections keep", [9, 8, 1]),
    Advice(PLAIN + "2030,1\n", "--projections drop", [9, 8]),
    Advice(PLAIN + "2018 YTD,1\n", "--exclude 2018", [9, 8]),
    Advice(table("year,cost,note", "9,", "8,", "1,do not use"), "--exclude 2018", [9, 8]),
    Advice(PLAIN + "\nFigures in italics are forecasts.\n", "--projections keep", [9, 8]),
    Advice(table("year,Cost (USD)", 9) + "\nSome are in euros.\n", "--currency USD", [9]),
    Advice(table("year,Cost (2020 USD),note", "9,nominal"), "--price-year 2020", [9]),
    Advice(table("year,Cost (Mia. DKK)", 9), "--cost-scale 1", [9]),
    Advice("In thousands of euros\n" + table("year,Cost (€)", 9), "--cost-scale 1000", [9000]),
    Advice(
        table("year,Nominal cost (2015 USD)", 9),
        "--price-year nominal",
        [9],
        flags="--money USD2016",
    ),
    Advice(table("year,Price ($; survey of 2009)", 9), "--price-year 2009", [9]),
    Advice(table("year,cost,Cumulative (mt)", "9,1"), "--unit Mt", [9], [1]),
    Advice(table("year,cost", '"1,234"'), "--decimal comma", [1.234]),
    Advice(table("year,cost", '"1,234"'), "--decimal point", [1234]),
    Advice(
        table("year,cost,łódź", "9,").encode("cp1250"),
        "--encoding",
        [9],
        filled={"--encoding": "--encoding cp1250"},
    ),
    Advice(workbook(), "--sheet Sheet", [9]),
    Advice(PLAIN, "Leave out --sheet", [9, 8], flags="--sheet x"),
    Advice(
        "country,year,cost\nWorld,2016,1\nChile,2016,9\n",
        "--entity",
        [9],
        filled={"--entity": "--entity Chile"},
    ),
    Advice("country,tech,year,cost\nChile,a,2016,9\nPeru,a,2016,1\n", "--entity Chile", [9]),
    Advice(
        PLAIN,
        "--currency CODE",
        [9, 8],
        flags="--money USD2020 --price-year 2020",
        filled={"CODE": "USD"},
    ),
    Advice(
        PLAIN,
        "--price-year YEAR",
        [9, 8],
        flags="--money USD2020 --currency USD",
        filled={"YEAR": "2020"},
    ),
    Advice(
        table("year,cost,currency", "9,USD", "8,"),
        "--currency CODE and --price-year YEAR",
        [9, 8],
        filled={"CODE and": "USD", "YEAR": "2020"},
    ),
    Advice("year,cost\n2025,9\n2026,8\n", "--years :2025", [9], flags=NOMINAL),
    Advice("year,cost\n1900,1\n2025,9\n", "--years 1929:", [9], flags=NOMINAL),
    Advice(
        "year,cost\n2026,9\n",
        "--provisional",
        [9],
        flags="--currency USD --price-year 2025 --money USD2026 --indices b",
        other="year,index\n2024,100\n2025,100\n",
    ),
    Advice("year,cost\n2025,9\n", "--money USD2025", [9], flags=f"{NOMINAL} --money USD2030"),
    Advice(PLAIN, "--column change=CPI", [9 * 1.021, 8], flags=INDEXED, other=CHANGES),
    Advice(PLAIN, "--column index=CPI", [9 * 2.1 / 1.3, 8], flags=INDEXED, other=CHANGES),
    Advice(
        PLAIN,
        "--column change=inflation",
        [9.9, 8],
        flags=INDEXED,
        other=table("year,inflation", 1, 10),
    ),
    Advice(
        PLAIN,
        "--column index=x",
        [9.18, 8],
        flags=INDEXED,
        other=table("year,x,y", "100,1", "102,1"),
    ),
    Advice(
        table("year,cost", 9),
        "--currency CODE",
        [9],
        flags="--indices b",
        other=table("year,index", 100),
        filled={"CODE": "USD"},
    ),
    Advice(
        EUROS,
        "--column usd_per_unit=rate",
        [114],
        flags="--money USD2020 --rates b",
        other="year,rate\n2020,1.14\n",
    ),
    Advice(
        EUROS,
        "--column units_per_usd=rate",
        [50],
        flags="--money USD2020 --rates b",
        other="year,rate\n2020,2\n",
    ),
    Advice(RISING, "--initial inferred", [9, 8], [0.25, 1.25], flags="--years :2017"),
    Advice(
        RISING, "Leave out --initial", [7, 6], [6.5, 12.5], flags="--years 2018: --initial zero"
    ),
    Advice(GAP, "--initial NUMBER", [9, 8], [70, 72], filled={"NUMBER": "70"}),
    Advice(
        RISING,
        "--initial inferred",
        [9, 8, 7, 6],
        [0.5, 1.5, 6.5, 12.5],
        flags="--initial reported",
    ),
    Advice(
        table("year,cost,production", "9,1", "8,", "7,2", "6,4"),
        "--years",
        [7, 6],
        [2, 4],
        filled={"--years": "--years 2018:"},
    ),
]


@pytest.fixture
def prepare(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(case, flags):
        content = case.content if isinstance(case.content, bytes) else case.content.encode()
        Path("a").write_bytes(content)
        Path("b").write_text(case.other)
        return cli("prepare", "a", "--json", *shlex.split(flags))

    return call


@pytest.fixture
def further(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(case, more=""):
        Path("a").write_bytes(case.a if isinstance(case.a, bytes) else case.a.encode())
        Path("b").write_text(case.b)
        return cli(*shlex.split(f"{case.command} {more} --json"))

    return call


@pytest.mark.parametrize("case", FURTHER, ids=lambda case: case.said)
def test_the_advice_on_other_kinds_of_file_works(further, case):
    assert case.said in further(case).err
    outcome = further(case, case.mended)
    assert outcome.json
    assert case.said not in outcome.err


def followed(case):
    if case.said.startswith("Leave out "):
        return re.sub(rf"{case.said.removeprefix('Leave out ')} \S+", "", case.flags)
    advice = case.said
    for placeholder, value in case.filled.items():
        advice = advice.replace(placeholder, value)
    return f"{case.flags} {advice}"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.said)
def test_the_advice_works(prepare, case):
    [message, *_] = [
        line for line in prepare(case, case.flags).err.splitlines() if case.said in line
    ]
    outcome = prepare(case, followed(case))
    assert [row["cost"] for row in outcome.json] == pytest.approx(case.cost)
    if case.experience:
        assert [row["experience"] for row in outcome.json] == pytest.approx(case.experience)
    assert message not in outcome.err


def test_the_advice_on_a_eurostat_file_works(tmp_path):
    file = tmp_path / "hicp.tsv"
    rows = "".join(f"I15,{item},EA\t100\t{level}\n" for item, level in (("CP01", 102), ("CP02", 9)))
    file.write_text(f"unit,coicop,geo\\time\t2015\t2016\n{rows}")
    with pytest.raises(InputError, match="--where coicop=CP01"):
        read_money(file, "hicp.tsv", ReadOptions(), "indices")
    reading = read_money(file, "hicp.tsv", ReadOptions(where={"coicop": "CP01"}), "indices")
    assert reading.rows["value"].tolist() == [100, 102]


def flags_in_the_source():
    """Each text with a flag in it, and each place that builds a flag."""
    texts, places = set(), set()
    for file in (
        *PACKAGE.glob("readers/**/*.py"),
        *PACKAGE.glob("prepare/**/*.py"),
        PACKAGE / "errors.py",
    ):
        tree = ast.parse(file.read_text())
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and id(node) not in docstrings:
                texts |= {
                    part
                    for part in re.split(r"\{.*?\}", str(node.value))
                    if re.search("--[a-z]", part)
                }
            elif isinstance(node, ast.Call) and getattr(node.func, "id", "").endswith("_flag"):
                places.add((file.name, node.lineno))
    return texts, places


def test_no_message_with_a_flag_is_left_untried(prepare, further, monkeypatch, tmp_path):
    built, typed = set(), column_names.typed

    def recorded(value):
        caller = sys._getframe(2)
        built.add((Path(caller.f_code.co_filename).name, caller.f_lineno))
        return typed(value)

    monkeypatch.setattr(column_names, "typed", recorded)
    said = "".join(prepare(case, case.flags).err for case in CASES)
    said += "".join(further(case).err for case in FURTHER)
    test_the_advice_on_a_eurostat_file_works(tmp_path)
    texts, places = flags_in_the_source()
    assert len(texts) > 20
    assert {text for text in texts if text not in said} == set()
    assert places - built == set()
