"""The environment that a new study asks for."""

import tomllib

import pytest
from packaging.requirements import Requirement
from ruamel.yaml import YAML

from doublings import __version__
from doublings.bundled import bundled
from doublings.study.creation import requirement

PROJECT = tomllib.loads(bundled("pyproject.toml").read_text())["project"]


def test_the_conda_environment_installs_the_project_on_a_python_that_it_runs_on():
    listed = YAML(typ="safe").load(bundled("environment.yml"))["dependencies"]
    assert listed[-1]["pip"] == ["--editable ."]
    assert f"python{PROJECT['requires-python']}" in listed


@pytest.mark.parametrize(
    ("origin", "wanted"),
    [
        (None, f"doublings=={__version__}"),
        ('{"url": "file:///a/b.whl", "archive_info": {}}', "doublings @ file:///a/b.whl"),
        (
            '{"url": "https://example.org/d", "vcs_info": {"vcs": "git", "commit_id": "abc"}}',
            "doublings @ git+https://example.org/d@abc",
        ),
    ],
)
def test_a_study_asks_for_doublings_from_where_it_was_installed(origin, wanted):
    assert requirement(origin) == wanted


def test_every_dependency_is_pinned_within_its_bounds():
    lines = bundled("requirements.txt").read_text().splitlines()
    pins = dict(line.split()[0].split("==") for line in lines)
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        assert pins[wanted.name] in wanted.specifier
