"""DVC's own files: the pointer beside each tracked file, and what git is told to ignore."""

import hashlib
import re
from pathlib import Path

from doublings.files import write_atomically
from doublings.study.config import read_yaml, yaml_text
from doublings.study.git_and_dvc import run_dvc

# DVC would append a line for each file, and two people's lines conflict in a merge.
_ONLY_POINTERS = "/*\n!/*.dvc\n!/.gitignore\n"


def ignore_all_but_pointers(folder: Path) -> None:
    """Make git ignore all in a folder but DVC's pointers and the exceptions already listed."""
    file = folder / ".gitignore"
    lines = file.read_text(encoding="utf-8", errors="replace").splitlines() if file.exists() else []
    if "/*" not in lines:
        exceptions = "".join(f"{line}\n" for line in lines if line.startswith("!"))
        write_atomically(file, _ONLY_POINTERS + exceptions)


def _pointer(path: Path) -> Path:
    return path.with_name(f"{path.name}.dvc")


def md5_in_pointer(path: Path) -> str | None:
    """Read the MD5 in a file's pointer, unless that is absent or spoilt by a crash or a merge."""
    pointer = _pointer(path)
    text = pointer.read_text(encoding="utf-8", errors="replace") if pointer.is_file() else ""
    found = re.search(r"\bmd5: '?([0-9a-f]{32})", text)
    whole = re.search(r"\bpath: .*\n", text) and "<<<<<<<" not in text
    return found[1] if found and whole else None


def md5_of(content: bytes) -> str:
    """Hash bytes as DVC does."""
    return hashlib.md5(content, usedforsecurity=False).hexdigest()


def write_pointer(path: Path, content: bytes) -> None:
    """Make a file's pointer name these bytes, where `dvc add` would name whatever is there."""
    md5, was = md5_of(content), md5_in_pointer(path)
    if was != md5:
        # Keys that someone added, such as `remote`, stay.
        document = read_yaml(path.parent, _pointer(path).name) if was else {"outs": [{}]}
        document["outs"][0].update(md5=md5, size=len(content), hash="md5", path=path.name)
        write_atomically(_pointer(path), yaml_text(document))


def dvc_add(root: Path, *names: str) -> None:
    """Run `dvc add`, after removing any pointer that a crash cut short as DVC wrote it in place."""
    for name in names:
        if not md5_in_pointer(root / name):
            _pointer(root / name).unlink(missing_ok=True)
    run_dvc(root, "add", *names)
