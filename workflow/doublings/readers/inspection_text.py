"""Writes what `inspect` found for a terminal of 100 columns: by sheet and table, and what next."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from doublings.errors import typed
from doublings.messages import Message
from doublings.readers.inspected_columns import ColumnView, LabelView, Meaning
from doublings.readers.inspection import SheetView, TableView
from doublings.readers.tables.column_view import escaped, listed_values, shortened

WIDTH = 100
_MOST_ENTRIES, _MOST_TABLES, _MOST_SHEETS, _MOST_MESSAGES = 30, 8, 150, 3
_MOST_DETAIL = 100
"""A workbook whose sheets would take more lines than this gets one line a sheet."""
_KINDS = {"indices": "a price index", "rates": "exchange rates"}

Entry = tuple[str, str, str, str]
"""A column's or a label's number, words, first values and meaning, as they are shown."""


def _wrapped(text: str, width: int) -> list[str]:
    """Break a text at spaces into lines of at most `width` cells of a terminal."""
    lines = [""]
    for word in escaped(text).split():
        for piece in chop_cells(word, width):
            if lines[-1] and cell_len(f"{lines[-1]} {piece}") > width:
                lines.append("")
            lines[-1] = f"{lines[-1]} {piece}".lstrip()
    return lines


def _paragraph(text: str, indent: str = "") -> list[str]:
    return [indent + line for line in _wrapped(text, WIDTH - len(indent))]


def _cut(text: str, width: int) -> str:
    text = escaped(" ".join(text.split()))
    return text if cell_len(text) <= width else f"{chop_cells(text, width - 1)[0]}…"


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _values(samples: list[str]) -> str:
    """List as many of the first values as fit, and cut a long one."""
    for size in range(len(samples), 1, -1):
        if cell_len(text := escaped(listed_values(samples[:size], 100))) <= 27:
            return text
    return _cut(samples[0] + (", …" if samples[1:] else ""), 27) if samples else "(empty)"


def _meaning_in_words(meaning: Meaning) -> str:
    """Say what a column is taken for, as `cost: USD of 2020 per kW`. `?` marks a mere candidate."""
    year = meaning.price_year
    money = " ".join(filter(None, [meaning.currency, f"of {year}" if year[:1].isdigit() else year]))
    costly = money or "cost" in (meaning.role or meaning.could_be)
    unit = f"per {meaning.unit}" if costly and meaning.unit else meaning.unit
    scale = re.search(r"multiplied by ([\d,.]*\d)", meaning.how)
    words = ["not money" if meaning.currency == "none" else money, unit]
    measure = " ".join(filter(None, words)) + (f", times {scale[1]}" if scale else "")
    measure = measure.removeprefix(", ")
    if meaning.role:
        return f"{meaning.role}: {measure}" if measure else meaning.role
    words = [f"{meaning.could_be}?" if meaning.could_be else "", measure]
    return f"({' '.join(filter(None, words))})" if any(words) else ""


def _column_entry(column: ColumnView) -> Entry:
    header = shortened(column.header, 300) or "(no header)"
    return f"#{column.number}", header, _values(column.samples), _meaning_in_words(column.meaning)


def _bounded(entries: list[Entry], needed: Sequence[bool], more: str) -> list[Entry]:
    """Keep a few entries in their order, and those that are `needed` before the others."""
    if len(entries) <= _MOST_ENTRIES:
        return entries
    kept = sorted(sorted(range(len(entries)), key=lambda n: not needed[n])[: _MOST_ENTRIES - 5])
    return [*(entries[n] for n in kept), ("", f"and {len(entries) - len(kept):,} {more}", "", "")]


def column_entries(table: TableView) -> list[Entry]:
    """List a table's columns for reading. Years across are one entry, and many are cut short."""
    years = [c for c in table.columns if table.years_across and c.meaning.role == "value"]
    between = range(years[0].number + 1, years[-1].number + 1) if years else ()
    others = {c.number for c in table.columns if c.number in between and not c.header}
    others |= {column.number for column in years[1:]}
    entries, needed = [], []
    for column in (column for column in table.columns if column.number not in others):
        entry = _column_entry(column)
        if others and column is years[0]:
            span = f"{column.header} to {years[-1].header}"
            entry = f"#{column.number}-{years[-1].number}", span, "", "a value for each year"
        entries.append(entry)
        needed.append(bool(column.meaning.role))
    return _bounded(entries, needed, "more with --csv")


def label_entries(table: TableView) -> list[Entry]:
    """List a table's labels for reading. Of many, those that differ only in series are one."""
    groups: dict[object, list[LabelView]] = {}
    for label in table.labels:
        key = (label.label, label.meaning.role, 0 if len(table.labels) > 15 else id(label))
        groups.setdefault(key, []).append(label)
    entries = []
    for first, *others in groups.values():
        series = f"{first.series} and {len(others):,} more" if others else first.series
        words = f"{first.label} [{series}]" if series and series != first.label else first.label
        number = "" if first.number is None else f"#{first.number}"
        meaning = _meaning_in_words(first.meaning)
        entries.append((number, shortened(words, 300), _values(first.samples), meaning))
    needed = [bool(group[0].meaning.role) for group in groups.values()]
    return _bounded(entries, needed, "more with --table labels --csv")


