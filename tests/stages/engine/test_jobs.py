"""A job gets what its rule declares, and nothing else."""

import json
import re
import shutil

import pytest

from doublings.stages.engine.jobs import Job, Undeclared
from support.studies import call, results


def job_of(study, stage, *inputs):
    [order] = study.glob(f".doublings/orders/{stage}-*.json")
    built = [next(study.glob(f".doublings/build/{name}.parquet")) for name in inputs]
    return Job([order, *built], [study / f".doublings/build/{order.stem}/out.parquet"])


def test_a_job_has_only_its_declared_settings_tables_and_outputs(built):
    job = job_of(built, "hindcast", "validate-*/series")
    assert (job.settings.hindcast.window, job.settings.forecast.rho) == (5, 0.19)
    assert len(job.read("series")["series"]) == 10
    with pytest.raises(AttributeError, match="money"):
        _ = job.settings.money
    with pytest.raises(AttributeError, match="draws"):
        _ = job.settings.forecast.draws
    with pytest.raises(Undeclared, match="no input fits"):
        job.read("fits")
    with pytest.raises(Undeclared, match=r"other\.txt"):
        job.write({"other.txt": b""})


def test_a_log_says_what_its_job_did(built):
    log = (built / ".doublings/logs/fit-0.log").read_text()
    assert re.search(r"Read 10 rows of \S+/series.parquet", log)
    assert re.search(r"Wrote 4 rows to \S+/fits.parquet", log)
    assert json.loads(re.search("Settings: (.*)", log)[1]).keys() == {"fit", "seed"}


@pytest.mark.parametrize("stage", ["ingest", "forecast"])
def test_a_run_succeeds_after_a_stages_output_is_deleted_and_a_credit_edited(study, stage):
    [folder] = study.glob(f".doublings/build/{stage}-*")
    shutil.rmtree(folder)
    sources = study / "config/sources.yaml"
    sources.write_text(sources.read_text().replace("  own:\n", "  own:\n    credit: A survey\n"))
    call(study, "doublings", "run")
    assert "A survey" in (study / "results/report.html").read_text()
    call(study, "doublings", "verify")


def test_a_folder_that_has_lost_a_file_is_built_again(study):
    before = results(study)
    next(study.glob(".doublings/build/tabulate-*/csv/tables/trends.csv")).unlink()
    (study / "results/report.html").unlink()
    call(study, "doublings", "run")
    assert results(study) == before
