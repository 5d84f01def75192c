"""Lists what a release offers to its users, and finds what later code lacks of such a list.

For a new release, build its starter study, and run this with the release's own code:

    python tests/released/surface.py STARTER > tests/released/VERSION/surface.txt

An entry is a label, a colon and its items, and goes on in indented lines. `!` ends an item that a
user must give: an argument, a flag, a key or an abstract method. Arguments are in their order, with
Python's `/`, `*` and `**`. `=` ends a flag that takes a value.
"""

import ast
import dis
import inspect
import pkgutil
import re
import sys
import textwrap
import typing
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel
from typer.main import get_command

from doublings.bundled import bundled
from doublings.cli.main import app
from doublings.settings.claims import Claims
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.stages import rules
from doublings.tables import catalogue

_HEADING = "# Written by surface.py with the code of this release. Never edit it.\n"
_SNAKEFILE_USES = "Snakefile uses"


def _item(name, required):
    return f"{name}!" if required else name


def _defined_names(module):
    """The public names that a module defines, or lists in `__all__`."""
    names, statements = {*getattr(module, "__all__", ())}, ast.parse(inspect.getsource(module)).body
    for statement in statements:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names.add(statement.name)
        elif isinstance(statement, ast.Name) and isinstance(statement.ctx, ast.Store):
            names.add(statement.id)
        else:
            statements.extend(ast.iter_child_nodes(statement))
    return sorted(name for name in names if not name.startswith("_") and hasattr(module, name))


def _released_names():
    names = ["doublings.errors"]
    for package in ("doublings.api", "doublings.curves"):
        inner = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        names += [package, *(module.name for module in inner)]
    return {name: _defined_names(import_module(name)) for name in sorted(names)}


def arguments_of(function):
    """A function's arguments, as items."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        # A class with the constructor of a built-in exception.
        return ["*args"]
    bare = [
        argument.replace(
            annotation=argument.empty,
            default=argument.empty if argument.default is argument.empty else 0,
        )
        for argument in signature.parameters.values()
    ]
    return [
        _item(word.removesuffix("=0"), word.isidentifier())
        for word in str(inspect.Signature(bare))[1:-1].replace(",", "").split()
    ]


def _attributes_of(cls):
    """The public fields, methods and properties, and the attributes that a constructor sets."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("doublings"):
            names |= {*vars(base), *inspect.get_annotations(base)}
            if inspect.isfunction(constructor := vars(base).get("__init__")):
                steps = dis.get_instructions(constructor)
                names |= {step.argval for step in steps if step.opname == "STORE_ATTR"}
    return sorted(name for name in names if not name.startswith("_"))


def _class_entries(label, cls):
    if typing.is_typeddict(cls):
        keys = cls.__annotations__
        yield f"keys {label}", [_item(key, key in cls.__required_keys__) for key in keys]
        return
    yield f"call {label}", arguments_of(cls)
    attributes, abstract = _attributes_of(cls), getattr(cls, "__abstractmethods__", ())
    yield f"attributes {label}", [_item(name, name in abstract) for name in attributes]
    for name in attributes:
        if inspect.isroutine(method := getattr(cls, name, None)) and callable(method):
            arguments = arguments_of(method)
            yield f"call {label}.{name}", arguments[1:] if arguments[:1] == ["self!"] else arguments


def python_entries(names_by_module):
    """The entries of those of the names that can be imported. An alias is as good as its origin."""
    for module_name, names in names_by_module.items():
        with suppress(ModuleNotFoundError):
            module = import_module(module_name)
            present = [name for name in names if hasattr(module, name)]
            yield f"module {module_name}", present
            for name in present:
                value, label = getattr(module, name), f"{module_name}:{name}"
                if not str(getattr(value, "__module__", "")).startswith("doublings"):
                    continue
                if inspect.isclass(value):
                    yield from _class_entries(label, value)
                elif inspect.isroutine(value):
                    yield f"call {label}", arguments_of(value)


def _snakefile_can_use(expression):
    """Whether `plan.NAME`, `plan.rules("SUBJECT")` or `rules.NAME.output` has a meaning."""
    plan = typing.get_type_hints(rules.snakemake_plan)["return"]
    owner, name, *rest = re.findall(r"\w+", expression)
    if owner == "rules":
        text = "".join(file.read_text() for file in bundled("workflow/rules").glob("*.smk"))
        return bool(
            re.search(rf"(?m)^(use )?rule (\w+ as )?{name}\b.*\n( .*\n)*?    {rest[0]}:", text)
        )
    if name not in _attributes_of(plan):
        return False
    if name == "rules":
        return Path(plan.rules(*rest)).is_file()
    # A Snakefile that includes the whole workflow gets its `plan` from there.
    return "\nplan = " in Path(rules.WORKFLOW).read_text()


def command_entries(command, label="doublings"):
    """The flags and the arguments of a click command, and of the commands under it."""
    flags, repeatable, arguments = [], [], []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            star = "*" if parameter.nargs == -1 else ""
            arguments.append(_item(star + parameter.name, parameter.required))
            continue
        for flag in (*parameter.opts, *parameter.secondary_opts):
            flags.append(_item(flag if parameter.is_flag else f"{flag}=", parameter.required))
            if parameter.multiple:
                repeatable.append(flag)
    yield f"flags {label}", sorted(flags)
    if repeatable:
        yield f"repeatable {label}", sorted(repeatable)
    yield f"arguments {label}", [*arguments, "/"] if arguments else []
    for name, inner in sorted(getattr(command, "commands", {}).items()):
        yield from command_entries(inner, f"{label} {name}")


