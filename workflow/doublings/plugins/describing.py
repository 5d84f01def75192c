"""What a plugin is and adds, as read from its text. Nothing here runs it."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import TypedDict

from doublings.errors import InputError
from doublings.messages import where

KINDS = {"methods": "fit method", "models": "forecast model", "readers": "reader"}
"""What a plugin may add, with the word for one. It defines each as a dictionary in capitals."""


class Plugin(TypedDict):
    """A plugin's description, as the manifest has it."""

    sha256: str
    adds: dict[str, list[str]]
    """The names of what it adds, by the keys of `KINDS`."""
    libraries: dict[str, str]
    """The versions of the libraries that it imports."""


def _added_names(tree: ast.Module, file: str) -> dict[str, list[str]]:
    adds = {}
    for node in tree.body:
        if not isinstance(node, ast.Assign | ast.AnnAssign):
            continue
        target = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
        if f"{target.lower()}s" in KINDS and target.isupper() and isinstance(node.value, ast.Dict):
            raise InputError(
                f"{target} must be named {target}S.",
                kind="misnamed-plugin-table",
                at=where(file, node.lineno),
            )
        if not (target.isupper() and target.lower() in KINDS):
            continue
        keys = node.value.keys if isinstance(node.value, ast.Dict) else [None]
        names = [key.value if isinstance(key, ast.Constant) else None for key in keys]
        if not all(isinstance(name, str) and name.strip() for name in names):
            raise InputError(
                f'write {target} with each name in quotes, as in {target} = {{"my-name": ...}}.',
                kind="unquoted-plugin-names",
                at=where(file, node.lineno),
            )
        adds[target.lower()] = list(map(str, names))
    if not any(adds.values()):
        raise InputError(
            "it adds nothing. A plugin defines METHODS, MODELS or READERS.",
            kind="empty-plugin",
            at=file,
        )
    return adds


_distributions = cache(packages_distributions)


def _libraries(tree: ast.Module) -> dict[str, str]:
    modules = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules.add(node.module)
    foreign = {name.partition(".")[0] for name in modules} - sys.stdlib_module_names
    # These are in every hash already, and the search for the others takes a moment.
    foreign -= {"doublings", "numpy", "pandas", "scipy"}
    return {
        library: version(library)
        for name in sorted(foreign)
        for library in _distributions().get(name, ())
    }


def describe_plugin(content: bytes, file: str) -> Plugin:
    """Describe a plugin from its bytes. `file` is for messages."""
    try:
        tree = ast.parse(content, file)
    except (SyntaxError, ValueError) as error:
        line = error.lineno if isinstance(error, SyntaxError) else None
        place, problem = where(file, line) if line else file, getattr(error, "msg", error)
        raise InputError(f"{problem}.", kind="plugin-syntax", at=place) from None
    sha = hashlib.sha256(content).hexdigest()
    return {"sha256": sha, "adds": _added_names(tree, file), "libraries": _libraries(tree)}


def read_plugin(root: Path, file: str) -> bytes:
    """Read the bytes of a plugin that the config lists."""
    if not (root / file).is_file():
        raise InputError(
            "it is listed under plugins in the config, and is missing.",
            kind="no-such-file",
            at=file,
        )
    return (root / file).read_bytes()


def describe_plugins(root: Path, files: Iterable[str]) -> dict[str, Plugin]:
    """Describe a study's plugins, by file, and refuse two that add the same name."""
    plugins = {file: describe_plugin(read_plugin(root, file), file) for file in files}
    for file, plugin in plugins.items():
        for kind, names in plugin["adds"].items():
            for name in names:
                if (first := plugin_that_adds(plugins, kind, name)) != file:
                    raise InputError(
                        f'{first} has a {KINDS[kind]} "{name}" too. Rename one.',
                        kind="plugin-name-taken",
                        at=file,
                    )
    return plugins


def plugin_that_adds(plugins: Mapping[str, Plugin], kind: str, name: str) -> str | None:
    """Find the file that adds this method, model or reader, if any does."""
    return next(
        (file for file, plugin in plugins.items() if name in plugin["adds"].get(kind, ())), None
    )


def plugins_in_words(plugins: Mapping[str, Plugin]) -> list[str]:
    """Write a line for each plugin, with its hash and what it adds."""
    lines = []
    for file, plugin in plugins.items():
        adds = [
            f"the {KINDS[kind]} {name}" for kind in plugin["adds"] for name in plugin["adds"][kind]
        ]
        lines.append(f"{file}, sha256 {plugin['sha256']}, adds {', '.join(adds)}")
    return lines
