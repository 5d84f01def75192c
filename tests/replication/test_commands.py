"""The commands that `docs/papers.md` gives for the five papers."""

import re

import pytest

from doublings.bundled import bundled
from support.messages import of_kind
from support.studies import walks


@pytest.mark.slow
def test_every_command_on_the_page_of_the_papers_prints_a_table(cli, tmp_path):
    walks("a", 30).assign(year=range(1977, 2007)).to_csv(file := tmp_path / "own.csv", index=False)
    page = (bundled("") / "docs/papers.md").read_text().replace("\\\n", "")
    commands = re.findall(r"`(\w+ FILE[^`]*|(?:breakeven|components) [^`]+)`", page)
    commands += re.findall(r"(?m)^doublings (breakeven .*)", page)
    assert len(commands) > 25
    for command in set(commands):
        outcome = cli(*[file if word == "FILE" else word for word in command.split()], "--json")
        assert outcome.json or of_kind(outcome.messages, "floor-not-significant"), command
