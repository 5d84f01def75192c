"""Loading a recipe or `config/sources.yaml`: as people save them, and with their faults' lines."""

from pathlib import Path

import pytest

from doublings.errors import InputError
from doublings.readers.kinds import lots
from doublings.readers.prices.price_rows import SOURCE_KIND_OF_ROLE
from doublings.readers.words.headers import ROLES
from doublings.settings.sources import COLUMN_ROLES
from doublings.study.config import load_complete_sources, load_sources
from doublings.study.recipes import load_recipe
from support.messages import expect, refused

GOOD = """\
sources:
  prices:
    file: data/raw/prices.csv
    kind: series
    columns:
      year: "#1"
      cost: Prix €
series:
  cells:
    cost: [{source: prices}]
"""
FAULTS = [
    ("kind:", "knid:", "unknown-key", "line 4, sources.prices.knid", '"kind"'),
    ("series:\n", "serie:\n", "unknown-key", "line 8, serie", '"series"'),
    (
        "kind: series",
        "kind: project",
        "unknown-choice",
        "line 4, sources.prices.kind",
        '"projects"',
    ),
    ("cost: Prix", "cots: Prix", "unknown-choice", "line 7, sources.prices.columns.cots", '"cost"'),
    ("{source: prices", "{source: price", "no-such-source", "line 10, series.cells", '"prices"'),
    ("{source:", "{sorce:", "unknown-key", "line 10, series.cells.cost.0.sorce", '"source"'),
    ("prices.csv", "prises.csv", "no-such-file", "line 3, sources.prices.file", "/prices.csv"),
    ('"#1"', "#1", "unquoted-position", "line 6, sources.prices.columns.year", '"#1"'),
    ("kind: series", "where: {a: #2, b: x}", "unquoted-position", "line 4", '"#2"'),
    ("Prix €", "[#2, #3]", "unquoted-position", "line 7", '"#2"'),
    ("cost: Prix", "year: Prix", "duplicate-key", "line 7, sources.prices.columns.year", "line 6"),
    ("    kind", "\tkind", "tab-in-yaml", "line 4", ""),
    ("kind: series", "kind: lots", "option-not-for-kind", "line 10, series.cells.cost", "lots"),
    ("    file: data/raw/prices.csv\n", "", "missing-key", "line 2, sources.prices.file", ""),
    ("Prix €", "[A, B]", "sum-not-for-role", "line 7, sources.prices.columns.cost", ""),
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in ("data/raw", "config"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "data/raw/prices.csv").write_text("year,cost\n2020,1\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def loaded(content, name="cells.yaml"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_recipe(Path(name))


@pytest.mark.parametrize(("old", "new", "kind", "place", "fact"), FAULTS)
def test_a_fault_has_its_line_its_key_and_the_nearest_spelling(folder, old, new, kind, place, fact):
    assert old in GOOD
    with refused(kind, fact, at=f"cells.yaml, {place}"):
        loaded(GOOD.replace(old, new))
    (folder / "config/sources.yaml").write_text(GOOD.replace(old, new), encoding="utf-8")
    with refused(kind, fact, at=f"config/sources.yaml, {place}"):
        load_complete_sources(folder)


def test_a_study_may_join_a_source_that_is_yet_to_be_added(folder):
    (folder / "config/sources.yaml").write_text("series: {cells: {cost: [{source: later}]}}")
    assert list(load_sources(folder).series) == ["cells"]


@pytest.mark.parametrize(
    "text", ["- a\n", "prices.csv\n", "sources:\n", "sources: [a.csv]\n", "sources: {a: b.csv}\n"]
)
def test_what_has_not_the_shape_of_a_recipe_is_refused_at_its_file(folder, text):
    with pytest.raises(InputError) as caught:
        loaded(text)
    assert all(fault.kind and "cells.yaml" in fault.place for fault in caught.value.faults)


@pytest.mark.parametrize(
    "content",
    [
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.encode("utf-16-be"),
        GOOD.encode("cp1252"),
        GOOD.replace("\n", "\r\n"),
        GOOD.replace("\n", "\r"),
        GOOD.replace("\n", "\t\n"),
        GOOD.replace("  ", "\xa0 ").replace(": ", ":\xa0"),
        f"```yaml\n{GOOD}```\n",
        GOOD.replace("[{source: prices}]", "{source: prices}"),
        GOOD.replace("series:\n", "    where: # none yet\nseries:\n"),
    ],
    ids=range(11),
)
def test_a_recipe_reads_the_same_however_it_was_saved(folder, content):
    assert loaded(content).recipe == loaded(GOOD).recipe


def test_numbers_truth_values_and_dates_are_text_where_text_is_meant(folder):
    keys = "sheet: 1.10, where: {Actual: True, 2020: 007, year: [2020-01-01]}, columns: {year: 1.0}"
    found = loaded(f"sources: {{2024: {{file: data/raw/prices.csv, {keys}, strict: True}}}}")
    declared = found.inputs["2024"].declared
    assert (declared.sheet, declared.columns, declared.strict) == ("1.10", {"year": "1.0"}, True)
    assert declared.where == {"Actual": "True", "2020": "007", "year": ("2020-01-01",)}


def test_sources_may_share_keys_by_an_anchor_and_messages_tell_them_apart(folder):
    found = loaded("sources:\n  a: &a {file: data/raw/prices.csv}\n  b: {<<: *a, unit: MW}\n")
    assert [item.file for item in found.inputs.values()] == [
        "data/raw/prices.csv (a)",
        "data/raw/prices.csv (b)",
    ]


@pytest.mark.parametrize("file", ["../data/raw/prices.csv", "..\\data\\raw\\prices.csv"])
def test_a_path_is_seen_from_the_recipe(folder, file):
    found = loaded(f"sources: {{a: {{file: '{file}'}}}}", "config/mine.yml")
    assert found.inputs["a"].data.resolve() == folder / "data/raw/prices.csv"


def test_a_studys_config_is_a_recipe_and_warns_of_other_bytes_than_it_records(folder):
    text = GOOD.replace("kind: series", f"sha256: '{'0' * 64}'")
    found = loaded(text, "config/sources.yaml")
    assert found.inputs["prices"].data == Path("data/raw/prices.csv")
    expect(found.warnings, "edited-locally", at="line 4, sources.prices.sha256")
    with refused("pinned-bytes", at="line 4"):
        loaded(text.replace("sha256", "pinned_sha256"))


def test_every_role_that_a_reader_takes_may_be_named():
    taken = {*ROLES, *SOURCE_KIND_OF_ROLE, *lots._UNIT_HEADERS, *lots._COST_ROLES}
    assert taken <= set(COLUMN_ROLES)
