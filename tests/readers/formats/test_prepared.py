"""What `doublings prepare` prints is itself a file of series."""

import pandas as pd
import pytest

from support import CASES


def comparable(outcome):
    of_the_file = ["source", "lines", "initial", "initial_experience"]
    return pd.DataFrame(outcome.json).drop(columns=of_the_file)


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        "unit-row.csv",
        "unit-row.csv --timing start",
        "unit-size.csv",
        "unit-size.csv --years 2016:",
        "capacity-factor.csv",
        "then-year.csv",
        "stacked.csv",
        "late-costs.csv early-production.csv --initial zero --timing end",
        "quarters.csv --repeats keep",
        "quarters.csv --repeats mean",
    ],
)
def test_the_output_of_prepare_is_read_again_with_the_same_result(
    cli, monkeypatch, tmp_path, arguments
):
    monkeypatch.chdir(CASES)
    as_json, as_csv = (cli("prepare", *arguments.split(), form) for form in ("--json", "--csv"))
    for printed in (as_json, as_csv):
        (tmp_path / "again").write_text(printed.out)
        again = cli("prepare", tmp_path / "again", "--json")
        pd.testing.assert_frame_equal(comparable(as_json), comparable(again), rtol=1e-12)
