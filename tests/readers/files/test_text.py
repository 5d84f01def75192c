"""Which delimiter splits a text."""

import pytest

from doublings.readers.files.text import text_grid
from support import CASES

IAMC = "Model,Scenario,Region,Variable,Unit,2030,2040,2050\n"
IAMC_ROW = "m,s{},World,Capital Cost|Electricity|Solar,USD/kW,9.5,8.5,7.5\n"


def delimiter(text):
    return text_grid(text.encode(), "a", None).delimiter


@pytest.mark.parametrize("shift", range(0, 64, 7))
def test_a_long_iamc_file_is_split_at_commas_wherever_the_sample_ends(shift):
    assert delimiter(" " * shift + IAMC + "".join(map(IAMC_ROW.format, range(1100)))) == ","


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (IAMC + IAMC_ROW * 18 + IAMC_ROW.replace(",7.5", "") * 2, ","),
        ("Prices, Germany\nyear;cost\n2016;9,5\n2017;8,5\n2018;7\n", ";"),
        ("year|cost|note\n2016|9|a, b\n2017|8|c, d\n", "|"),
        ("YR UC CM\n2016 9,5 1\n2017 8,5 2\n", " "),
        ("Some solar prices\nyear,cost\n2016,9\n2017,8\n", ","),
        ((CASES / "terse-headers.csv").read_text(), " "),
    ],
    ids=["short rows", "title", "bars", "decimal commas", "title of words", "spaces"],
)
def test_the_delimiter_splits_the_header(text, expected):
    assert delimiter(text) == expected
