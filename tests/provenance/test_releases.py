"""Releases and today's results, verified and rebuilt with the real git, DVC and Snakemake."""

import json
import re
import shutil
from pathlib import Path

import pytest

from doublings.provenance.trace import Tracer
from support import RELEASED
from support.changed_code import with_higher_learning_rates
from support.messages import expect
from support.studies import NAME, RAW, call, configure, git, prices

pytestmark = pytest.mark.slow

NUMBER = f"fits/{NAME.replace('/', '%2F')}/loglog/learning_rate"


STORED = RELEASED / "format-1.zip"


@pytest.mark.parametrize(
    "name", [RAW, "results/tables/fits.csv", "results/figures/pit.svg", "results/manifest.json"]
)
def test_one_changed_byte_fails_verify(study, doublings, name):
    doublings(study, "verify")
    (study / name).write_bytes((study / name).read_bytes()[:-1] + b" ")
    kind = "bad-manifest" if name.endswith("manifest.json") else "changed-file"
    expect(doublings(study, "verify", code=1).messages, kind, at=Path(name).name)
    expect(doublings(study, "release", "v1", code=2).messages, "stale-results")


def test_a_clone_traces_and_rebuilds_the_first_release_after_two_more_vintages(
    study, tmp_path, doublings, monkeypatch
):
    (study / "draft.txt").write_text("mine")
    git(study, "add", "draft.txt")
    call(study, "dvc", "remote", "add", "--default", "store", tmp_path / "remote")
    # Git then knows no author.
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", "/dev/null")
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    doublings(study, "release", "v1")
    assert git(study, "status", "--short") == "A  draft.txt\n"
    expect(doublings(study, "release", "v1", code=2).messages, "release-name-taken", '"v1"')
    for ratio in (0.7, 0.6):
        (tmp_path / "own.csv").write_text(prices(ratio))
        doublings(study, "add", tmp_path / "own.csv")
    configure(study, report={"most": 0})
    doublings(study, "run")
    doublings(study, "release", "v2")
    call(study, "dvc", "push")
    git(study, "clone", ".", "../clone")
    clone = tmp_path / "clone"
    call(clone, "dvc", "pull")
    found = json.loads(doublings(clone, "trace", NUMBER, "--at", "v1", "--json"))
    assert found["value"] == pytest.approx(0.2)
    assert [item["rows"] for item in found["inputs"]] == [list(range(2, 10))]
    assert "bytes are identical" in doublings(clone, "verify", "v1", "--rebuild")


def test_a_release_of_format_1_still_opens_and_rebuilds(tmp_path, doublings):
    said = doublings(tmp_path, "verify", STORED, "--rebuild", code=1)
    # Only the bounds of breakeven and the test of a break have been corrected since.
    differing = [line for line in said.splitlines() if " was " in line and "/widget/" in line]
    assert differing
    assert all(
        re.search(r"breakeven/widget/\w+_95 was|/break_p_value was", line) for line in differing
    )
    assert "The code has changed" in said
    shutil.unpack_archive(STORED, tmp_path)
    assert Tracer(tmp_path).trace("series/widget/2001/cost")["value"] == 82


def test_a_rebuild_by_changed_code_names_the_numbers_that_differ(since_v1, tmp_path):
    copy = with_higher_learning_rates(tmp_path)
    log = call(since_v1, "doublings", "verify", "v1", "--rebuild", code=1, PYTHONPATH=str(copy))
    assert "/loglog/learning_rate was 0.2 and is 0.3" in log
    assert "The code has changed" in log
