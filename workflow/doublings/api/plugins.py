"""Loading a plugin in a notebook."""

import os
from pathlib import Path


def load_plugin(file: str | os.PathLike[str]) -> None:
    """Run a plugin, so that `method=`, `model=` and `format=` take the names that it adds.

    Args:
        file: The plugin's Python file.
    """
    from doublings.plugins.loading import load

    if not Path(file).is_file():
        raise FileNotFoundError(file)
    load(Path(), [os.fspath(file)])
