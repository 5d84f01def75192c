"""Frozen results. A release holds its own config and snapshots, under `study/`."""

import re
import shutil
from contextlib import suppress
from pathlib import Path

from doublings.errors import DoublingsError, InputError, suggestion
from doublings.files import file_hash, files_under, write_atomically
from doublings.provenance.manifest import MANIFEST, read_manifest, sealed
from doublings.study.tools import WORK, call, dvc

RELEASES = "results/releases"
_OWN_FILES = (
    "Snakefile",
    "environment.yml",
    ".gitignore",
    ".gitattributes",
    ".dvcignore",
    ".dvc/config",
    ".dvc/.gitignore",
    "config/*.yaml",
    "data/raw/*.dvc",
    "data/raw/.gitignore",
    "data/starter/SOURCES.md",
    "results/README.md",
    f"{RELEASES}/*.dvc",
    f"{RELEASES}/.gitignore",
)


def _succeeds(root: Path, *command: str) -> bool:
    with suppress(DoublingsError):
        call(root, *command)
        return True
    return False


def release_folder(root: Path, name: str) -> Path:
    """Brought from DVC's cache or a remote if need be."""
    known = sorted(path.stem for path in (root / RELEASES).glob("*.dvc"))
    if name not in known:
        raise InputError(f'There is no release "{name}". {suggestion(name, known)}')
    folder = root / RELEASES / name
    for command in ("checkout", "pull"):
        if not folder.is_dir():
            with suppress(DoublingsError):
                dvc(root, command, f"{RELEASES}/{name}.dvc")
    if not folder.is_dir():
        raise InputError(f"{RELEASES}/{name}: neither DVC's cache nor a remote has it.")
    return folder


def release(root: Path, name: str) -> Path:
    """The caller has checked that the results are current. The tag makes the release final."""
    if (
        not re.fullmatch(r"\w[\w.-]{0,99}", name)
        or name.endswith(".dvc")
        or not _succeeds(root, "git", "check-ref-format", f"refs/tags/{name}")
    ):
        raise InputError(f'"{name}" cannot name a release. Use letters, digits, dots and dashes.')
    if not _succeeds(root, "git", "rev-parse", "--git-dir"):
        raise InputError("A release needs git. Run `git init` in the study.")
    folder, unfinished = root / RELEASES / name, root / WORK / f"releasing-{name}"
    taken = folder.exists() or (root / RELEASES / f"{name}.dvc").exists()
    if (taken and not unfinished.exists()) or _succeeds(
        root, "git", "show-ref", f"refs/tags/{name}"
    ):
        raise InputError(f'"{name}" is taken, and a release is never overwritten.')
    unfinished.touch()
    shutil.rmtree(folder, ignore_errors=True)
    manifest = read_manifest(root / "results")
    inputs = [
        *manifest["inputs"],
        *(f"config/{path.name}" for path in sorted(root.glob("config/*.yaml"))),
    ]
    for file in manifest["outputs"]:
        write_atomically(folder / file, (root / "results" / file).read_bytes())
    for file in inputs:
        write_atomically(folder / "study" / file, (root / file).read_bytes())
    study = {
        f"study/{file}": file_hash(path) for file, path in files_under(folder / "study").items()
    }
    write_atomically(folder / MANIFEST, sealed(manifest | {"release": name, "study": study}))
    dvc(root, "add", f"{RELEASES}/{name}", *manifest["inputs"])
    own = [str(path.relative_to(root)) for pattern in _OWN_FILES for path in root.glob(pattern)]
    git = ["git", "--literal-pathspecs"]
    for key, value in (("user.name", "doublings"), ("user.email", "doublings@localhost")):
        if not _succeeds(root, "git", "config", key):
            git += ["-c", f"{key}={value}"]
    call(root, *git, "add", "--", *own)
    call(root, *git, "commit", "--allow-empty", "--only", "-m", f"Release {name}", "--", *own)
    call(root, *git, "tag", "-a", "-m", f"Release {name}", name)
    unfinished.unlink()
    return folder
