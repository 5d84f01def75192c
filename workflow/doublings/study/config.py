"""Reading and writing a study's YAML files."""

import io
import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import AliasEvent, CollectionEndEvent, CollectionStartEvent

from doublings.errors import InputError
from doublings.messages import where
from doublings.settings.base import parse_section
from doublings.settings.claims import Claims
from doublings.settings.config import Settings
from doublings.settings.sources import Sources

CONFIG, SOURCES, CLAIMS = "config/config.yaml", "config/sources.yaml", "config/claims.yaml"
_MOST_BYTES, _DEEPEST, _MOST_VALUES = 2**22, 20, 500_000


def find_study() -> Path:
    """Give the working directory, or refuse it if it is not a study's root."""
    root = Path.cwd()
    if not (root / CONFIG).is_file():
        raise InputError(
            f"{root} is not a study: it has no {CONFIG}. Make one with `doublings init DIR`.",
            kind="no-study",
        )
    return root


def _check_bounds(content: bytes, name: str) -> None:
    """Refuse YAML that nests too deep or expands too far, without expanding its aliases."""
    sizes: dict[str, int] = {}
    opened: list[tuple[str, int]] = []
    total = 0
    for event in YAML(typ="safe", pure=True).parse(content):
        total += sizes.get(event.anchor, _MOST_VALUES) if isinstance(event, AliasEvent) else 1
        if isinstance(event, CollectionStartEvent):
            opened.append((event.anchor, total))
        elif isinstance(event, CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = total - start
        elif not isinstance(event, AliasEvent):
            sizes[getattr(event, "anchor", "")] = 1
        if len(opened) > _DEEPEST or total > _MOST_VALUES:
            place = where(name, event.start_mark.line + 1)
            raise InputError("it nests or expands without bound.", kind="unbounded-yaml", at=place)


def read_yaml(root: Path, name: str) -> Any:
    """Read the YAML file `root / name` with its comments, so that it can be written back."""
    if (root / name).stat().st_size > _MOST_BYTES:
        raise InputError("it is larger than the limit of 4 MB.", kind="too-large", at=name)
    return parse_yaml((root / name).read_bytes(), name)


def _refuse_conflict(content: bytes, name: str) -> None:
    if marker := re.search(rb"(?m)^(<{7}|>{7})( |\r?$)", content):
        line = content.count(b"\n", 0, marker.start()) + 1
        raise InputError(
            f"a git merge left a conflict here. "
            f"`git checkout --conflict=diff3 {name}` shows each side whole. Keep what should stay, "
            "delete the lines of <, |, = and >, and `git add` the file.",
            kind="merge-conflict",
            at=where(name, line),
        )


def parse_yaml(content: bytes, name: str) -> Any:
    """Parse YAML, and refuse merge conflicts and unbounded aliases. `name` is for messages."""
    _refuse_conflict(content, name)
    try:
        _check_bounds(content, name)
        return YAML().load(content) or {}
    except (YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        place = where(name, mark.line + 1) if mark else name
        problem = getattr(error, "problem", error)
        raise InputError(f"{problem}.", kind="bad-yaml", at=place) from None


def yaml_text(document: Any) -> str:
    """Write a document as YAML, with long lines unbroken and None as `null`."""
    text, writer = io.StringIO(), YAML()
    writer.width = 1000
    writer.representer.add_representer(
        type(None),
        lambda representer, _: representer.represent_scalar("tag:yaml.org,2002:null", "null"),
    )
    writer.dump(document, text)
    return text.getvalue()


def load_settings(root: Path) -> Settings:
    """Read and validate the study's `config/config.yaml`."""
    return parse_section(Settings, read_yaml(root, CONFIG), CONFIG)


def load_claims(root: Path) -> Claims:
    """Read and validate the study's `config/claims.yaml`, which need not exist."""
    return parse_section(
        Claims, read_yaml(root, CLAIMS) if (root / CLAIMS).exists() else {}, CLAIMS
    )


def load_sources(root: Path) -> Sources:
    """Read and validate the study's `config/sources.yaml`."""
    return parse_section(Sources, read_yaml(root, SOURCES), SOURCES)