def _aligned(entries: list[Entry]) -> Iterator[str]:
    """Lay entries out in four columns, and wrap the words and the meaning to fit the width."""
    number, words, values, meaning = (
        max(cell_len(escaped(entry[part])) for entry in entries) for part in range(4)
    )
    room = WIDTH - 8 - number - values
    words = min(words, max(room - meaning, room // 2))
    widths = (number, words, values, room - words)
    for entry in entries:
        cells = ([entry[0]], _wrapped(entry[1], words), [entry[2]], _wrapped(entry[3], widths[3]))
        for line in zip_longest(*cells, fillvalue=""):
            yield ("  " + "  ".join(map(_padded, line, widths))).rstrip()


def _table_lines(table: TableView, place: str, cut: bool) -> Iterator[str]:
    size = f"the first {table.size:,} rows" if cut else _count(table.size, "row")
    title = f', under "{shortened(table.title, 120)}"' if table.title else ""
    yield from _paragraph(f"{place}{table.range}, {size}{title}")
    entries = [("", "header", "first values", "read as"), *column_entries(table)]
    if table.labels:
        entries += [("", "", "", ""), ("", "label of rows [series]", "first values", "read as")]
    yield from _aligned([*entries, *label_entries(table)])


def fault_in_brief(fault: Message) -> str:
    """Give a fault's line or cell and its cause, without any view of the columns after it."""
    within = re.search(r", (line [\d,-]+|[^,]*![A-Z]+\d+)$", fault.place)
    text, quoted, _ = fault.text.partition("\n")
    # What follows the first sentence leads into that view, unless it offers a spelling.
    first = re.match(r'(?:"[^"]*"|[^"])*?\.(?= |$)( Did you mean .*?"\?)?', text)
    text = first[0] if quoted and first else text
    return shortened(f"{within[1]}: {text}" if within else text, 400)


def _sheet_lines(source: str, sheet: SheetView) -> Iterator[str]:
    place = ", ".join(filter(None, [sheet.file, f'sheet "{sheet.sheet}"' if sheet.sheet else ""]))
    place = f"{source}: {place}" if source else place
    for number, table in enumerate(sheet.tables[:_MOST_TABLES], 1):
        which = f", table {number} of {len(sheet.tables)}" if len(sheet.tables) > 1 else ""
        cut = sheet.cut and number == len(sheet.tables)
        yield from _table_lines(table, f"{place}{which}: ", cut)
        yield ""
    if more := sheet.tables[_MOST_TABLES:]:
        ranges = _cut(", ".join(table.range for table in more), 60)
        yield f"  {_count(len(more), 'more table')}, for --range: {ranges}"
    said = [f"warning: {text}".partition("\n")[0] for text in sheet.warnings[:_MOST_MESSAGES]]
    if sheet.declared.kind != "series":
        said.insert(0, f"It holds {_KINDS.get(sheet.declared.kind, sheet.declared.kind)}.")
    if sheet.fault and sheet.has_figures:
        said.append(f"Not readable as it is: {fault_in_brief(sheet.fault)}")
    for text in said:
        yield from _paragraph(shortened(text, 500), "  ")
    if said or more:
        yield ""


def _roles_in(sheet: SheetView) -> set[str]:
    """Give the roles that a sheet's columns and labels have."""
    return {one.meaning.role for t in sheet.tables for one in t.entries} - {""}


def _headers(sheet: SheetView) -> str:
    table = max(sheet.tables, key=lambda table: table.size)
    return (
        sheet.title
        or table.title
        or ", ".join(column.header for column in table.columns if column.header)
    )


def _overview(source: str, sheets: list[SheetView]) -> Iterator[str]:
    """Write a line for each sheet: its size, what is read of it, and what tells it from others."""
    yield from _paragraph(f"{source}{': ' if source else ''}{sheets[0].file}: {len(sheets)} sheets")
    alike, rows = Counter(map(_headers, sheets)), [("sheet", "rows", "read as", "title or headers")]
    for sheet in sheets[:_MOST_SHEETS]:
        roles, about = _roles_in(sheet), _headers(sheet)
        read = [word for word in ("cost", "production") if any(word in role for role in roles)]
        state = sheet.declared.kind if sheet.declared.kind != "series" else ", ".join(read)
        state = "text" if not sheet.has_figures else "?" if sheet.fault else state
        if alike[about] > 1 or not about:
            columns = max(sheet.tables, key=lambda table: table.size).columns
            words = [c.samples[0] for c in columns if c.samples and not c.numeric]
            about = ", ".join(words) or about
        size = f"{sum(table.size for table in sheet.tables):,}{'+' if sheet.cut else ''}"
        rows.append((escaped(sheet.sheet), size, state, about))
    widths = [max(cell_len(row[part]) for row in rows) for part in range(3)]
    room = max(WIDTH - 8 - sum(widths), 10)
    for row in rows:
        cells = _padded(row[0], widths[0]), row[1].rjust(widths[1]), row[2].ljust(widths[2])
        yield ("  " + "  ".join([*cells, _cut(row[3], room)])).rstrip()
    if len(sheets) > _MOST_SHEETS:
        yield f"  and {len(sheets) - _MOST_SHEETS:,} more with --csv"
    yield ""


def _next_step(sheets: list[SheetView], arguments: str, recipe: bool, in_brief: bool) -> list[str]:
    """Say what to do next. `arguments` has the files and the flags that were given."""
    used = [sheet for sheet in sheets if sheet.has_figures and not sheet.passed_over]
    save = f"  doublings inspect {arguments} --save recipe.yaml"
    if in_brief:
        return [
            "Next: see one sheet's columns with --sheet NAME. For a sheet marked ?, you must say",
            "what its columns hold. To take several sheets, draft a recipe and edit it:",
            save,
        ]
    if not used:
        return ["Next: no table of numbers was found. If the text is garbled, try --encoding NAME."]
    kinds, roles = {sheet.declared.kind for sheet in used}, set().union(*map(_roles_in, used))
    costs = bool(roles & {"cost", "total_cost", "cumulative_average"})
    faulty = any(sheet.fault for sheet in used)
    if recipe:
        if faulty or not costs:
            return ['Next: in the recipe, name each source\'s columns, by header or as "#2".']
        return ["Next: if that is what the files mean, fit them:", f"  doublings fit {arguments}"]
    if prices := sorted(kinds & _KINDS.keys()):
        flags = " or ".join(f"--{kind} FILE" for kind in prices)
        return [f"Next: a quick look takes such a file with {flags}, and a study with add."]
    if len({sheet.file for sheet in used}) < len(used):
        return ["Next: choose a sheet with --sheet NAME, or draft a recipe and edit it:", save]
    if not faulty and costs:
        return [
            "Next: if that is what the data mean, fit them. If not, give --column ROLE=#N, or edit",
            "the recipe that --save recipe.yaml drafts.",
            f"  doublings fit {arguments}",
        ]
    lines = [
        "Next: say what a column or a label holds with --column ROLE=#N or --column ROLE=HEADER.",
        "The main roles are year, cost, production (a year's) and cumulative_production.",
        "--column ROLE= leaves a role out, as for a table whose rows have no years.",
    ]
    if not faulty:
        lines.append("A file without costs can give its production to another file's costs.")
    if any(table.years_across for sheet in used for table in sheet.tables):
        lines.append("With years across, #N for a cost or production is the number of a label.")
    if any(len(sheet.tables) > 1 for sheet in used):
        lines.append("--range CELLS keeps one table, and its columns then count from its first.")
    return [*lines, "Or draft a recipe, and edit it:", save]


def inspection_text(
    files: Sequence[tuple[str, list[SheetView]]], arguments: str, saved: str = ""
) -> str:
    """Write the view of some files for a terminal.

    Args:
        files: Each file's sheets, after the id of its source if a recipe named it, or else "".
        arguments: The files and the flags that were given, as typed in a shell.
        saved: The recipe that was drafted, if one was.
    """
    lines, in_brief = list[str](), False
    for source, sheets in files:
        detail = [line for sheet in sheets[:20] for line in _sheet_lines(source, sheet)]
        brief = len(sheets) > 20 or (len(sheets) > 1 and len(detail) > _MOST_DETAIL)
        lines += _overview(source, sheets) if brief else detail
        in_brief |= brief
    if saved:
        lines += [f"Next: check and finish {saved}, and fit it:", f"  doublings fit {typed(saved)}"]
    else:
        everything = [sheet for _, sheets in files for sheet in sheets]
        lines += _next_step(everything, arguments, any(source for source, _ in files), in_brief)
    return "\n".join(map(escaped, lines))


def as_flags(options: Mapping[str, object]) -> list[str]:
    """Write a quick look's keywords as the flags that give them, quoted for a shell."""
    flags = []
    for key, given in options.items():
        flag = "--column" if key == "columns" else f"--{key.replace('_', '-')}"
        pairs = given.items() if isinstance(given, Mapping) else [(None, given)]
        for name, values in pairs:
            for value in values if isinstance(values, list | tuple) else [values]:
                text = f"{value:.12g}" if isinstance(value, float) else str(value)
                if value is True:
                    flags.append(flag)
                elif value is not None and value is not False:
                    flags.append(f"{flag} {typed(text if name is None else f'{name}={text}')}")
    return flags
