"""The same text with other line ends is a vintage that is already known."""

import pytest

from doublings.files import content_hash
from doublings.settings.sources import Source, Sources
from doublings.study.line_ends import as_recorded
from doublings.study.vintage_records import SourceHistories

TEXT = "year,cost\n2020,9\n2021,8\n"


def recognised(root, recorded, offered):
    (root / "data/raw").mkdir(parents=True)
    (root / "data/raw/a.csv").write_bytes(recorded)
    entry = Source(file="data/raw/a.csv", sha256=content_hash(recorded))
    return as_recorded(root, SourceHistories(root, Sources(sources={"a": entry})), "a", offered)


@pytest.mark.parametrize(
    ("recorded", "offered"),
    [
        (TEXT.encode(), TEXT.replace("\n", "\r\n").encode()),
        (TEXT.replace("\n", "\r").encode(), TEXT.strip().encode()),
        (TEXT.replace("\n", "\r\n", 1).encode(), TEXT.encode()),
        (TEXT.replace("\n", "\r\n").encode("utf-16"), TEXT.encode("utf-16")),
    ],
)
def test_other_line_ends_give_the_recorded_bytes(tmp_path, recorded, offered):
    assert recognised(tmp_path, recorded, offered) == recorded


def test_any_other_change_is_new_data(tmp_path):
    offered = TEXT.replace("9\n", "7\r\n").encode()
    assert recognised(tmp_path, TEXT.encode(), offered) == offered
