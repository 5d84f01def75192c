"""A user who pastes whatever a refusal advises, and fills in its placeholders, gets the right rate.

The user knows what the file means, but gives a flag only once a message has asked for it.
"""

import shlex

import pytest

from support import CASES
from support.advised_flags import advised_again, flags_in, has_placeholder

ZERO = "--initial zero --timing end"
MOST_STEPS = 4


def answers(flag, value, meant):
    """Give what the user types for one advised flag: itself, or what they mean by its form."""
    if not has_placeholder(value):
        return [(flag, value)]
    role = value.rpartition("=")[0]
    return [pair for pair in meant if pair[0] == flag and pair[1].rpartition("=")[0] == role]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "meant", "percent"),
    [
        ("terse-headers.csv", "--column cost=UCX --column cumulative_production=CMX", 20),
        (
            "terse-headers.csv --strict",
            "--column year=YRX --column cost=#4 --column cumulative_production=CMX",
            20,
        ),
        ("three-technologies-across.csv", "--technology Tidal", 20),
        ("three-technologies-across.csv", "--column cost=#3", 20),
        ("three-technologies-across.csv", "--column cost=#5", 5.13),
        ("two-level-header.csv", "--column cost=#5", 20),
        ("wide-two-prices.csv", "--column 'cost=Module price (2020 USD/W)'", 20),
        ("prices.csv capacity-by-region.csv", "--column cumulative_production=world", 20),
        (
            f"pack-costs.csv sales-by-region.csv {ZERO}",
            "--column production=North --column production=South",
            16.6,
        ),
        (f"zero-is-missing.csv {ZERO}", "", 14.1),
        ("deflator-column.csv --price-year nominal", "--column deflator=deflator", 20),
    ],
)
def test_the_advice_leads_to_the_right_rate(cli, monkeypatch, arguments, meant, percent):
    monkeypatch.chdir(CASES)
    arguments, words = shlex.split(arguments), shlex.split(meant)
    meant = list(zip(words[::2], words[1::2], strict=True))
    for _ in range(MOST_STEPS):
        outcome = cli("fit", *arguments, "--method", "loglog", "--json")
        assert advised_again(arguments, outcome.messages) == []
        if outcome.code == 0:
            break
        advised = [pair for message in outcome.messages for pair in flags_in(message)]
        typed = dict.fromkeys(
            pair for flag, value in advised for pair in answers(flag, value, meant)
        )
        assert typed, f"A dead end: {outcome.err}"
        arguments += [word for pair in typed for word in pair]
    rates = [row["learning_rate"] for row in outcome.json]
    assert rates == pytest.approx([percent / 100], abs=0.00055)
