"""A study, its releases and a bundle, as commit 762f808 stored them: see first-release/make.sh."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support.studies import call, git, table
from support.teams import clone, edit_sources, entries, publish, sha

RAW = "data/raw/widget.csv"
FIRST_COSTS = {1: "101.13", 2: "102.17", 3: "103.19"}


@pytest.fixture
def old(tmp_path):
    archive = Path(__file__).parent / "first-release/stored.tar.xz"
    subprocess.run(["tar", "-xf", archive, "--no-same-owner", "-C", tmp_path], check=True)
    return tmp_path / "study"


def first_cost(study):
    return (study / RAW).read_text().splitlines()[1].split(",")[1]


@pytest.mark.slow
def test_all_of_it_opens_and_reading_it_changes_no_tracked_file(old, doublings):
    for name in ("v1", "v2", "../v1.zip"):
        assert "Every hash matches" in doublings(old, "verify", name)
    # Of its results, only the bounds of breakeven have been corrected since.
    said = doublings(old, "verify", "../v1.zip", "--rebuild", code=1)
    assert set(re.findall(r"(\w+)/widget/(\S+) was ", said)) == {
        ("breakeven", f"{name}_{end}_95")
        for name in ("experience", "investment")
        for end in ("lower", "upper")
    }
    assert "The code has changed" in said
    traced = doublings(old, "trace", "series/widget/2015/cost", "--at", "v1", "--json")
    assert json.loads(traced)["value"] == 101.13
    assert "from vintage 1 to 3" in doublings(old, "diff", "v1", "v2", "--table", "fits")
    rows = json.loads(doublings(old, "log", "widget", "--json"))
    assert [row["vintage"] for row in rows] == [1, 2, 3]
    git(old, "checkout", "v1")
    assert "edited" not in doublings(old, "run")
    assert table(old, "series")["cost"][0] == 101.13
    git(old, "checkout", "-")
    assert git(old, "status", "--short", "--untracked-files=no") == ""
    doublings(old, "status")
    assert first_cost(old) == "103.19"


def test_its_vintages_get_records_at_the_first_change_and_are_then_shared(old, doublings):
    doublings(old, "restore", "widget", "--vintage", 1)
    call(old, "dvc", "gc", "--workspace", "--force")
    publish(old)
    new = clone(old, "new")
    for number, cost in FIRST_COSTS.items():
        doublings(new, "restore", "widget", "--vintage", number)
        assert first_cost(new) == cost


def test_a_clone_gets_an_earlier_vintage_that_only_an_old_pointer_names(old, doublings):
    publish(old)
    new = clone(old, "new")
    for study in (old, new):
        # DVC looks for each commit's files on that commit's remote, and these have none.
        call(study, "dvc", "remote", "add", "--local", "--default", "store", old.parent / "store")
    call(old, "dvc", "push", "--all-commits")
    doublings(new, "restore", "widget", "--vintage", 2)
    assert first_cost(new) == "102.17"


def test_a_pointer_that_a_release_turned_back_does_not_mislead(old, doublings):
    git(old, "checkout", "v1", "--", f"{RAW}.dvc")
    call(old, "dvc", "checkout")
    assert first_cost(old) == "101.13"
    assert "edited" not in doublings(old, "status")
    assert first_cost(old) == "103.19"


def test_its_journal_becomes_a_vintage_and_overwrites_no_edit(old, doublings):
    fourth = (old / RAW).read_text().replace("103.19", "104.23")
    text = (old / "config/sources.yaml").read_text().replace("vintage: 3", "vintage: 4")
    text = text.replace(entries(old)["widget"]["sha256"], sha(fourth))
    (old / ".doublings/data/raw").mkdir(parents=True)
    for folder in (old, old / ".doublings"):
        (folder / RAW).write_text(fourth)
    (old / ".doublings/pending.json").write_text(json.dumps({"files": [RAW], "sources": text}))
    edit_sources(old, "  widget:\n", "  widget:\n    title: Typed since\n")
    assert "edited" not in doublings(old, "status")
    assert first_cost(old) == "103.19"
    doublings(old, "restore", "widget", "--vintage", 4)
    assert (first_cost(old), entries(old)["widget"]["title"]) == ("104.23", "Typed since")


def test_its_release_is_bundled_without_a_source_that_is_marked_now(old, tmp_path, doublings):
    edit_sources(old, "  widget:\n", "  widget:\n    redistributable: false\n")
    doublings(old, "release", "v2", "--bundle", "../v2.zip")
    doublings(old, "verify", "../v2.zip")
    shutil.unpack_archive(tmp_path / "v2.zip", crate := tmp_path / "crate")
    texts = [path.read_text() for path in crate.rglob("*.*") if path.suffix != ".svg"]
    assert not [cost for cost in ("103.19", "81.37", "32.57") if cost in "".join(texts)]
    assert "fits/widget/differences/learning_rate" in (crate / "report.html").read_text()
