"""Tables of lots as estimators keep them: what is read, doubted and refused."""

import numpy as np
import pytest

from doublings.api.inputs import collect_inputs
from doublings.api.looks import emit_notes
from doublings.errors import InputError
from support.messages import heard, of_kind, refused, warned

LOTS = "Lot,First unit,Last unit,Unit cost\n1,1,10,100\n2,11,30,80\n3,31,70,64\n4,71,150,52\n"
PLAIN = np.array([[1, 11, 31, 71], [10, 30, 70, 150], [100, 80, 64, 52.0]])
SIZED = ["1,10,1000", "2,20,1600", "3,40,2560", "4,80,4160"]


@pytest.fixture
def read(tmp_path):
    """Gives the first units, last units and unit costs of a text's lots, and tells the notes."""

    def call(text, as_lots=False):
        (tmp_path / "own.csv").write_text(text)
        prepared = collect_inputs([tmp_path / "own.csv"], {}).with_lots(as_lots).prepare()
        emit_notes(prepared)
        if "items" not in prepared:
            return None
        return prepared["items"][["first_unit", "last_unit", "cost"]].to_numpy(float).T

    return call


@pytest.mark.parametrize(
    "text",
    [
        "first_unit,last_unit,Lot total\n71,150,4160\n1,10,1000\n11,30,1600\n31,70,2560\n",
        "Programme X\nLot;Quantity;Total hours\n"
        "2;20;1600\n1;10;1000\n3;40;2560\n4;80;4160\nTotal;150;9320\n",
        "Units,Average cost ($K)\n1-10,0.1\n11–30,0.08\n31-70,0.064\n71-150,0.052\n",
        f"Last unit,Lot,Cumulative average hours\n"
        f"10,a,100\n30,b,{2600 / 30}\n70,c,{5160 / 70}\n150,d,{9320 / 150}\n",
        "FY,First unit,Qty,Unit cost\n2001,1,10,100\n2002,11,20,80\n2003,31,40,64\n2004,71,80,52\n",
    ],
)
def test_totals_sizes_ranges_and_cumulative_averages_are_the_same_lots(read, text):
    assert read(text, as_lots=True) == pytest.approx(PLAIN)


@pytest.mark.parametrize(
    ("text", "kind", "at", "facts"),
    [
        (LOTS.replace("3,31,", "3,30,"), "overlapping-lots", "line 4", [30, "line 3"]),
        (LOTS.replace("31,70", "70,31"), "bad-unit-numbers", "line 4", [70, 31]),
        (LOTS.replace("1,1,10", "1,0,10"), "bad-unit-numbers", "line 2", [10]),
        (LOTS.replace("64", "-64"), "cost-not-positive", "line 4", [-64]),
        (LOTS.replace("64", "x"), "bad-number", "line 4", ['"x"']),
        (LOTS.replace("Unit cost", "Weight"), "no-lot-cost", "own.csv", []),
    ],
)
def test_lots_that_cannot_be_right_are_refused(read, text, kind, at, facts):
    with refused(kind, *facts, at=at, error=InputError):
        read(text)


def test_a_column_that_is_taken_for_a_lots_mean_is_told_of(read):
    with warned("assumed-lot-mean", '"Hours"'):
        read(LOTS.replace("Unit cost", "Hours"))


def sized(*rows, header="Lot,Quantity,Total hours"):
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    ("text", "as_lots"),
    [
        (sized(*SIZED, ",150,9320"), False),
        (sized(*SIZED, "Program total,150,9320"), False),
        (sized(*(f"Lot {row}" for row in SIZED[::-1])), False),
        (sized(*SIZED, header="Batch,Batch size,Hours per batch"), False),
        (
            sized(
                *(f"{r},Actual" for r in SIZED),
                "5,9,1,Forecast",
                header="Lot,Qty,Total hours,Status",
            ),
            False,
        ),
        (
            sized(
                "FRP 2,2019,80,52",
                "FRP 1,2018,40,64",
                "LRIP 2,2017,20,80",
                "LRIP 1,2017,10,100",
                header="Lot,FY,Quantity,Unit hours",
            ),
            True,
        ),
        (
            "Lot,From,To,Hours per aircraft\n1,1,10,100\n2,11,30,80\n3,31,70,64\n4,71,150,52\n",
            False,
        ),
        ("Lot,Cumulative quantity,Unit hours\n1,10,100\n2,30,80\n3,70,64\n4,150,52\n", False),
        ("Hours in thousands\n\n" + sized("1,10,1", "2,20,1.6", "3,40,2.56", "4,80,4.16"), False),
    ],
)
def test_lots_as_estimators_keep_them_are_those_of_the_plain_file(read, text, as_lots):
    assert read(text, as_lots) == pytest.approx(PLAIN)


