"""The record of the headline forecast on series that its prior has not seen."""

import numpy as np
import pytest

from doublings import api
from support import corpus
from support.short_forecasts import forecast, series

HEADLINE = {"model": "mixture", "scenario": "expected"}


@pytest.mark.slow
def test_the_headline_beats_wright_with_honest_intervals_on_series_left_out(reference):
    record = corpus.record(corpus.folds(corpus.sets(reference)))
    for name, most in (("table-1", 0.85), ("commodities", 0.75), ("national", 0.80)):
        headline = record.loc[name, "mixture"]
        assert headline["crps_ratio"] <= most
        assert 0.92 <= headline["coverage_95"] <= 0.98
        assert 0.90 <= headline["experience_coverage_95"] <= 0.98
        assert headline["experience_error_ratio"] <= 0.75
    # From an independent calculation.
    baseline = record.xs("no-change", level=1)
    assert baseline["crps_ratio"][:2].tolist() == pytest.approx([1.73, 0.77], abs=0.01)


@pytest.mark.slow
def test_the_record_leaves_out_a_series_that_the_headline_cannot_forecast():
    shrinking = series(100 * 0.97 ** np.arange(10), production=1000 * 0.85 ** np.arange(10))
    assert forecast(shrinking, **HEADLINE)[0].empty
    assert api.hindcast(shrinking, table="record").empty
