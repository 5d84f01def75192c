"""Hashes of the package's code, whole or as far as one module reaches."""

import ast
import os
import re
import sys
import time
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from doublings.bundled import PACKAGE, bundled
from doublings.files import file_hash, value_hash
from doublings.plugins.describing import Plugin, plugins_in_words

_LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "pandera",
    "pyarrow",
    "matplotlib",
    "jinja2",
    "xlsxwriter",
    "python-calamine",
    "pint",
    "pydantic",
    "ruamel-yaml",
    "charset-normalizer",
    "markupsafe",
    "pillow",
    "fonttools",
)
"""The libraries that can change a result's bytes. Matplotlib needs the last two for PNG and PDF."""
_COARSEST_CLOCK_NS = 2 * 10**9
"""On some file systems, two changes this close together leave the same time."""


@cache
def library_versions() -> dict[str, str]:
    """Give the versions of Python and of each library that can change the results."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {name: version(name) for name in _LIBRARIES} | {"python": python}


def _code_files() -> dict[str, str]:
    """List the path of each file that counts as code, by its name within the package."""
    paths: dict[str, str] = {}
    for folder, inner, names in os.walk(PACKAGE):
        inner[:] = [name for name in inner if name not in ("__pycache__", "_bundled")]
        start = f"{folder}/".removeprefix(f"{PACKAGE}/")
        paths |= {start + name: f"{folder}/{name}" for name in names if not name.startswith(".")}
    for path in bundled("workflow/rules").glob("*.smk"):
        paths[f"../rules/{path.name}"] = str(path)
    # A study's indices and rates are checked against these, so they count as files of `prepare`.
    for name in ("price_indices.csv", "exchange_rates.csv"):
        for path in bundled("data/starter").glob(name):
            paths[f"prepare/{name}"] = str(path)
    return paths


def _read_hashes() -> dict[str, str]:
    return {name: file_hash(Path(path)) for name, path in _code_files().items()}


def _change_times() -> dict[str, int]:
    """No program can set these back, as it can the time of a file's last modification."""
    return {name: os.stat(path).st_ctime_ns for name, path in _code_files().items()}  # noqa: PTH116


@cache
def _first_look() -> tuple[dict[str, int], dict[str, str]]:
    """Give the change times that are old enough to vouch for a file, and then the hashes."""
    settled = time.time_ns() - _COARSEST_CLOCK_NS
    return {name: when for name, when in _change_times().items() if when < settled}, _read_hashes()


def _hashes() -> dict[str, str]:
    return _first_look()[1]


def code_changed() -> bool:
    """Tell whether the package's files have changed since this process first hashed them."""
    times, hashes = _first_look()
    return _change_times() != times and _read_hashes() != hashes


def _file_of(module: str) -> str | None:
    stem = "/".join(module.split(".")[1:])
    return next(
        (name for name in (f"{stem}.py", f"{stem}/__init__.py".lstrip("/")) if name in _hashes()),
        None,
    )


@cache
def _imports(file: str) -> list[str]:
    text = (PACKAGE / file).read_text(encoding="utf-8")
    modules = []
    for statement in re.findall(r"(?m)^ *((?:from \S+ )?import (?:\([^)]*\)|.*))", text):
        node = ast.parse(statement).body[0]
        if isinstance(node, ast.ImportFrom):
            modules += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
    return [module for module in modules if module.startswith("doublings")]


@cache
def _package_of(file: str) -> Path | None:
    """Find the nearest folder around a data file that is a package. Rule files have none."""
    packages = (up for up in Path(file).parents if (up / "__init__.py").as_posix() in _hashes())
    return None if file.startswith("../") else next(packages)


@cache
def code_hash(*modules: str) -> str:
    """Hash these modules, all that they import, and their packages' data files.

    Data files in a folder without `__init__.py` belong to the package around it. With no module
    named, the hash covers all of doublings.
    """
    reached: set[str] = set() if modules else set(_hashes())
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if (file := _file_of(module)) and file not in reached:
            reached.add(file)
            waiting += [*_imports(file), module.rpartition(".")[0]]
    folders = {Path(file).parent for file in reached}
    reached |= {
        name for name in _hashes() if not name.endswith(".py") and _package_of(name) in folders
    }
    return value_hash({name: _hashes()[name] for name in reached})


def code_record(plugins: Mapping[str, Plugin]) -> dict[str, Any]:
    """Describe all the code behind a study's results, as its manifest has it."""
    record = {"sha256": code_hash(), "libraries": library_versions()}
    return record | {"plugins": dict(plugins)} if plugins else record


def code_in_words(release: str, code: Mapping[str, Any]) -> list[str]:
    """Write a line for the package at that version, and one for each plugin."""
    return [
        f"doublings {release}, sha256 {code['sha256']}",
        *plugins_in_words(code.get("plugins", {})),
    ]
