"""The schemes that give each cost an error."""

import numpy as np
import pytest

from doublings.curves.weights import cost_errors
from doublings.errors import InputError
from support.messages import refused


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("constant:2", [2, 2]),
        ("falling:0.5:0.1", [8, 0.4]),
        ("poisson", [0.25, 0.5]),
        ("column", [1, 3]),
    ],
)
def test_error_schemes(scheme, expected):
    assert cost_errors(
        scheme, np.array([0.0, 1]), np.array([16.0, 4]), np.array([1.0, 3])
    ) == pytest.approx(expected)


def test_an_error_of_zero_is_refused():
    with refused("bad-error-scheme", "constant:0", error=InputError):
        cost_errors("constant:0", np.array([0.0, 1]), np.array([16.0, 4]), np.ones(2))
