"""A job gets what its rule declares, and nothing else."""

import ast
import json
import re
import shutil
import subprocess
import sys
from importlib.metadata import packages_distributions

import pytest

from doublings.bundled import PACKAGE, bundled
from doublings.provenance.code_hash import code_hash, library_versions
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


@pytest.mark.parametrize("name", ["data/starter/price_indices.csv", "workflow/rules/analyse.smk"])
def test_the_shipped_indices_and_the_rule_files_count_as_code(tmp_path, name):
    for folder in ("workflow", "data/starter"):
        shutil.copytree(bundled(folder), tmp_path / folder)
    command = [
        sys.executable,
        "-c",
        "from doublings.provenance.code_hash import code_hash; print(code_hash())",
    ]

    def hashed():
        return subprocess.check_output(command, cwd=tmp_path / "workflow", text=True).strip()

    assert hashed() == code_hash()
    (tmp_path / name).write_text((tmp_path / name).read_text() + "\n")
    assert hashed() != code_hash()


def test_a_file_in_a_bare_folder_counts_as_code_of_the_package_around_it(tmp_path):
    for folder in ("workflow", "data/starter"):
        shutil.copytree(bundled(folder), tmp_path / folder)
    program = (
        "from doublings.provenance.code_hash import code_hash;"
        "print(code_hash('doublings.exports.iamc'), code_hash('doublings.curves.fits'))"
    )

    def hashed():
        command = [sys.executable, "-c", program]
        return subprocess.check_output(command, cwd=tmp_path / "workflow", text=True).split()

    exports, curves = hashed()
    template = tmp_path / "workflow/doublings/exports/templates/sheet.txt"
    template.parent.mkdir()
    template.write_text("new")
    exports_after, curves_after = hashed()
    assert exports_after != exports
    assert curves_after == curves


def test_the_version_of_every_library_that_can_change_a_result_is_hashed():
    imported = set()
    for file in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    # These schedule, lock and talk to the user, and compute nothing.
    harmless = {"doublings", "snakemake", "filelock", "typer", "rich", "dvc"}
    owners = packages_distributions()
    unhashed = [
        name
        for name in imported - sys.stdlib_module_names - harmless
        if not {re.sub("[_.]", "-", own.lower()) for own in owners[name]} & set(library_versions())
    ]
    assert "pint" in imported
    assert unhashed == []
