"""Writes drafted sources as a recipe, with comments that show each file and what is left to say."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from doublings.errors import InputError, typed
from doublings.prepare.sources.drafted_sources import DraftedSource, evident_join
from doublings.readers.inspected_columns import COST_ROLES
from doublings.readers.inspection_text import column_entries, fault_in_brief, label_entries
from doublings.readers.tables.column_view import escaped
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.headers import NUMBER_ROLES
from doublings.settings.selection import Selection

_ROLE_HINTS = {
    "year": "the years, if it has any",
    "cost": "the cost of one unit",
    "production": "each year's production; a list of columns is summed",
    "cumulative_production": "or all production so far",
}
_KEY_HINTS = {
    "currency": "a code such as USD, or none",
    "price_year": "a year, nominal or unknown",
    "cost_per": "the unit that a cost is for, such as kW",
    "unit": "the unit of production, such as MW",
}
_FIRST_KEYS = ("kind", "sheet", "range", "format", "strict")


def check_recipe_target(target: Path) -> None:
    """Refuse to draft a recipe over an existing file, or under a name that is no recipe's."""
    if target.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(
            "a recipe's name must end in .yaml or .yml.", kind="bad-recipe-name", at=str(target)
        )
    if os.path.lexists(target):
        raise InputError(
            "it exists already, and was left as it is. Choose another name, or delete it.",
            kind="file-exists",
            at=str(target),
        )


def _yaml(value: object) -> str:
    """Write a value on one line, with quotation marks around any text that YAML might misread."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_yaml(k)}: {_yaml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_yaml, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if not isinstance(value, str):
        return json.dumps(value)
    plain = re.fullmatch(r"(\.\./)*[A-Za-z]([\w ./-]*\w)?", value, re.ASCII)
    if plain and not re.fullmatch(r"(?i)y|n|yes|no|on|off|true|false|null", value):
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)


def _comment(text: str, indent: str = "") -> list[str]:
    lines = textwrap.wrap(escaped(text), 98 - len(indent), break_on_hyphens=False)
    return [f"{indent}# {line}" for line in lines]


def _relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()


def _contents(source: DraftedSource) -> Iterator[str]:
    """List a source's columns and labels with their first values, as comments."""
    for table in source.tables[:5]:
        title = f', under "{table.title[:120]}"' if table.title else ""
        yield from _comment(f"The columns of {table.range}{title}:", "    ")
        for entries in (column_entries(table), label_entries(table)):
            if entries and entries != column_entries(table):
                yield "    # The labels of its rows:"
            for number, words, values, _ in entries:
                line = " ".join(filter(None, [number, words])) + (f": {values}" if values else "")
                yield f"    #   {escaped(line)}"


def _roles_to_fill(source: DraftedSource, named: Mapping[str, object]) -> Iterator[str]:
    """Write a commented line for each main role that is open, with the columns that may fit it."""
    entries = [one for table in source.tables for one in table.entries]
    across = any(table.years_across for table in source.tables)
    given = {role for role, name in named.items() if name} | {"year" if across else ""}
    given |= {one.meaning.role for one in entries}
    for alike in (COST_ROLES, AMOUNT_ROLES):
        given |= set(alike) if given & set(alike) else set()
    for role, hint in _ROLE_HINTS.items():
        rivals = [f"#{e.number}" for e in entries if e.meaning.could_be == role and e.number]
        if role not in given and role not in named:
            hint += f": {' or '.join(rivals[:8])}?" if rivals else ""
            yield f'      # {role}: "#?"  # {hint}'


