"""What a study says of its headline forecast: its fallbacks, its doubts and its record."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

from doublings import api
from doublings.bundled import bundled
from doublings.tables.display import amount
from support.studies import call, study_of, table, walks


def words(study, section):
    page = (study / "results/report.html").read_text()
    [part] = re.findall(rf'<section id="{section}".*?</section>', page, re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", part)).split())


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Costs that swing about one level, one series with a gap, and one without production."""
    rows = walks(["gapped", "level", "unmade"], 14)
    rows["cost"] = 5 + np.sin(np.arange(len(rows)) * 2.4) / 50
    rows.loc[rows["technology"] == "unmade", "cumulative_production"] = np.nan
    rows = rows.drop(index=6)
    config = {"forecast": {"reference_class": "technology"}, "fit": {"methods": ["differences"]}}
    return study_of(tmp_path_factory.mktemp("mixed"), rows.to_csv(index=False), config)


def test_a_fallback_is_told_in_the_summary_its_footnote_and_the_exports(mixed):
    told = "The forecast is by moore under expected, not by mixture under expected: the series has"
    summary = words(mixed, "summary")
    assert summary.count(told) == 1
    assert "One series is an exception, as the warnings say: unmade (moore, expected)" in summary
    for name in ("left-out.txt", "custom_costs.csv", "numbers.tex", "_variables.yml"):
        assert told in (mixed / "results/exports" / name).read_text()
    sheet = pd.read_excel(mixed / "results/exports/results.xlsx", engine="openpyxl").set_index(
        "technology"
    )
    assert sheet["model"].to_dict() == {"gapped": "mixture", "level": "mixture", "unmade": "moore"}
    assert told in sheet["fallback"]["unmade"]


def test_the_report_says_when_a_baseline_did_better(mixed, starter):
    for section in ("summary", "accuracy"):
        assert re.search("no-change did better than the headline", words(mixed, section))
    assert "the headline forecast did better than the baselines" in words(starter, "summary")
    assert "On this study's data (2 series)" in words(mixed, "summary")
    assert "Gallium (no-change)" in words(starter, "accuracy")


def test_the_record_is_the_blind_hindcast_against_wright_under_past_growth(starter):
    flags = {"money": "USD2025", "window": "all", "each": True, "technology": "gallium"}
    own, steady = (
        api.hindcast(bundled("data/starter/series.csv"), model=model, production=made, **flags)
        for model, made in (("mixture", "forecast"), ("wright", "past-growth"))
    )
    record = table(starter, "record").query("headline").set_index("technology")
    inside = own["actual_experience"].between(
        own["experience_lower_95"], own["experience_upper_95"]
    )
    misses = [abs(np.log(r["experience"] / r["actual_experience"])).mean() for r in (own, steady)]
    found = record.loc[
        "gallium", ["crps_ratio", "experience_coverage_95", "experience_error_ratio"]
    ]
    assert found.tolist() == pytest.approx(
        [own["crps"].mean() / steady["crps"].mean(), inside.mean(), misses[0] / misses[1]]
    )
    assert record["crps_ratio"]["all"] == pytest.approx(gmean(record["crps_ratio"].drop("all")))


def test_the_file_for_pypsa_names_the_deployment_that_it_assumes(starter):
    last = pd.read_csv(starter / "results/exports/custom_costs.csv", index_col=0).loc[2045]
    assert "forecasts/solar-pv-modules/mixture/expected/2045" in last["further description"]
    assert re.search(r"production of [\d.]+ TW, [\d.]+ times that of 2025", last.iloc[-1])


@pytest.mark.slow
def test_an_old_config_keeps_its_headline_and_gets_the_warnings(tmp_path):
    call(tmp_path, "doublings", "init", ".")
    old = bundled("tests/released/format-1/config/config.yaml").read_text()
    (tmp_path / "config/config.yaml").write_text(old + "report: {most: 0}\n")
    call(tmp_path, "doublings", "run")
    summary = words(tmp_path, "summary")
    assert "the model pooled in the scenario past-growth" in summary
    assert "past-growth assumes a cumulative production of 1,100 TW in 2045" in summary
    assert "uncertain-production assumes" not in summary
    assert "like a commodity" in summary
    assert table(tmp_path, "record").query("headline")["model"].unique().tolist() == ["pooled"]


def test_amounts_are_written_in_the_unit_that_people_use():
    found = [amount(2378041.5, "MW"), amount(0.54, "MW"), amount(6.36e7, "t"), amount(2e6, "cars")]
    assert found == ["2.38 TW", "540 kW", "63.6 Mt", "2.00 million cars"]
