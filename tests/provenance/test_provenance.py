import hashlib
import json
import re
import shutil
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from doublings import api
from doublings.bundled import PACKAGE, bundled
from doublings.provenance.trace import Tracer
from doublings.tables.catalogue import STUDY_TABLES
from support import RELEASED
from support.studies import NAME, RAW, call, configure, git, prices, table

NUMBER = f"fits/{NAME.replace('/', '%2F')}/loglog/learning_rate"
STORED = RELEASED / "format-1.zip"


@pytest.mark.slow
def test_every_number_of_the_starter_has_a_trace(starter):
    tracer, count = Tracer(starter / "results"), 0
    for declared in STUDY_TABLES.values():
        for stem, row in tracer.rows(declared).items():
            for column in declared.numbers:
                found = tracer.trace(f"{stem}/{column}")
                assert found["value"] == row[column]
                assert found["inputs"]
                count += 1
    assert count > 50_000


def test_traces_list_all_rows_that_matter_and_none_of_another_series(starter, tmp_path):
    tracer, raw = Tracer(starter / "results"), starter / "data/raw"
    for number, keys in (
        ("series/gallium/1990/cost", ("gallium", 1990)),
        ("fits/gallium/loglog/exponent", ("gallium", "loglog")),
    ):
        found = tracer.trace(number)
        listed = {item["source"]: item["rows"] for item in found["inputs"]}
        for source, column in (("starter", 2), ("starter-indices", 2)):
            lines = (raw / f"{source}.csv").read_text().splitlines()
            assert {lines[row - 1].split(",")[0] for row in listed[source]} <= {"gallium", "USD"}
            for index in set(range(1, len(lines))) - {row - 1 for row in listed[source]}:
                cells = lines[index].split(",")
                cells[column] = str(float(cells[column]) * 1.1)
                lines[index] = ",".join(cells)
            (tmp_path / f"{source}.csv").write_text("\n".join(lines))
        look, key = (api.prepare, "year") if number.startswith("series") else (api.fit, "method")
        again = look(
            tmp_path / "starter.csv", money="USD2025", indices=[tmp_path / "starter-indices.csv"]
        )
        assert again.set_index(["technology", key]).loc[
            keys, number.split("/")[-1]
        ] == pytest.approx(found["value"], rel=1e-12)


def test_a_mistyped_id_suggests_a_near_one(starter):
    log = call(starter, "doublings", "trace", "fits/galium/loglog/exponant", code=2)
    assert 'Did you mean "fits/gallium/loglog/exponent"?' in log


@pytest.mark.parametrize(
    "name", [RAW, "results/tables/fits.csv", "results/figures/pit.svg", "results/manifest.json"]
)
def test_one_changed_byte_fails_verify(study, name):
    call(study, "doublings", "verify")
    (study / name).write_bytes((study / name).read_bytes()[:-1] + b" ")
    assert Path(name).name in call(study, "doublings", "verify", code=1)
    assert "stale or changed" in call(study, "doublings", "release", "v1", code=2)


def test_a_clone_traces_and_rebuilds_the_first_release_after_two_more_vintages(study, tmp_path):
    (study / "draft.txt").write_text("mine")
    git(study, "add", "draft.txt")
    call(study, "dvc", "remote", "add", "--default", "store", tmp_path / "remote")
    anonymous = {"GIT_CONFIG_GLOBAL": "/dev/null", "GIT_CONFIG_NOSYSTEM": "1"}
    call(study, "doublings", "release", "v1", **anonymous)
    assert git(study, "status", "--short") == "A  draft.txt\n"
    assert "never overwritten" in call(study, "doublings", "release", "v1", code=2)
    for ratio in (0.7, 0.6):
        (tmp_path / "own.csv").write_text(prices(ratio))
        call(study, "doublings", "add", tmp_path / "own.csv")
    call(study, "doublings", "run")
    call(study, "doublings", "release", "v2", **anonymous)
    call(study, "dvc", "push")
    git(study, "clone", ".", "../clone")
    clone = tmp_path / "clone"
    call(clone, "dvc", "pull")
    found = json.loads(call(clone, "doublings", "trace", NUMBER, "--at", "v1", "--json"))
    assert found["value"] == pytest.approx(0.2)
    assert [item["rows"] for item in found["inputs"]] == [list(range(2, 10))]
    assert "bytes are identical" in call(clone, "doublings", "verify", "v1", "--rebuild")


def test_a_bundle_never_unpacks_outside_its_folder(cli, tmp_path):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as bundle:
        bundle.writestr("../escaped", "x")
    assert "outside the bundle" in cli("verify", tmp_path / "bad.zip").err


@pytest.mark.slow
def test_a_release_of_format_1_still_opens_and_rebuilds(tmp_path):
    said = call(tmp_path, "doublings", "verify", STORED, "--rebuild", code=1)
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
    copy = tmp_path / "checkout/workflow"
    shutil.copytree(PACKAGE.parent, copy)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(bundled(name), copy.parent)
    module = copy / "doublings/analyses/fits.py"
    module.write_text(
        module.read_text().replace("two orders", "2 orders").replace("1 - ratio", "1.1 - ratio")
    )
    log = call(since_v1, "doublings", "verify", "v1", "--rebuild", code=1, PYTHONPATH=str(copy))
    assert "/loglog/learning_rate was 0.2 and is 0.3" in log
    assert "The code has changed" in log


