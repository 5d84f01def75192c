"""What cannot be right does not pass from one stage to the next."""

import typing

import numpy as np
import pandas as pd
import pytest
from pandera.errors import SchemaErrors

from doublings import api
from doublings.analyses.audit import check_claims
from doublings.analyses.headlines import headlines_table
from doublings.prepare.observations import Observation
from doublings.settings.claims import Claim
from doublings.settings.forecasts import ForecastSettings
from doublings.stages.engine.jobs import Job
from doublings.tables.catalogue import BETWEEN_STAGES, TABLES
from doublings.tables.frames import frame
from doublings.tables.observations import OBSERVATIONS
from doublings.tables.schemas import checked

DECLARED = TABLES | BETWEEN_STAGES


def stored(study, stage, name):
    [file] = study.glob(f".doublings/build/{stage}-*/{name}.parquet")
    return pd.read_parquet(file)


@pytest.mark.parametrize(
    ("stage", "name", "column", "value"),
    [
        ("validate", "series", "cost", -5.0),
        ("validate", "series", "cost", 0.0),
        ("validate", "series", "cost", np.nan),
        ("validate", "series", "cost", np.inf),
        ("validate", "series", "cost", "12"),
        ("validate", "series", "year", "2001"),
        ("validate", "series", "experience", -1.0),
        ("validate", "series", "technology", ""),
        ("validate", "series", "currency", 5),
        ("validate", "series", "timing", "middle"),
        ("validate", "series", "provisional", "yes"),
        ("ingest", "observations", "cost", -5.0),
        ("ingest", "observations", "production", -1.0),
        ("ingest", "indices", "year", 2000),
        ("fit", "fits", "learning_rate", 1.5),
        ("fit", "fits", "exponent_error", -0.1),
        ("fit", "fits", "n", 2.5),
        ("fit", "fits", "method", "loglog"),
        ("fit", "fits", "undeclared", 1.0),
        ("forecast", "forecasts", "probability_under_target", 1.01),
        ("forecast", "forecasts", "lower_95", -1.0),
        ("hindcast", "hindcast", "coverage_95", -0.1),
    ],
)
def test_a_wrong_type_range_or_key_is_refused(built, stage, name, column, value):
    data = checked(DECLARED[name], stored(built, stage, name))
    with pytest.raises(SchemaErrors, match=column):
        checked(DECLARED[name], data.assign(**{column: value}))


def test_odd_but_sound_results_pass():
    rows = pd.DataFrame(
        {
            "year": [2000, 2001],
            "cost": [5, 4],
            "production": [11, 10],
            "cumulative_production": [10, 20],
        }
    )
    series = api.prepare(rows)
    assert series["initial_experience"][0] == -1
    empty = {name: frame(table, []) for name, table in TABLES.items()}
    unforecast = headlines_table(empty | {"series": series}, ForecastSettings())
    assert checked(DECLARED["headlines"], unforecast)["median"].isna().all()
    none = {"observations": frame(OBSERVATIONS, [])}
    claims = check_claims({"lost": Claim(learning_rate=0.2)}, none, none)["claims"]
    assert checked(TABLES["claims"], claims)["status"][0] == "data not available"


def test_a_job_cannot_write_a_table_that_breaks_its_schema(study):
    [order] = study.glob(".doublings/orders/validate-*.json")
    output = study / ".doublings/build/validate-new/series.parquet"
    with pytest.raises(SchemaErrors, match="above 0"):
        Job([order], [output]).write(
            {"series": stored(study, "validate", "series").assign(cost=-5.0)}
        )
    assert not output.exists()


def test_an_observation_has_the_fields_that_its_table_declares():
    kinds = {"text": str, "flag": bool}
    declared = {column.name: kinds.get(column.kind, float) for column in OBSERVATIONS.columns}
    assert typing.get_type_hints(Observation) == declared
