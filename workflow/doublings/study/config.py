"""Reading and writing a study's YAML files."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import AliasEvent, CollectionEndEvent, CollectionStartEvent

from doublings.errors import InputError
from doublings.messages import where
from doublings.settings.base import KeyLines, parse_section
from doublings.settings.claims import Claims
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.study.source_checks import (
    as_people_write,
    join_faults,
    missing_file_fault,
    role_faults,
)
from doublings.study.yaml_keys import position_taken_for_comment, values_and_lines

CONFIG, SOURCES, CLAIMS = "config/config.yaml", "config/sources.yaml", "config/claims.yaml"
_MOST_BYTES, _DEEPEST, _MOST_VALUES = 2**22, 20, 500_000
_Listing = TypeVar("_Listing", bound=Sources)


def find_study() -> Path:
    """Give the working directory, or refuse it if it is not a study's root."""
    root = Path.cwd()
    if not (root / CONFIG).is_file():
        raise InputError(
            f"{root} is not a study: it has no {CONFIG}. Make one with `doublings init DIR`.",
            kind="no-study",
        )
    return root


def _check_bounds(text: str, name: str) -> None:
    """Refuse YAML that nests too deep or expands too far, without expanding its aliases."""
    sizes: dict[str, int] = {}
    opened: list[tuple[str, int]] = []
    total = 0
    for event in YAML(typ="safe", pure=True).parse(text):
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


def _check_size(size: int, name: str) -> None:
    if size > _MOST_BYTES:
        raise InputError("it is larger than the limit of 4 MB.", kind="too-large", at=name)


def _content(root: Path, name: str) -> bytes:
    _check_size((root / name).stat().st_size, name)
    return (root / name).read_bytes()


def read_yaml(root: Path, name: str) -> Any:
    """Read the YAML file `root / name` with its comments, so that it can be written back."""
    return parse_yaml(_content(root, name), name)


def _refuse_conflict(text: str, name: str) -> None:
    if marker := re.search(r"(?m)^(<{7}|>{7})( |$)", text):
        line = text.count("\n", 0, marker.start()) + 1
        raise InputError(
            f"a git merge left a conflict here. "
            f"`git checkout --conflict=diff3 {name}` shows each side whole. Keep what should stay, "
            "delete the lines of <, |, = and >, and `git add` the file.",
            kind="merge-conflict",
            at=where(name, line),
        )


def _decode(content: bytes, name: str) -> str:
    with suppress(UnicodeError):
        if b"\0" not in content:
            return content.decode("utf-8-sig")
    # The readers' import is slow, and few files need them.
    from doublings.readers.files.text import decode

    return decode(content, name)[0]


def _syntax_fault(error: Exception, text: str, name: str) -> InputError:
    """Word a parser's complaint. It may come some lines after a `#` that swallowed a bracket."""
    mark, lines = getattr(error, "problem_mark", None), text.split("\n")
    problem = getattr(error, "problem", error)
    if not mark:
        return InputError(f"{problem}.", kind="bad-yaml", at=name)
    start = getattr(error, "context_mark", None) or mark
    for number, line in enumerate(lines[start.line : mark.line + 1], start.line + 1):
        fault = position_taken_for_comment(line, where(name, number))
        if fault and not line.lstrip().startswith("#"):
            return InputError(fault)
    place = where(name, mark.line + 1)
    if "\t" in "".join(lines[mark.line : mark.line + 1]):
        return InputError("it has a tab. YAML takes only spaces.", kind="tab-in-yaml", at=place)
    advice = "Check the indents and brackets, and put text with a colon or a bracket in quotes."
    return InputError(f"{problem}. {advice}", kind="bad-yaml", at=place)


@contextmanager
def _yaml_source(content: bytes, name: str) -> Iterator[str]:
    """Give the text of a YAML file that is within bounds, and report a parser's complaints."""
    text = re.sub(r"\r\n?", "\n", _decode(content, name))
    # Text that is copied from a web page brings a code fence, and spaces that do not break.
    text = re.sub(r"(?m)(?<!\t)\t+$|^```\w*$", "", text)
    text = re.sub(r"(?m)^[ \xa0-]+|:\xa0", lambda found: found[0].replace("\xa0", " "), text)
    _refuse_conflict(text, name)
    try:
        _check_bounds(text, name)
        yield text
    except (YAMLError, ValueError) as error:
        raise _syntax_fault(error, text, name) from None


def parse_yaml(content: bytes, name: str) -> Any:
    """Parse YAML, and refuse merge conflicts and unbounded aliases. `name` is for messages."""
    with _yaml_source(content, name) as text:
        return YAML().load(text) or {}


def parse_sources(model: type[_Listing], content: bytes, name: str) -> tuple[_Listing, KeyLines]:
    """Validate a recipe or a `sources.yaml`, and give it with the lines of its keys.

    Each fault's place has the line and the key.
    """
    _check_size(len(content), name)
    with _yaml_source(content, name) as text:
        written, keys = values_and_lines(text, name)
    values = as_people_write(written)
    faults = list(role_faults(values, keys))
    try:
        sources = parse_section(model, values, keys)
    except InputError as error:
        known = {fault.place for fault in faults}
        raise InputError(*faults, *(f for f in error.faults if f.place not in known)) from None
    if faults:
        raise InputError(*faults)
    return sources, keys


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
    return parse_sources(Sources, _content(root, SOURCES), SOURCES)[0]


def load_complete_sources(root: Path) -> Sources:
    """Load the study's sources for a build, and refuse a source or a file that is only named.

    Other commands allow for that, since they may be about to bring it in.
    """
    sources, keys = parse_sources(Sources, _content(root, SOURCES), SOURCES)
    recorded = {source.file for source in sources.sources.values() if source.sha256 or source.url}
    faults = [
        missing_file_fault(root, source.file, keys.place("sources", name, "file"))
        for name, source in sources.sources.items()
        if source.file not in recorded and not (root / source.file).is_file()
    ]
    if faults := [*faults, *join_faults(sources, keys)]:
        raise InputError(*faults)
    return sources
