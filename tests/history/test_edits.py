"""Which sources two versions of a study share."""

from doublings.history.edits import _study_edits
from doublings.history.versions import Version
from doublings.settings.config import Settings
from doublings.settings.sources import Sources


def test_a_renamed_source_is_not_the_one_that_took_its_id(tmp_path):
    def version(**entries):
        return Version(tmp_path, Settings(), Sources.model_validate({"sources": entries}))

    first, second = "data/raw/prices.csv", "data/raw/prices-2.csv"
    then = version(prices={"file": first, "vintage": 3})
    now = version(old={"file": first, "vintage": 2}, prices={"file": second})
    assert [text for _, text in _study_edits(then, now)] == [
        "The source prices was renamed old",
        "The source old went from vintage 3 to 2",
        "The source prices is new",
    ]
