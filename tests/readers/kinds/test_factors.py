"""A factor's column is read by its name, with the fault of each cell."""

import pandas as pd
import pytest

from doublings.readers.kinds.factors import ParsedFile
from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions
from support.messages import expect


def faults_of(data):
    return ParsedFile(pd.DataFrame(data), ReadOptions(), "steel.csv").column("steel").rows["fault"]


def test_a_bad_cell_of_a_factor_gets_no_advice_to_empty_it():
    data = {"year": [2000, 2001], "steel": ["1", "n/a*"]}
    fault = expect(faults_of(data), "bad-number", '"n/a*"', at="steel.csv, line 3")
    options = ReadOptions(columns={"cost": "steel"})
    of_a_cost = read_series(pd.DataFrame(data), options, "x", "steel.csv").rows["fault"][1]
    assert of_a_cost.replace("cost", "steel").startswith(f"{fault} ")


@pytest.mark.parametrize(
    "data",
    [
        {"year": [2000, 2001], "steel": [1, 2], "unit": ["USD/t", "USD/kg"]},
        {"parameter": "steel", "year": [2000, 2001], "value": [1, 2], "unit": ["USD/t", "USD/kg"]},
    ],
    ids=["column", "parameter"],
)
def test_a_factor_keeps_one_unit(data):
    expect(faults_of(data), "mixed-units", "kg", at="steel.csv, line 3")