def _sections_in(annotation):
    if typing.get_origin(annotation) is None and inspect.isclass(annotation):
        return [annotation] if issubclass(annotation, BaseModel) else []
    return [section for part in typing.get_args(annotation) for section in _sections_in(part)]


def _config_entries(label, section):
    fields = {field.alias or name: field for name, field in section.model_fields.items()}
    yield f"keys {label}", [_item(key, field.is_required()) for key, field in fields.items()]
    for key, field in fields.items():
        for inner in _sections_in(field.annotation):
            yield from _config_entries(f"{label} {key}", inner)


def _table_entries():
    for name, table in sorted(
        (catalogue.TABLES | getattr(catalogue, "BETWEEN_STAGES", {})).items()
    ):
        columns = [column for column in table.columns if getattr(column, "published", True)]
        yield f"columns {name}", [column.name for column in columns]
        yield f"id {name}", ["/".join(table.keys)] if table.keys else []


def _surface(names_by_module, snakefile_uses):
    return dict(
        [
            *python_entries(names_by_module),
            (_SNAKEFILE_USES, [use for use in snakefile_uses if _snakefile_can_use(use)]),
            *command_entries(get_command(app)),
            *_config_entries("config.yaml", Settings),
            *_config_entries("sources.yaml", Sources),
            *_config_entries("claims.yaml", Claims),
            *_table_entries(),
        ]
    )


def result_entries(study):
    """The files under a built study's `results/` by folder, without the figures."""
    entries = {}
    for file in sorted((study / "results").rglob("*")):
        folder = file.parent.relative_to(study).as_posix()
        if file.is_file() and folder != "results/figures":
            entries.setdefault(f"files {folder}", []).append(file.name)
    return entries


def release_surface(starter):
    """All entries of the installed code, given a starter study that it made and built."""
    snakefile = re.sub(r"#.*", "", (starter / "Snakefile").read_text())
    imports = re.findall(r"(?m)^from (\S+) import (.*)", snakefile)
    uses = re.findall(r'(?<![\w.])(?:plan\.\w+(?:\("\w+"\))?|rules\.\w+\.\w+)', snakefile)
    names = _released_names() | {module: names.split(", ") for module, names in imports}
    return _surface(names, []) | {_SNAKEFILE_USES: uses} | result_entries(starter)


def current_surface(released):
    """What the installed code has in the place of a release's entries, but for its files."""
    names = {
        label.removeprefix("module "): items
        for label, items in released.items()
        if label.startswith("module ")
    }
    return _surface(names, released[_SNAKEFILE_USES])


def as_text(entries):
    """Write entries as a stored list."""
    lines = (" ".join([f"{label}:", *items]) for label, items in entries.items())
    wrapper = textwrap.TextWrapper(
        100, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return _HEADING + "".join(f"{wrapper.fill(line)}\n" for line in lines)


def from_text(text):
    """Read the entries of a stored list."""
    lines = text.removeprefix(_HEADING).replace("\n    ", " ").splitlines()
    parts = (f"{line} ".partition(": ") for line in lines)
    return {label: items.split() for label, _, items in parts}


def _ways_to_give(arguments):
    """For each argument, whether it is required, and the position or keyword that gives it."""
    ways, positional = {}, True
    for index, item in enumerate(word for word in arguments if word != "/"):
        name = item.removesuffix("!")
        if name.startswith("**"):
            found = ["further keywords"]
        elif name.startswith("*"):
            found, positional = [f"all positions from {index + 1}"], False
        else:
            found = [f"position {index + 1}"] if positional else []
            if "/" not in arguments[arguments.index(item) :]:
                found.append(f"keyword {name}")
        if name != "*":
            ways[name] = (item.endswith("!"), found)
    return ways


def _broken_calls(released, current):
    before, after = _ways_to_give(released), _ways_to_give(current)
    required = set()
    for name, (was_required, ways) in before.items():
        # One argument must take all of them, or two of the same kind could swap places.
        heirs = [heir for heir, (_, offered) in after.items() if set(ways) <= set(offered)]
        if not heirs:
            yield f"{name} is not taken as {' and '.join(ways)}"
        if was_required:
            required.update(heirs)
    for name, (is_required, _) in after.items():
        if is_required and name not in required:
            yield f"{name} has become required"


def _broken_items(released, current):
    present = {item.removesuffix("!") for item in current}
    for item in released:
        if (name := item.removesuffix("!")) not in present:
            yield f"{name} is gone"
    for item in current:
        if item.endswith("!") and item not in released:
            yield f"{item.removesuffix('!')} has become required"


def breaks(released, current):
    """A line for each released item that is gone, and for each that a user must newly give."""
    found = []
    for label, items in released.items():
        if label not in current:
            found.append(f"{label}: it is gone")
            continue
        compare = _broken_calls if label.startswith(("call ", "arguments ")) else _broken_items
        found += [f"{label}: {fault}" for fault in compare(items, current[label])]
    return found


if __name__ == "__main__":
    print(as_text(release_surface(Path(sys.argv[1]))), end="")
