"""Reads a list of sources as it was typed: each value as its text, and each key with its line."""

import re
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.settings.base import KeyLines

_TAG = "tag:yaml.org,2002:"
_TYPED_KEYS = {"format_version", "vintage", "strict", "redistributable", "cost_scale", "initial"}
_TYPED_KEYS |= {"largest_fall", "exclude", "year", "was", "value"}
"""The keys that take a number or a truth value. Any other keeps its text: `007`, `1.10`, `True`."""
_NAMED_BY_USER = ("columns", "where", "map", "groups")
"""The keys under which a word such as `year` is a name, and no key."""
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_POSITION = re.compile(r"(?:[:,\[]|^\s*-)\s*(#\d+)\b")


def position_taken_for_comment(line: str, at: str) -> Message | None:
    """Write the fault of a line on which a column's position, such as `#1`, has no quotes."""
    if not (found := _POSITION.search(_QUOTED.sub('""', line))):
        return None
    text = f'YAML takes {found[1]} for the start of a comment. Write "{found[1]}", in quotes.'
    return Message(text, kind="unquoted-position", at=at)


@dataclass
class _Walk:
    """A pass over a document's nodes, which notes lines and faults, and marks values as text."""

    keys: KeyLines
    text_lines: list[str]
    faults: list[Message] = field(default_factory=list)

    def visit(self, node: Node, path: tuple[str, ...], typed: bool = False) -> None:
        if isinstance(node, MappingNode):
            self._visit_mapping(node, path)
        elif isinstance(node, SequenceNode):
            for index, item in enumerate(node.value):
                self.keys.lines.setdefault((*path, str(index)), item.start_mark.line + 1)
                self.visit(item, (*path, str(index)), typed)
        elif node.tag == f"{_TAG}null":
            line = self.text_lines[min(self.keys.lines.get(path, 1), len(self.text_lines)) - 1]
            fault = position_taken_for_comment(line, self.keys.place(*path))
            self.faults += [fault] if fault and not node.value else []
        elif not typed:
            node.tag = f"{_TAG}str"

    def _visit_mapping(self, node: MappingNode, path: tuple[str, ...]) -> None:
        seen: dict[str, int] = {}
        merged: list[Node] = []
        for key, value in node.value:
            line = key.start_mark.line + 1
            if key.tag == f"{_TAG}merge":
                merged += value.value if isinstance(value, SequenceNode) else [value]
            elif not isinstance(key, ScalarNode):
                text = "a key must be a word. Put text that has brackets in quotes."
                self.faults.append(Message(text, kind="bad-yaml", at=where(self.keys.file, line)))
            elif key.value in seen:
                text = f"this key is in line {seen[key.value]} too. Rename one, or merge them."
                place = f"{where(self.keys.file, line)}, {'.'.join((*path, key.value))}"
                self.faults.append(Message(text, kind="duplicate-key", at=place))
            else:
                key.tag, seen[key.value] = f"{_TAG}str", line
                self.keys.lines.setdefault((*path, key.value), line)
                named = bool(path) and path[-1] in _NAMED_BY_USER and len(path) != 2
                self.visit(value, (*path, key.value), key.value in _TYPED_KEYS and not named)
        for other in merged:
            self.visit(other, path)


def values_and_lines(text: str, name: str) -> tuple[Any, KeyLines]:
    """Parse YAML whose bounds have been checked. Give its values, and the line of each key."""
    reader, walk = YAML(typ="safe", pure=True), _Walk(KeyLines(name, {}), text.split("\n"))
    if (root := reader.compose(text)) is None:
        return {}, walk.keys
    walk.visit(root, ())
    if walk.faults:
        raise InputError(*dict.fromkeys(walk.faults))
    return reader.constructor.construct_document(root) or {}, walk.keys
