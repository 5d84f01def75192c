"""The scores of a forecast that is Student's t."""

import numpy as np
import pytest
import scoringrules

from doublings.curves.student import Student


def test_crps_agrees_with_scoringrules():
    outcomes = np.linspace(-9, 9, 13)
    found = Student(np.array(0.5), np.array(2.0), 4).crps(outcomes)
    assert found == pytest.approx(scoringrules.crps_t(outcomes, 4.0, 0.5, 2.0))
