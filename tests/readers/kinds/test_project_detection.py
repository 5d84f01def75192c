"""Which files are taken for projects, and which stay yearly series."""

import pytest

from doublings.readers.files.text import text_grid
from doublings.readers.kinds.project_detection import taken_as_projects
from doublings.settings.sources import Declarations
from support import CASES


def table(header, *starts):
    rows = (f"{start},{90 - 5 * at},{2**at}\n" for at, start in enumerate(starts))
    return f"{header},cost,cumulative production\n{''.join(rows)}"


def named(*years):
    return table("site,year", *(f"Site {chr(65 + at)},{year}" for at, year in enumerate(years)))


def note_on(text, **declared):
    return taken_as_projects([text_grid(text.encode(), "a", None)], Declarations(**declared))


@pytest.mark.parametrize(
    ("text", "declared"),
    [
        ((CASES / "no-years.csv").read_text(), {}),
        ((CASES / "plants.csv").read_text(), {}),
        (named(1971, 1971, 1972, 1973, 1973), {}),
        (table("year", 1971, 1971, 1972), {"columns": {"year": ""}}),
        ("a,b\n9,1\n8,2\n", {"columns": {"cost": "a", "cumulative_production": "b"}}),
    ],
    ids=["no years", "no dates", "years repeat", "years left out", "named columns"],
)
def test_these_are_projects(text, declared):
    note = note_on(text, **declared)
    assert (note.kind, note.place) == ("taken-as-projects", "a")


@pytest.mark.parametrize(
    ("text", "declared"),
    [
        (named(1971, 1972, 1973), {}),
        (named(1971, 1972, 1972, 1974), {}),
        (named(1971, "19x2", "19x3"), {}),
        (named(1971, 1972, 1973).replace(",4\n", ",1\n"), {}),
        (named(1971, 1971, 1972, 1972), {"repeats": "mean"}),
        (table("year", 1971, 1971, 1972, 1972), {}),
        (table("year", 71, 72, 73), {}),
        (table("a,b,c,when", *(f"x,x,x,{year}" for year in (1971, 1972, 1973))), {}),
        (table("source,year", "A,1971", "B,1971", "C,1972", "D,1972"), {}),
        ("cost,production\n9,1\n8,2\n", {}),
    ],
    ids=[
        *("a row a year", "a year twice", "mistyped years", "a fall", "repeats", "no names"),
        *("short years", "years under another header", "a survey", "no cumulative"),
    ],
)
def test_these_stay_series_and_are_refused_as_such_if_they_are_faulty(text, declared):
    assert note_on(text, **declared) is None
