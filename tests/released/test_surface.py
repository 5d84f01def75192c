"""Every released name, argument, command, flag, config key, column and file is still there."""

import inspect

import pytest
from pydantic import create_model

from doublings import api
from doublings.api import inputs
from doublings.stages import rules
from doublings.tables import catalogue
from released import surface
from support import RELEASED

VERSIONS = sorted(folder.name for folder in RELEASED.glob("*.*.*") if folder.is_dir())


def stored_entries(version, files=False):
    entries = surface.from_text((RELEASED / version / "surface.txt").read_text())
    return {label: items for label, items in entries.items() if label.startswith("files ") == files}


def breaks_of(version):
    released = stored_entries(version)
    return surface.breaks(released, surface.current_surface(released))


def test_both_releases_have_a_list():
    assert {"0.1.0", "0.2.0"} <= set(VERSIONS)


@pytest.mark.parametrize("version", VERSIONS)
def test_nothing_that_was_released_is_gone_or_asks_for_more(version):
    found = breaks_of(version)
    assert not found, "\n".join(found)


@pytest.mark.slow
@pytest.mark.parametrize("version", VERSIONS)
def test_the_starter_has_every_file_that_it_had(version, starter):
    released = stored_entries(version, files=True)
    assert "fits.csv" in released["files results/tables"]
    assert surface.breaks(released, surface.result_entries(starter)) == []


def test_the_check_names_each_thing_that_is_taken_from_the_code(monkeypatch):
    signature = inspect.signature(api.trends)
    *others, options = signature.parameters.values()
    needed = inspect.Parameter("needed", inspect.Parameter.KEYWORD_ONLY)
    stricter = signature.replace(parameters=[*others, needed, options])
    group = surface.get_command(surface.app)
    del group.commands["verify"]
    group.commands["fit"].params = [
        flag for flag in group.commands["fit"].params if "--method" not in flag.opts
    ]
    monkeypatch.setattr(surface, "get_command", lambda app: group)
    monkeypatch.setattr(api.trends, "__signature__", stricter, raising=False)
    monkeypatch.delattr(inputs, "load_raw")
    monkeypatch.delattr(rules.RulePlan, "rules")
    monkeypatch.setattr(surface, "Settings", create_model("Fewer", title=(str, "")))
    monkeypatch.setattr(catalogue, "TABLES", {"fits": catalogue.TABLES["fits"]})
    assert set(breaks_of("0.1.0")) >= {
        "module doublings.api.inputs: load_raw is gone",
        "call doublings.api:trends: needed has become required",
        'Snakefile uses: plan.rules("prepare") is gone',
        "flags doublings verify: it is gone",
        "flags doublings fit: --method= is gone",
        "keys config.yaml: seed is gone",
        "columns chow: it is gone",
    }


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, *, c=2: None, set()),
        (lambda a=0, b=1, c=2, d=3, **more: None, set()),
        (lambda a, b=1: None, {"c"}),
        (lambda a, b, *, c=2: None, {"b"}),
        (lambda a, b=1, *, c=2, d: None, {"d"}),
        (lambda b=1, a=0, *, c=2: None, {"a", "b"}),
        (lambda a, *, b=1, c=2: None, {"b"}),
        (lambda a=0, /, b=1, *, c=2: None, {"a"}),
        (lambda a, renamed=1, *, c=2: None, {"b"}),
    ],
)
def test_a_signature_may_only_take_more(later, broken):
    released = {"call f": surface.arguments_of(lambda a, b=1, *, c=2: None)}
    found = surface.breaks(released, {"call f": surface.arguments_of(later)})
    assert {line.split()[2] for line in found} == broken


def test_a_column_or_a_key_may_be_added_but_neither_go_nor_become_required():
    released = {"keys k": ["a!", "b", "c"]}
    assert surface.breaks(released, {"keys k": ["d", "c", "b", "a"]}) == []
    assert surface.breaks(released, {"keys k": ["a!", "b!", "d!"]}) == [
        "keys k: c is gone",
        "keys k: b has become required",
        "keys k: d has become required",
    ]