def test_the_audit_finds_that_van_sark_used_the_nonlinear_fit(cli, reference):
    file = reference / "pcdb/Ethanol_(Brazil).csv"
    best = cli(
        "audit",
        file,
        "--progress-ratio",
        0.832,
        "--tolerance",
        0.002,
        "--years",
        "1980:2002",
        "--json",
    ).json[0]
    assert (best["method"], best["matches"], best["departures"]) == ("nonlinear", True, 0)


@pytest.mark.slow
def test_the_papers_template_replicates_the_papers(reference, tmp_path):
    call(tmp_path, "doublings", "init", ".", "--template", "papers")
    assert "doublings refresh" in call(tmp_path, "doublings", "run", code=2)
    call(tmp_path, "doublings", "refresh", "--mirror", reference)
    status = table(tmp_path, "claims").set_index("claim")["status"]
    assert status.filter(like="lafond").value_counts().to_dict() == {
        "reproduced": 50,
        "data not available": 1,
    }
    # Calculated: 0.833, 0.932, 0.708 and 0.725. Published: 0.832, 0.932, 0.71 and 0.724.
    within = "within its stated error"
    assert status.filter(like="ethanol-19").tolist() == [within, "reproduced", "reproduced", within]
    rows = table(tmp_path, "replication").set_index("entry")
    assert set(rows["status"]) == {"agrees", "differs"}
    table_1 = rows.filter(like="lafond-2018-table-1", axis=0)
    assert len(table_1) == 500
    assert table_1.query("status == 'differs'")["quantity"].tolist() == [
        "TitaniumDioxide, autocorrelation",
        "Vinyl Chloride, autocorrelation",
    ]
    assert rows["remark"][rows["status"] == "differs"].notna().all()
    for entry, calculated in {
        "van-sark-2008-3.2-1985-2002-progress-ratio": 0.708,
        "van-sark-et-al-2008-table-5-0.3-w-by-2030-ratio-0.794-gw": 1841,
        "ferioli-2009-table-1-investment-at-19-to-a-cost-of-0.05": 414,
        "nemet-2009-table-1-all-windows-subsidy-in-billion-95th-percentile": 182,
        "nemet-2009-5.1-price-of-2006-lower-bound": 1.52,
    }.items():
        assert rows.loc[entry, "ours"] == pytest.approx(calculated, rel=0.003)
    traced = call(tmp_path, "doublings", "trace", f"replication/{entry}/ours")
    assert "data/raw/pv-nemet.csv" in traced
    assert "ethanol" not in traced
    page = (tmp_path / "results/report.html").read_text()
    assert "Table 1: 498 of 500 agree" in page
    assert len(list(tmp_path.glob("results/figures/*-figure-*.svg"))) == 45


def test_pinned_sources_are_fetched_from_a_server_and_other_bytes_refused(study, tmp_path):
    (tmp_path / "good.csv").write_text(prices(0.7))
    (tmp_path / "bad.csv").write_text(prices(0.6))
    sha = hashlib.sha256(prices(0.7).encode()).hexdigest()
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with (study / "config/sources.yaml").open("a") as sources:
            for name in ("bad", "good"):
                url = f"http://127.0.0.1:{server.server_port}/{name}.csv"
                sources.write(f"  {name}: {{file: data/raw/{name}.csv, url: '{url}', ")
                sources.write(f"currency: none, pinned_sha256: '{sha}'}}\n")
        log = call(study, "doublings", "refresh", code=2, no_proxy="127.0.0.1")
        server.shutdown()
    assert "bad.csv are not the pinned ones" in log
    assert (study / "data/raw/good.csv").read_text() == prices(0.7)
    assert not (study / "data/raw/bad.csv").exists()


def test_a_trace_says_how_each_file_was_read_and_what_is_provisional(study, cli, monkeypatch):
    (study.parent / "own.csv").write_text(
        "Item,Case,2024,2025,2026,2030f\n"
        "Price (nominal k$/MW),A,9,8,7,1\nPrice (nominal k$/MW),B,1,1,1,1\nCapacity,A,1,2,4,99\n"
    )
    call(study, "doublings", "add", "../own.csv", "--id", "new", "--where", "Case=A")
    configure(study, money={"provisional": True})
    call(study, "doublings", "run")
    monkeypatch.chdir(study)
    for number, said in (
        ("fits/new/loglog/learning_rate", "The costs of 2026 are provisional"),
        ("series/new/2026/cost", "deflate-first, provisional"),
    ):
        steps = "\n".join(step["detail"] for step in cli("trace", number, "--json").json["steps"])
        assert "USD per MW, nominal; multiplied by 1,000" in steps
        assert '"Capacity": taken as cumulative' in steps
        assert "Left out as projections: 2030" in steps
        assert said in steps
    assert "taken as cumulative" in (study / "results/report.html").read_text()
