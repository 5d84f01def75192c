"""What a command prints, and the code with which it ends."""

from doublings.cli.output import printable
from support.messages import expect

PARTS = ("components", "--part", "cells=6,0.2", "--doublings", 1)


def test_control_characters_are_escaped_but_not_the_end_of_a_line():
    assert printable("a\x1b[2J\nb") == "a\\x1b[2J\nb"


def test_json_and_csv_exclude_each_other(cli):
    outcome = cli(*PARTS, "--json", "--csv")
    assert (outcome.code, outcome.out) == (2, "")
    expect(outcome.messages, "conflicting-options", "--json", "--csv")


def test_a_fault_of_the_system_ends_with_code_2_and_names_the_file(cli, monkeypatch):
    def fail(*arguments, **keywords):
        raise PermissionError(13, "Permission denied", "figure.svg")

    monkeypatch.setattr("doublings.api.looks.result_table", fail)
    outcome = cli(*PARTS)
    assert outcome.code == 2
    expect(outcome.messages, "os-error", "Permission denied", at="figure.svg")
