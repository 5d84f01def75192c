"""What reaches the workflow from outside: Snakemake's arguments, profiles, and another workflow."""

import json
import re
import shutil

import pytest

from doublings.bundled import bundled
from doublings.stages.engine.overrides import settings_with_overrides
from support.messages import expect, refused
from support.studies import RAW, call, configure, prices, results, stages_run, table


def manifest(study):
    return json.loads((study / "results/manifest.json").read_text())


def test_a_dry_run_shows_what_is_due_and_changes_nothing(study):
    before = results(study)
    assert "Nothing to be done" in call(study, "doublings", "run", "--", "-n")
    (study / RAW).write_text(prices(0.7))
    assert re.search(r"\nfit +1\n", call(study, "doublings", "run", "--", "-n"))
    assert results(study) == before


def test_arguments_are_passed_on_when_the_results_are_current(study):
    assert "digraph" in call(study, "doublings", "run", "--", "--rulegraph")
    with stages_run(study) as stages:
        log = call(study, "doublings", "run", "--", "--forcerun", "export")
    assert "Writing the exports" in log, "a rule's message shows as progress"
    assert stages == {"export", "publish"}


def test_overrides_change_the_results_are_recorded_and_cannot_be_released(study, tmp_path):
    (tmp_path / "more.yaml").write_text("forecast: {to: 2030}\ntitle: Other\nseed: 1\n")
    more = ["--configfile", tmp_path / "more.yaml", "--config", "forecast={to: 2010}"]
    assert "forecast.to" in call(study, "doublings", "run", "--", *more)
    assert table(study, "forecasts")["year"].max() == 2010
    assert manifest(study)["overrides"] == {"title": "Other", "forecast": {"to": 2010}}
    assert manifest(study)["settings"]["config"]["forecast"]["to"] == 2010
    assert "Nothing to be done" in call(study, "snakemake", "--cores", 1, *more)
    assert "other settings than config/config.yaml" in call(study, "doublings", "status")
    call(study, "doublings", "release", "v1", code=2)
    call(study, "doublings", "run")
    assert table(study, "forecasts")["year"].max() == 2027
    assert "overrides" not in manifest(study)


def test_a_mistyped_override_is_refused(study, doublings):
    log = doublings(study, "run", "--", "--config", "sed=2", code=2)
    assert log == f"error: {expect(log.messages, 'plan-refused', '--config', 'sed:', 'seed')}\n"


def test_overrides_are_merged_key_by_key_and_checked_as_the_file_is(study):
    configure(study, forecast={"to": 2040})
    given = {"forecast": {"to": "null", "draws": "500"}, "money": {"currency": "USD"}}
    settings, changed = settings_with_overrides(study, given)
    assert changed == {"forecast": {"to": None, "draws": 500}}
    assert settings.forecast.scenario == "expected"
    with refused("out-of-range", at="forecast.draws"):
        settings_with_overrides(study, {"forecast": {"draws": 1}})


@pytest.mark.parametrize(
    ("text", "cores"), [("executor: local\n", r"\d+"), ("cores: 3\n", "3")], ids=["local", "cores"]
)
def test_a_local_profile_works(study, text, cores):
    (study / "workflow/profiles/laptop").mkdir(parents=True)
    (study / "workflow/profiles/laptop/config.yaml").write_text(text)
    (study / "results/report.html").unlink()
    log = call(study, "doublings", "run", "--profile", "laptop", "--verbose")
    assert re.search(f"Provided cores: {cores}", log)
    assert (study / "results/report.html").is_file()


@pytest.mark.slow
def test_another_workflow_imports_a_study_as_the_docs_show(built, tmp_path):
    study = shutil.copytree(built, tmp_path / "costs")
    page = bundled("docs/extending.md").read_text()
    [snakefile] = [
        text for text in re.findall(r"(?s)```python\n(.*?)```", page) if "module " in text
    ]
    (tmp_path / "Snakefile").write_text(snakefile)
    call(tmp_path, "snakemake", "--cores", 2)
    assert table(study, "forecasts")["year"].max() == 2050
    assert ",2050," in (tmp_path / "model/forecasts.csv").read_text()
    assert manifest(study)["overrides"] == {"forecast": {"to": 2050}}
    assert not (tmp_path / "results").exists()
