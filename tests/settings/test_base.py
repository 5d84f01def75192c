"""A fault of a setting has the kind of its cause, and the file and the key as its place."""

import pytest

from doublings.errors import InputError
from doublings.settings.base import parse_section, section_from_flags
from doublings.settings.config import Settings
from doublings.settings.selection import Selection
from support.messages import refused


@pytest.mark.parametrize(
    ("values", "kind", "key", "facts"),
    [
        ({"money": {"curency": "EUR"}}, "unknown-key", "money.curency", ['"currency"']),
        ({"linearise": {"pv": {}}}, "missing-key", "linearise.pv.to_experience", []),
        ({"seed": "many"}, "bad-value", "seed", ["many"]),
        ({"fit": {"noise_draws": -7}}, "out-of-range", "fit.noise_draws", ["-7"]),
        ({"money": {"order": "any"}}, "unknown-choice", "money.order", ["deflate-first"]),
        ({"plugins": ["../a.py"]}, "bad-plugin-path", "plugins.0", ["../a.py"]),
        ({"stated": {"pv": {}}}, "not-one-rule", "stated.pv", []),
    ],
)
def test_a_fault_names_its_cause_its_file_and_its_key(values, kind, key, facts):
    with refused(kind, *facts, at=f"config.yaml, {key}"):
        parse_section(Settings, values, "config.yaml")


def test_all_faults_of_flags_are_reported_at_once_each_at_its_key():
    with pytest.raises(InputError) as caught:
        section_from_flags(Selection, years="1980-2002", initial="some", timing=None)
    found = [(fault.kind, fault.place) for fault in caught.value.faults]
    assert found == [("bad-year-range", "years"), ("bad-initial", "initial")]
