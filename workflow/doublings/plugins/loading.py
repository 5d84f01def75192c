"""Running plugins, and adding what they define to the tables of methods, models and readers."""

import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from doublings.errors import DoublingsError, InputError
from doublings.messages import where
from doublings.plugins.describing import KINDS, Plugin, describe_plugin, read_plugin

LOADED: dict[str, Plugin] = {}
"""The plugins that are in force in this process, by file."""
_FILE_BY_PATH: dict[str, str] = {}
"""Each plugin's file as the config names it, by the path that a traceback has."""


def _tables() -> dict[str, dict[str, Any]]:
    from doublings.curves.methods import METHODS
    from doublings.curves.models import MODELS
    from doublings.readers.files.plugin_readers import PLUGIN_READERS

    return {"methods": METHODS, "models": MODELS, "readers": PLUGIN_READERS}


@contextmanager
def blaming_plugins() -> Iterator[None]:
    """Turn an exception that passed through a plugin into a fault at the plugin's line."""
    try:
        yield
    except DoublingsError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        if not (in_plugins := [frame for frame in frames if frame.filename in _FILE_BY_PATH]):
            raise
        place = where(_FILE_BY_PATH[in_plugins[-1].filename], str(in_plugins[-1].lineno))
        alone = ". A plugin may import installed libraries, but no file of the study."
        hint = alone if isinstance(error, ModuleNotFoundError) else ""
        raise InputError(
            f"{type(error).__name__}: {error}{hint}", kind="plugin-raised", at=place
        ) from error


def unload(file: str) -> None:
    """Take out of the tables all that a loaded plugin added."""
    for kind, names in LOADED.pop(file)["adds"].items():
        for name in names:
            del _tables()[kind][name]


def _load(root: Path, file: str) -> None:
    from doublings.plugins.vetting import PluginEntry, vetted_method, vetted_model, vetted_reader
    from doublings.readers.series import BUILT_IN_FORMATS

    content, path = read_plugin(root, file), str((root / file).absolute())
    plugin, tables = describe_plugin(content, file), _tables()
    _FILE_BY_PATH[path] = file
    module = ModuleType(f"doublings_plugin_{plugin['sha256'][:16]}")
    module.__file__, sys.modules[module.__name__] = path, module
    # From the bytes that were hashed, and never from a stale compiled file.
    exec(compile(content, path, "exec", dont_inherit=True), vars(module))
    if file in LOADED:
        unload(file)
    added: dict[str, dict[str, Any]] = {}
    for kind, vetted in zip(KINDS, (vetted_method, vetted_model, vetted_reader), strict=True):
        names = plugin["adds"].get(kind, [])
        defined = getattr(module, kind.upper()) if kind in plugin["adds"] else {}
        if set(defined) != set(names):
            raise InputError(
                f"{kind.upper()} is changed after it is defined. List all there.",
                kind="plugin-table-changed",
                at=file,
            )
        for name in names:
            if name in tables[kind] or (kind == "readers" and name in BUILT_IN_FORMATS):
                raise InputError(
                    f'there is a {KINDS[kind]} "{name}" already. Rename it.',
                    kind="plugin-name-taken",
                    at=file,
                )
        added[kind] = {n: vetted(defined[n], PluginEntry(file, kind, n)) for n in names}
    for kind, additions in added.items():
        tables[kind].update(additions)
    LOADED[file] = plugin


def load(root: Path, files: Iterable[str]) -> None:
    """Run each of the plugins `files`, relative to `root`. One loaded before is replaced."""
    with blaming_plugins():
        for file in dict.fromkeys(files):
            _load(root, file)


@contextmanager
def plugins_loaded(root: Path, files: Iterable[str]) -> Iterator[None]:
    """Keep plugins loaded for a block, such as one command, and name them in their exceptions."""
    before = set(LOADED)
    try:
        load(root, files)
        with blaming_plugins():
            yield
    finally:
        for file in set(LOADED) - before:
            unload(file)
