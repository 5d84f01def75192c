"""Products whose cost is a sum of parts, against Ferioli and hand calculations."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

from doublings import api
from support.messages import expect


@pytest.mark.slow
def test_feriolis_figure_4(cli, tmp_path):
    parts = f"--part=learns=0.6,{1 - 2**-0.3}", "--part=stays=0.4,0"
    rows = pd.DataFrame(cli("components", *parts, "--plot", tmp_path / "4.svg", "--json").json)
    assert rows["cost"].tolist() == pytest.approx(0.4 + 0.6 * 2 ** (-0.3 * np.arange(11)))
    last, line = rows.iloc[-1], linregress(rows["doublings"], np.log2(rows["cost"]))
    assert (last["apparent_learning_rate"], last["r_squared"]) == pytest.approx(
        (1 - 2**line.slope, line.rvalue**2)
    )
    assert last["apparent_learning_rate"] == pytest.approx(0.07, abs=0.005)
    assert rows["cost_lower_95"].isna().all()
    assert "seems to learn at 7." in (tmp_path / "4.svg").read_text()


def test_with_one_uncertain_part_the_bounds_are_the_costs_at_the_bounds_of_its_exponent():
    parts = {
        "cell": {"cost": 3, "learning_rate": 0.2, "learning_rate_error": 0.02},
        "steel": {"cost": 1, "learning_rate": 0.5, "experience_ratio": 15},
    }
    row = api.components(parts, doublings=4).iloc[-1]
    # After four doublings of the product, the steel's experience has doubled once.
    reach = 1.96 * 0.02 / (0.8 * np.log(2))
    expected = [0.5 + 3 * 16 ** (np.log2(0.8) + side * reach) for side in (-1, 0, 1)]
    found = row[["cost_lower_95", "cost", "cost_upper_95"]].tolist()
    assert found == pytest.approx(expected, rel=0.005)
    pd.testing.assert_frame_equal(
        api.components(parts), api.components(dict(reversed(parts.items())))
    )


@pytest.mark.parametrize(
    ("part", "kind", "at"),
    [
        ("a=1", "bad-option", "--part a=1"),
        ("a=1,20", "out-of-range", "learning"),
        ("a=1,0.2,0.9", "rate-error-too-large", ", a"),
        ("b=2,0", "repeated-name", "--part b=2,0"),
    ],
)
def test_a_part_that_cannot_be_right_is_refused(cli, part, kind, at):
    outcome = cli("components", "--part", "b=1,0.1", "--part", part)
    assert outcome.code == 2
    expect(outcome.messages, kind, at=at)
