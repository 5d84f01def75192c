"""A claim gets no better a verdict than the data allow."""

import io

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

from doublings import api
from doublings.analyses.audit import check_claims
from doublings.api.inputs import collect_inputs
from doublings.settings.claims import Claim

EXPERIENCE = 1.4 ** np.arange(14.0)
EXACT = pd.DataFrame(
    {
        "technology": "a",
        "year": range(2000, 2014),
        "cost": EXPERIENCE ** np.log2(0.763),
        "cumulative_production": EXPERIENCE,
    }
)
WANDERING = EXACT.assign(cost=EXACT["cost"] * np.exp(0.25 * np.sin(np.arange(14) / 2)))
SILICON = ["--factor", "silicon_price", "--json"]


@pytest.fixture(scope="module")
def exact():
    return collect_inputs([EXACT], {}).read_tables()


@pytest.fixture(scope="module")
def wandering():
    return collect_inputs([WANDERING], {}).read_tables()


def verdict(tables, text):
    claim = Claim.model_validate({"technology": "a", **YAML().load(io.StringIO(text))})
    # A build passes its claims on as JSON.
    claim = Claim.model_validate(claim.model_dump(mode="json", exclude_defaults=True))
    return check_claims({"c": claim}, *tables)["claims"].iloc[0]


@pytest.mark.parametrize(
    ("figure", "status"),
    [
        ("progress_ratio: 0.76", "reproduced"),
        ("progress_ratio: 0.760", "not reproduced"),
        ("learning_rate: '0.240'", "not reproduced"),
        ("exponent: -0.390", "reproduced"),
        ("exponent: -0.400", "not reproduced"),
        ("progress_ratio: 0.760, error: 0.004", "within its stated error"),
        ("progress_ratio: 0.763, error: 0.004", "reproduced"),
        ("progress_ratio: 0.760, tolerance: 0.004", "reproduced"),
    ],
)
def test_a_claim_is_held_to_its_digits(exact, figure, status):
    assert verdict(exact, f"{{{figure}, years: '2000:2013'}}")["status"] == status


@pytest.mark.slow
def test_a_match_by_picked_years_is_inconclusive(wandering):
    early = api.fit(WANDERING, method="loglog", years="2003:2008")["progress_ratio"][0]
    row = verdict(wandering, f"progress_ratio: {early:.2f}")
    assert row["status"] == "inconclusive"
    assert row["lowest_variant"] < 0.7 < 0.8 < row["highest_variant"]
    assert verdict(wandering, f"{{progress_ratio: {early:.2f}, years: '2003:2008'}}")["status"] == (
        "reproduced"
    )


@pytest.mark.slow
def test_a_match_by_another_method_on_all_years_stands(wandering):
    other = api.fit(WANDERING, method="nonlinear")["progress_ratio"][0]
    row = verdict(wandering, f"{{progress_ratio: {other:.4f}, method: loglog}}")
    assert (row["status"], row["method"]) == ("reproduced under other choices", "nonlinear")


@pytest.mark.slow
def test_the_command_keeps_a_last_zero(cli, tmp_path):
    EXACT.to_csv(file := tmp_path / "a.csv", index=False)
    flags = ("audit", file, "--years", "2000:2013", "--json", "--progress-ratio")
    assert cli(*flags, "0.76").json[0]["matches"]
    assert not cli(*flags, "0.760").json[0]["matches"]
    assert cli(*flags, "many").code == 2


@pytest.fixture
def modules(reference):
    return reference / "drivers/helveston-2022.csv"


@pytest.mark.slow
def test_an_audit_finds_the_rate_that_needs_the_further_factor(cli, modules):
    flags = ["--entity", "China", "--learning-rate", "0.3233", "--years", "2007:2020"]
    best = cli("audit", modules, *flags, *SILICON).json[0]
    assert (best["matches"], best["factors"], best["departures"]) == (True, "silicon_price", 1)
