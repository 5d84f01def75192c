"""The shipped numbers of `mixture` and `expected`, and their record on series left out."""

import json
from dataclasses import asdict

import pytest

from doublings import api
from doublings.curves.prior import Classes, Slowing
from doublings.errors import InputError
from support import corpus
from support.studies import walks


@pytest.mark.slow
def test_the_shipped_numbers_are_those_that_the_documented_command_gives(cli, reference):
    [found] = cli(
        *("prior", "--model", "mixture", "--table-1", reference / "pcdb"),
        reference / "corpus/commodities.csv",
        *("--deployment", reference / "corpus/national-renewables.csv", "--json"),
    ).json
    shipped = asdict(Classes()) | asdict(Slowing()) | {"technologies": 135}
    assert found == pytest.approx(shipped, rel=0.03, abs=0.002)


@pytest.mark.slow
def test_the_headline_beats_wright_with_honest_intervals_on_series_left_out(reference):
    record = corpus.record(corpus.folds(corpus.sets(reference)))
    for name, most in (("table-1", 0.85), ("commodities", 0.75), ("national", 0.80)):
        own = record.loc[name, "mixture"]
        assert own["crps_ratio"] <= most
        assert 0.92 <= own["coverage_95"] <= 0.98
        assert 0.90 <= own["experience_coverage_95"] <= 0.98
        assert own["experience_error_ratio"] <= 0.75
    # From an independent calculation.
    baseline = record.xs("no-change", level=1)
    assert baseline["crps_ratio"][:2].tolist() == pytest.approx([1.73, 0.77], abs=0.01)


def test_refitted_numbers_can_be_passed_on_and_change_the_forecast(cli, tmp_path):
    data = walks("abc", 10)
    data.to_csv(tmp_path / "own.csv", index=False)
    [fitted] = cli("prior", tmp_path / "own.csv", "--model", "mixture", "--json").json
    (tmp_path / "prior.json").write_text(json.dumps([fitted]))
    flags = {"model": "mixture", "scenario": "expected"}
    shipped, own = (api.forecast(data, prior=p, **flags) for p in (None, tmp_path / "prior.json"))
    # These series never slow.
    assert own["experience"].iloc[-1] > 1.5 * shipped["experience"].iloc[-1]
    with pytest.raises(InputError, match="7 years or more"):
        api.prior(walks("a", 6), model="mixture")
