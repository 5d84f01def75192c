import tomllib

from packaging.requirements import Requirement
from ruamel.yaml import YAML

from doublings.bundled import bundled

PROJECT = tomllib.loads(bundled("pyproject.toml").read_text())["project"]


def test_the_conda_environment_agrees_with_pyproject():
    listed = YAML(typ="safe").load(bundled("environment.yml"))["dependencies"]
    assert listed[-1]["pip"] == PROJECT["dependencies"]
    assert f"python{PROJECT['requires-python']}" in listed


def test_every_dependency_is_pinned_within_its_bounds():
    lines = bundled("requirements.txt").read_text().splitlines()
    pins = dict(line.split()[0].split("==") for line in lines)
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        assert pins[wanted.name] in wanted.specifier