@pytest.mark.parametrize(
    ("text", "kind", "facts"),
    [
        (sized(*SIZED[1:]), "missing-lot", ['"2"']),
        (sized(*SIZED[:2], SIZED[3]), "missing-lot", ['"4"']),
        (sized(*SIZED, *SIZED), "repeated-lot", ["--column technology=HEADER"]),
        (sized(*SIZED, ",7,300"), "unnamed-row", []),
    ],
)
def test_lots_whose_units_cannot_be_counted_are_refused(read, text, kind, facts):
    with refused(kind, *facts, at="own.csv, line"):
        read(text)


def test_units_that_may_be_serial_numbers_are_told_of(read):
    with warned("serial-numbers"):
        read("First unit,Last unit,Unit hours\n1001,1010,9\n1011,1030,8\n1031,1070,7\n")


def test_lots_that_are_read_as_years_are_told_of(read):
    with warned("lots-read-as-years", "--theory"):
        read("Lot,FY,Quantity,Unit cost\n1,2016,10,9\n2,2017,20,8\n3,2018,40,7\n4,2019,80,6\n")


def named(*labels, order=range(4)):
    return sized(*(f"{labels[at]},{SIZED[at][2:]}" for at in order))


@pytest.mark.parametrize(
    "text",
    [
        named("LRIP 1", "LRIP 2", "FRP 1", "FRP 2", order=[2, 3, 0, 1]),
        named("Early 1", "Early 2", "Late 3", "Late 4", order=[2, 3, 0, 1]),
        named("Lot I", "Lot II", "Lot III", "Lot IV", order=[3, 2, 1, 0]),
        named("FY98", "FY99", "FY00", "FY01", order=[2, 3, 0, 1]),
        named("1 (FY15)", "2 (FY16)", "3 (FY17)", "4 (FY18)", order=[2, 3, 0, 1]),
        sized(*SIZED, "Lots 1-4,150,9320"),
        "Lot,Quantity,Lot total,Unit\n1,10,1000,USD\n2,20,1600,USD\n"
        "3,40,2.56,thousand USD\n4,80,4.16,thousand USD\n",
    ],
)
def test_lots_are_counted_whatever_they_are_called_and_in_their_own_units(read, text):
    with heard() as messages:
        assert read(text) == pytest.approx(PLAIN)
    assert not of_kind(messages, "assumed-lot-order")


@pytest.mark.parametrize(
    ("text", "after"),
    [
        (named("I", "II", "IV", "V"), "IV"),
        (named("LRIP 1", "LRIP 3", "FRP 1", "FRP 2"), "LRIP 3"),
        ("Lot,Cumulative quantity,Unit hours\n3,70,64\n4,150,52\n5,250,47\n", "3"),
        ("Lot,Cumulative quantity,Unit hours\n1,10,100\n3,70,64\n4,150,52\n", "3"),
    ],
)
def test_a_missing_lot_is_found_however_the_lots_are_numbered(read, text, after):
    with refused("missing-lot", f'"{after}"'):
        read(text)


@pytest.mark.parametrize(
    ("text", "kind", "facts"),
    [
        (named("Alpha", "Bravo", "Charlie", "Delta"), "assumed-lot-order", []),
        (named("1", "2", "3", "4 (proposed)"), "doubted-rows", ["lines 5"]),
        (sized(*SIZED, "Lot 4 is a forecast."), "unplaced-projections", ["Lot 4 is a forecast"]),
        (
            sized(*SIZED[:3], f"{SIZED[3]},Cancelled", header="Lot,Quantity,Total hours,Status"),
            "doubted-rows",
            ["lines 5"],
        ),
    ],
)
def test_a_doubtful_lot_or_an_unknown_order_is_told_of(read, text, kind, facts):
    with warned(kind, *facts):
        read(text)
