"""The year after which a figure cannot be history."""

from doublings.bundled import bundled
from doublings.readers.words.periods import LAST_KNOWN_YEAR


def test_the_last_known_year_follows_the_shipped_index():
    years = bundled("data/starter/price_indices.csv").read_text().split()[1:]
    assert max(int(row.split(",")[1]) for row in years) + 1 == LAST_KNOWN_YEAR
