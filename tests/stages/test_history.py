import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

from doublings.errors import InputError
from doublings.history.diff import Side, diff
from doublings.prepare.tripwires import tripwires
from doublings.settings.refresh import RefreshSettings
from doublings.study.downloads import download
from doublings.tables.history import CAUSES
from studies import RAW, call, prices, results, table


@pytest.fixture
def server(monkeypatch):
    """Gives the answers in `server.answers` in turn: status, body and claimed extra length."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            status, body, extra = running.answers.pop(0)
            self.send_response(status)
            self.send_header("Content-Length", len(body.encode()) + extra)
            self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(body.encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()


def test_passing_failures_are_retried_and_pages_are_joined(server):
    server.answers = [
        (429, "", 0),
        (200, "[", 9),
        (200, '[{"pages": 2}, [1]]', 0),
        (200, "[{}, [2]]", 0),
    ]
    content, _ = download(f"{server.url}/x?format=json", RefreshSettings())
    assert json.loads(content)[1] == [1, 2]
    assert server.asked[-1] == "/x?format=json&page=2"


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([(503, "", 0)] * 4, "answered 503"),
        ([(403, "", 0)], "answered 403"),
        ([(200, "<html>", 0)], "web page"),
    ],
)
def test_a_failure_is_clear_and_shows_no_key(server, monkeypatch, answers, message):
    monkeypatch.setenv("KEY", "secret")
    server.answers = list(answers)
    with pytest.raises(InputError, match=message) as failure:
        download(server.url + "/x?key=${KEY}", RefreshSettings())
    assert server.asked == ["/x?key=secret"] * len(answers)
    assert "secret" not in str(failure.value)


def test_a_grapher_download_brings_its_metadata(server):
    server.answers = [(200, "data", 0), (200, "{}", 0)]
    assert download(f"{server.url}/grapher/pv.csv", RefreshSettings()) == (b"data", b"{}")
    assert server.asked[1] == "/grapher/pv.metadata.json?useColumnShortNames=true"


def rows(cost, **more):
    labels = {"currency": "USD", "price_year": "2020", "cost_per": "W", "production_unit": "MW"}
    return pd.DataFrame(
        {"technology": "pv", "year": range(2000, 2000 + len(cost)), "cost": cost} | labels | more
    )


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (rows([8, 4, 2, 1, 0.25]), []),
        (rows([24, 12, 6, 3], price_year="2025"), []),
        (
            rows([24, 12, 6, 3]),
            ["pv: the history of cost is rescaled by 3, with nothing declared."],
        ),
        (rows([8, 12, 2, 1]), ["pv: cost of 2001 is revised by a factor of 3."]),
        (rows([8, 4, 2, 1, 3]), ["pv: the cost of 2004 is 6 times its forecast."]),
        (rows([8, 4]), ["pv: cost is gone for 2002-2003."]),
        (rows([8, 4, 2, 1], cost_per="kW"), ['pv: cost_per was "W" and is "kW".']),
        (rows([8], technology="wind"), ["pv: the series is gone."]),
    ],
)
def test_tripwires(new, expected):
    assert tripwires(rows([8, 4, 2, 1]), new, RefreshSettings()) == expected


def test_a_bad_edition_is_held_until_it_is_accepted(study, server):
    server.answers = [(200, prices(0.8), 0), (200, prices(0.8), 0), (200, prices(0.5), 0)]
    call(study, "doublings", "add", f"{server.url}/own.csv")
    assert "own: unchanged" in call(study, "doublings", "refresh")
    before = results(study)
    assert "is revised by a factor" in call(study, "doublings", "refresh", code=3)
    assert (results(study), (study / RAW).read_text()) == (before, prices(0.8))
    call(study, "doublings", "refresh", "--accept")
    assert table(study, "fits")["learning_rate"][0] == pytest.approx(0.5)
    assert "accepted:" in (study / "config/sources.yaml").read_text()


def test_the_two_solar_vintages_pass_the_tripwires_and_split_as_calculated(reference, tmp_path):
    stem = reference / "owid/solar-pv-prices-vs-cumulative-capacity"
    call(tmp_path, "doublings", "init", ".", "--template", "empty")
    for year in (2022, 2025):
        log = call(
            tmp_path,
            "doublings",
            "add",
            f"{stem}.{year}usd.csv",
            "--id",
            "pv",
            "--currency",
            "USD",
            "--price-year",
            year,
        )
        assert "warning" not in log
        call(tmp_path, "doublings", "run")
        call(tmp_path, "doublings", "release", year)
    changes = pd.DataFrame(
        json.loads(call(tmp_path, "doublings", "diff", 2022, 2025, "--json"))
    ).set_index("id")
    for method, (first, revised, last) in {
        "loglog": (0.2364, 0.2334, 0.2432),
        "differences": (0.2560, 0.2501, 0.2700),
    }.items():
        effects = changes.loc[f"fits/pv/{method}/learning_rate", CAUSES].tolist()
        assert effects == pytest.approx([0, 0, 0, revised - first, 0, last - revised], abs=0.0001)
    total = changes["after"].fillna(0) - changes["before"].fillna(0)
    assert changes[CAUSES].sum(axis=1).tolist() == pytest.approx(total.tolist(), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("config/config.yaml", "price_year: 2025", "price_year: 2020", "money"),
        (RAW, "short,2001,4,2\n", "", "removed_years"),
        ("config/config.yaml", "growth: null", "growth: 0.1", "settings"),
    ],
)
def test_one_kind_of_edit_lands_under_its_own_cause(built, study, file, old, new, cause):
    (study / file).write_text((study / file).read_text().replace(old, new))
    call(study, "doublings", "run")
    effects = diff(Side(built / "results", built), Side(study / "results", study))[CAUSES]
    assert effects.columns[effects.abs().sum() > 1e-9].tolist() == [cause]
