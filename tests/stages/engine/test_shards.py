"""Neither the number of shards nor that of cores shows in the results."""

import json

import pytest

from support.studies import call, configure, results, study_of, walks


@pytest.mark.slow
def test_results_are_the_same_bytes_for_any_cores_and_shards(tmp_path):
    rows = walks(["all", "b", "B", "é", "z", "a/b", "m"], 12)
    config = {"report": {"most": 1}, "forecast": {"paths": 2, "rho": "estimated"}}
    study = study_of(tmp_path, rows.drop(index=[3, 4]).to_csv(index=False), config)

    def built():
        folders = ("tables", "provenance", "figures", "exports")
        return {
            path: content for path, content in results(study).items() if path.parent.name in folders
        }

    whole = built()
    for shards, cores in ((3, 1), (9, 2)):
        configure(study, build={"shards": shards})
        call(study, "doublings", "run", "--cores", cores)
        assert len(list(study.glob(".doublings/build/fit-*"))) == shards
        assert built() == whole
    assert len(list(study.glob("results/figures/*-fan.svg"))) == 1
    found = json.loads(call(study, "doublings", "trace", "fits/%61ll/loglog/n", "--json"))
    assert (found["value"], found["inputs"][0]["rows"]) == (10, list(range(2, 12)))


def test_only_the_figures_of_a_changed_series_are_drawn_again(study):
    def stamps():
        return {path: path.stat().st_mtime_ns for path in study.glob(".doublings/figures/*")}

    before, raw = stamps(), study / "data/raw/own.csv"
    raw.write_text(raw.read_text().replace("short,2001,4,", "short,2001,3,"))
    call(study, "doublings", "run")
    drawn = [path.read_text() for path, stamp in stamps().items() if before.get(path) != stamp]
    assert 0 < len(drawn) < len(before) / 2
    assert all(">short<" in svg for svg in drawn)
