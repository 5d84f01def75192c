"""Loading a quick look's files."""

import pandas as pd
import pytest

from doublings.api.inputs import load_raw

PRICES = pd.DataFrame(
    {"year": [2000, 2001, 2002], "cost": [100, 80, 64], "cumulative_production": [1, 2, 4]}
)


def test_load_raw_gives_the_tables_before_and_after_the_change_of_money(tmp_path):
    index = tmp_path / "index.csv"
    index.write_text("currency,year,index\nUSD,2000,50\nUSD,2001,80\nUSD,2002,100\n")
    options = {"currency": "USD", "price_year": "nominal", "money": "USD2002", "indices": [index]}
    read, converted = load_raw(data=[PRICES], options=options)
    assert list(read["observations"]["cost"]) == [100, 80, 64]
    assert list(converted["observations"]["cost"]) == pytest.approx([200, 100, 64])
