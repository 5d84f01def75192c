"""Slips in the spelling of a name do not split a series, and different names stay apart."""

import pandas as pd
import pytest

from doublings.readers.series import read_series
from doublings.settings.reading import ReadOptions


def names_read(data):
    return read_series(data, ReadOptions(), "x", "frame").rows["technology"].tolist()


@pytest.mark.parametrize("spelling", ["Café\xa0solar", "CAFÉ SOLAR", "Café solar.", "Ｃafé solar"])
def test_a_slip_in_a_name_does_not_split_its_series(spelling):
    names = [spelling, "Café solar", "Café solar"]
    data = pd.DataFrame({"technology": names, "year": [2000, 2001, 2002], "cost": 1})
    assert names_read(data) == ["Café solar"] * 3


def test_names_that_differ_in_case_and_share_years_stay_apart():
    data = pd.DataFrame({"technology": ["CO", "Co"], "year": 2000, "cost": 1})
    assert names_read(data) == ["CO", "Co"]
