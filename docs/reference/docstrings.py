"""Writes Python definitions as Markdown, from their source and their Google-style docstrings.

The source is read and not imported, so that a type keeps its alias and no page depends on a
library's version.
"""

import ast
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

_WIDTH = 100
_SECTION = re.compile(r"(?m)^(Args|Attributes|Returns|Yields|Raises):\n((?:(?:    .*)?(?:\n|\Z))+)")


class _WithoutMetadata(ast.NodeTransformer):
    """Turns `Annotated[T, ...]` into `T`, and `field(default=X)` into `X`."""

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        return node.slice.elts[0] if ast.unparse(node.value) == "Annotated" else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        defaults = [keyword.value for keyword in node.keywords if keyword.arg == "default"]
        return defaults[0] if ast.unparse(node.func) == "field" and defaults else node


def parse(file: Path) -> ast.Module:
    """Read a module's source."""
    return _WithoutMetadata().visit(ast.parse(file.read_text(encoding="utf-8")))


def _name_of(node: ast.stmt) -> str:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return node.name
    if isinstance(node, ast.AnnAssign):
        return ast.unparse(node.target)
    return ast.unparse(node.targets[0]).strip("()") if isinstance(node, ast.Assign) else ""


def definitions(parent: ast.Module | ast.ClassDef) -> dict[str, tuple[ast.stmt, str]]:
    """The public functions, classes and variables directly in `parent`, each with its docstring."""
    found = {}
    for node, following in pairwise([*parent.body, None]):
        if (name := _name_of(node)) and not name.startswith("_"):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                found[name] = node, ast.get_docstring(node) or ""
            else:
                text = following.value.value if isinstance(following, ast.Expr) else ""
                found[name] = node, " ".join(text.split())
    return found


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()),
        _WIDTH,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _section(match: re.Match[str]) -> str:
    title, body = match[1].replace("Args", "Arguments"), textwrap.dedent(match[2]).strip()
    if title in ("Returns", "Yields"):
        return _filled(f"**{title}:** {body}") + "\n\n"
    entries = (entry.partition(": ") for entry in re.split(r"\n(?=\S)", body))
    items = (_filled(f"- `{name}`: {meaning}", "  ") for name, _, meaning in entries)
    return f"**{title}:**\n\n" + "\n".join(items) + "\n\n"


def prose(docstring: str | None) -> str:
    """Turn a docstring into Markdown, with a list for each section of names."""
    return _SECTION.sub(_section, docstring or "").strip() + "\n"


def _argument(argument: ast.arg, default: ast.expr | None = None, star: str = "") -> str:
    return star + ast.unparse(argument) + (f" = {ast.unparse(default)}" if default else "")


def _signature(name: str, function: ast.FunctionDef) -> str:
    takes = function.args
    positional = [*takes.posonlyargs, *takes.args]
    defaults = [None] * (len(positional) - len(takes.defaults)) + takes.defaults
    parts = list(map(_argument, positional, defaults))
    if takes.posonlyargs:
        parts.insert(len(takes.posonlyargs), "/")
    if takes.vararg or takes.kwonlyargs:
        parts.append(_argument(takes.vararg, star="*") if takes.vararg else "*")
    parts += map(_argument, takes.kwonlyargs, takes.kw_defaults)
    if takes.kwarg:
        parts.append(_argument(takes.kwarg, star="**"))
    parts = [part for part in parts if part not in ("self", "cls")]
    gives = ast.unparse(function.returns) if function.returns else "None"
    if any("property" in ast.unparse(decorator) for decorator in function.decorator_list):
        return f"{name}: {gives}"
    gives = "" if function.name == "__init__" else f" -> {gives}"
    line = f"{name}({', '.join(parts)}){gives}"
    if len(line) <= _WIDTH:
        return line
    return f"{name}(\n" + "".join(f"    {part},\n" for part in parts) + f"){gives}"


def _class_outline(cls: ast.ClassDef) -> str:
    bases = ", ".join(map(ast.unparse, cls.bases))
    lines = [f"class {cls.name}({bases})" if bases else f"class {cls.name}"]
    for node, text in definitions(cls).values():
        if not isinstance(node, ast.FunctionDef):
            lines.append(f"    {ast.unparse(node)}" + (f"  # {text}" if text else ""))
    for node in cls.body:
        if isinstance(node, ast.FunctionDef) and node.name == "__init__":
            lines.append(_signature(cls.name, node))
    return "\n".join(lines)


def described(name: str, node: ast.stmt, docstring: str, level: int) -> Iterator[str]:
    """The paragraphs on one definition and its methods, under a heading of that level."""
    yield f"{'#' * level} `{name}`\n"
    if isinstance(node, ast.FunctionDef):
        code = _signature(name, node)
    elif isinstance(node, ast.ClassDef):
        code = _class_outline(node)
    else:
        code = _filled(ast.unparse(node), "    ")
    yield f"```text\n{code}\n```\n"
    if docstring:
        yield prose(docstring)
    if isinstance(node, ast.ClassDef):
        for inner, (method, text) in definitions(node).items():
            if isinstance(method, ast.FunctionDef):
                yield from described(f"{name}.{inner}", method, text, level + 1)