def _source_lines(
    source: DraftedSource, folder: Path, unfinished: bool, listed: bool
) -> Iterator[str]:
    item = source.item
    keys = item.declared.model_dump(exclude_defaults=True)
    named = keys.pop("columns", {})
    if item.declared.strict:
        named = {role: name for role, name in named.items() if name or role not in NUMBER_ROLES}
    yield f"  {_yaml(source.name)}:"
    if source.fault:
        yield from _comment(f"To finish. As it stands, {fault_in_brief(source.fault)}", "    ")
    elif not item.declared.strict and item.declared.kind == "series":
        yield "    # Not strict: what the keys below do not say is guessed from the file."
    yield from () if listed else _contents(source)
    yield f"    file: {_yaml(_relative(Path(item.data), folder))}"
    if item.metadata:
        yield f"    metadata: {_yaml(_relative(item.metadata, folder))}"
    yield from (f"    {key}: {_yaml(keys.pop(key))}" for key in _FIRST_KEYS if key in keys)
    to_fill = list(_roles_to_fill(source, named)) if unfinished else []
    if named or to_fill:
        yield "    columns:"
    yield from (f"      {_yaml(role)}: {_yaml(name)}" for role, name in named.items())
    yield from to_fill
    for key, value in keys.items():
        year = key == "price_year" and re.fullmatch(r"[12]\d{3}", value)
        yield f"    {key}: {value if year else _yaml(value)}"
    for key, hint in _KEY_HINTS.items():
        if key not in keys and (unfinished or _lacks(source, key)):
            yield f'    # {key}: "?"  # {hint}'


def _lacks(source: DraftedSource, key: str) -> bool:
    """Tell whether a source has costs without their currency or their price year."""
    if source.reading is None or key not in ("currency", "price_year") or not source.has("cost"):
        return False
    rows = source.reading.rows
    return bool((rows[key] == "").all() and (rows["currency"] != "none").any())


def _join_lines(name: str, cost: str, production: str, keys: Mapping[str, object]) -> list[str]:
    return [
        "series:",
        f"  {name}:",
        f"    cost: [{{source: {cost}}}]",
        f"    production: [{{source: {production}}}]",
        *(f"    {key}: {_yaml(value)}" for key, value in keys.items()),
    ]


def _series_lines(sources: Sequence[DraftedSource]) -> list[str]:
    if (pair := evident_join(sources)) and pair[0].reading:
        cost, production = pair
        name = pair[0].reading.rows["technology"].iloc[0]
        keys = cost.item.declared.model_dump(
            include=set(Selection.model_fields), exclude_defaults=True
        )
        lines = _join_lines(_yaml(name), _yaml(cost.name), _yaml(production.name), keys)
        return [
            "# One source has the costs and one the production. They are joined by year.",
            *lines,
        ]
    example = _join_lines("NAME", "ID-OF-THE-COSTS", "ID-OF-THE-PRODUCTION", {})
    intro = "# To join one source's costs to another's production by year:"
    return [intro, *(f"# {line}" for line in example)]


def recipe_text(sources: Sequence[DraftedSource], target: Path) -> str:
    """Write the recipe that is to be saved as `target`, with paths relative to its folder."""
    used = [source for source in sources if not source.set_aside]
    costless = not any(s.has("cost") or s.item.declared.kind != "series" for s in used)
    intro = f"A recipe says what files mean. Check it, and run: doublings fit {typed(target.name)}"
    lines = _comment(intro)
    lines += _comment('Name a column by its header, or by its number in quotation marks, as "#2".')
    if any(source.item.declared.strict for source in sources):
        lines += _comment("With `strict: true`, only what is named here is read.")
    if costless or any(source.reading is None for source in sources):
        lines += _comment('Fill in the lines with a "?" that you need, and take away their "# ".')
    if len(used) > 1:
        lines += _comment("Delete the sources that you do not need.")
    lines.append("sources:")
    listed = None
    for source in [*used, *(source for source in sources if source.set_aside)]:
        unfinished = source.reading is None or (costless and not source.set_aside)
        block = list(_source_lines(source, target.parent, unfinished, source.tables is listed))
        listed = source.tables
        if source.set_aside:
            block = ["  # Not in use:", *(f"  # {line[2:]}" for line in block)]
        lines += [*block, ""]
    return "\n".join([*lines, *_series_lines(sources), ""])


def save_recipe(sources: Sequence[DraftedSource], target: Path) -> None:
    """Write the recipe of these sources to a new file, and make its folder if that is missing."""
    text = recipe_text(sources, target)
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("x", encoding="utf-8") as stream:
        stream.write(text)
