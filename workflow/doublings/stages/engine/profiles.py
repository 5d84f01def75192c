"""Finds a Snakemake profile, and reads what `doublings run` must know of it."""

from pathlib import Path
from typing import Any

from doublings.bundled import bundled
from doublings.errors import InputError
from doublings.study.config import read_yaml


def _file_in(folder: Path) -> Path | None:
    files = [*folder.glob("config*.yaml"), *folder.glob("profile*.yaml")]
    return max(files, key=lambda file: len(file.name), default=None)


def find_profile(root: Path, name: str) -> Path:
    """Find the profile of that name in the study or the package, or take it as a folder."""
    for folder in (
        root / "workflow/profiles" / name,
        root / "profiles" / name,
        bundled("workflow/profiles") / name,
        root / name,
    ):
        if _file_in(folder) and folder != root / "config":
            return folder
    raise InputError(
        f'There is no profile "{name}". Choose local, slurm, or a folder with one.',
        kind="unknown-choice",
    )


def profile_settings(root: Path, profile: Path) -> dict[str, Any]:
    """Read a profile's flags, with those of `profiles/default`, which Snakemake puts on top."""
    settings: dict[str, Any] = {}
    for file in filter(None, map(_file_in, (profile, root / "profiles/default"))):
        if not isinstance(document := read_yaml(root, str(file)), dict):
            raise InputError(
                "a profile is a map of Snakemake's flags, such as cores: 4.",
                kind="bad-profile",
                at=str(file),
            )
        settings |= document
    return settings
