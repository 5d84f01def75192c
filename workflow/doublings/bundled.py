"""Files that ship with the package but live elsewhere in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
"""The folder of the `doublings` package."""


def bundled(name: str) -> Path:
    """The path of `workflow/rules`, `data/starter` and the like, in a wheel or a checkout."""
    installed = PACKAGE / "_bundled"
    return (installed if installed.is_dir() else PACKAGE.parents[1]) / name
