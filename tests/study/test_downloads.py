"""Downloads from a server on loopback, and from a mirror."""

import json

import pytest

from doublings.settings.refresh import RefreshSettings
from doublings.study.downloads import Downloader
from support.messages import refused
from support.publisher import Answer


@pytest.fixture
def waits(monkeypatch):
    slept = []
    monkeypatch.setattr("doublings.study.downloads.sleep", slept.append)
    return slept


@pytest.fixture
def download(tmp_path, waits):
    return Downloader(tmp_path, RefreshSettings(timeout=5)).download


def test_passing_failures_are_retried_as_asked_and_pages_are_joined(server, download, waits):
    failures = (Answer(status=429, wait="7"), Answer("[", missing=9))
    url = server.serve("/x", *failures, '[{"pages": 2}, [1]]', "[{}, [2]]")
    assert json.loads(download(f"{url}?format=json")[0])[1] == [1, 2]
    assert server.asked[-1] == ("/x?format=json&page=2", 200)
    assert waits == [7, 2]


@pytest.mark.parametrize(
    ("answer", "tries", "kind", "facts"),
    [
        (Answer(status=503), 4, "http-error", [503]),
        (Answer(status=429, wait="3600"), 1, "long-wait", ["3600 s"]),
        (Answer(status=403), 1, "http-error", [403]),
        (Answer("year", missing=5), 4, "download-cut-off", []),
        (Answer("\n<!DOCTYPE html>"), 1, "web-page", []),
        (Answer(""), 1, "empty-download", []),
        (Answer('[{"message":[{"value":"secret is wrong"}]}]'), 1, "error-answer", []),
        (Answer("x", missing=2**29), 1, "too-large", ["256 MB"]),
    ],
)
def test_a_failure_is_clear_and_shows_no_key(
    server, download, monkeypatch, answer, tries, kind, facts
):
    monkeypatch.setenv("KEY", "secret")
    with refused(kind, *facts, at="/x?key=${KEY}") as failure:
        download(server.serve("/x", answer) + "?key=${KEY}")
    assert [path for path, _ in server.asked] == ["/x?key=secret"] * tries
    assert "secret" not in str(failure.value)


def test_a_silent_server_is_given_up(server, tmp_path):
    with refused("timed-out", at="/x"):
        Downloader(tmp_path, RefreshSettings(timeout=0.1, retries=0)).download(
            server.serve("/x", Answer("x", delay=2))
        )


def test_a_page_without_rows_is_never_passed_off_as_the_whole(server, download):
    with refused("empty-page", "2 of 2", at="/x"):
        download(server.serve("/x", '[{"pages": 2}, [1]]', "[{}, null]"))


@pytest.mark.parametrize(
    "name",
    ["api_key", "key", "registrationkey", "subscription-key", "a=1&KEY", "%6Bey", "sig", "UserID"],
)
def test_a_key_typed_into_a_url_is_refused_unsent(server, download, name):
    with refused("key-in-url", "=${NAME}") as failure:
        download(server.serve("/x", "x") + f"?{name}=hunter2")
    assert "hunter2" not in str(failure.value)
    assert not server.asked


def test_an_unchanged_file_is_not_sent_again_but_its_new_metadata_is(server, download):
    url = server.serve("/grapher/pv.csv", "data")
    server.serve("/grapher/pv.metadata.json", "{}", "{ }")
    assert [download(url), download(url)] == [(b"data", b"{}"), (b"data", b"{ }")]
    assert server.asked[2:] == [
        ("/grapher/pv.csv?useColumnShortNames=true", 304),
        ("/grapher/pv.metadata.json?useColumnShortNames=true", 200),
    ]


def test_a_parameter_that_only_sounds_like_a_key_is_sent(server, download):
    assert download(server.serve("/x", "x") + "?sortKey=year&keyword=pv")[0] == b"x"


@pytest.mark.parametrize("name", ["GBR-PA.NUS.FCRF.json", "PA.NUS.FCRF"])
def test_a_mirror_has_a_world_bank_file_under_its_name_of_today_or_of_before(tmp_path, name):
    (tmp_path / name).write_text("rates")
    url = "http://127.0.0.1/v2/country/GBR/indicator/PA.NUS.FCRF?format=json"
    assert Downloader(tmp_path, RefreshSettings(), tmp_path).download(url) == (b"rates", None)
