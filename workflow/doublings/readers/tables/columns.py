"""Each role's column in a table with a row a year, by the headers and by what is under them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from doublings.errors import InputError
from doublings.messages import Message
from doublings.readers.grid import Records, cell_text
from doublings.readers.tables.cells import currency_marks, is_number, is_text
from doublings.readers.tables.column_advice import (
    flags_for_figures,
    rival_columns_fault,
    unnamed_columns_error,
    with_columns_shown,
)
from doublings.readers.tables.column_groups import column_groups, columns_of_other_groups
from doublings.readers.tables.column_names import (
    column_flag,
    column_named,
    columns_named,
    unique_column_name,
    wanted_values,
    where_flag,
)
from doublings.readers.tables.roles import (
    AMOUNT_ROLES,
    MAIN_ROLES,
    RoleChoice,
    check_one_role_each,
    check_roles,
    choose_roles,
    role_warnings,
)
from doublings.readers.words.headers import (
    NAME_ROLES,
    NUMBER_ROLES,
    Header,
    parse_header,
    plain_words,
)
from doublings.readers.words.periods import is_period, mark_of, year_of
from doublings.settings.reading import ReadOptions

_LAST = 9
"""The rank of a column that is taken only if there is no other."""


@dataclass(frozen=True)
class ColumnRoles:
    """Which of a table's columns has which role, and the doubts about that."""

    found: dict[str, int]
    """The index of each role's column."""
    headers: dict[int, Header]
    """The meaning of every column of the table."""
    settled: frozenset[str] = frozenset()
    """The roles that the user or the format gave."""
    warnings: list[Message] = field(default_factory=list)
    published: Mapping[int, Header] = field(default_factory=dict)
    """The money and unit that a publisher's format or metadata gives a column. A strict reading
    takes these, and not the `headers`."""

    def header(self, role: str) -> Header:
        """Give the parsed header of the column that has this role."""
        return self.headers[self.found[role]]


def sample_cells(table: Records, column: int) -> list[object]:
    """Give a column's first 200 cells that are neither empty nor marked as missing."""
    cells = (row[column] for row in table.rows if column < len(row))
    return list(
        islice((cell for cell in cells if is_number(cell) or is_text(cell) or is_period(cell)), 200)
    )


def _by_content(header: Header, cells: list[object]) -> Header:
    """Correct a header's meaning where the cells under it do not bear it out."""
    numbers = sum(map(is_number, cells))
    wordy = bool(cells) and not numbers
    if plain_words(header.text) == "units" and wordy:
        return replace(header, role="unit")
    if header.role in ("unit", "parameter") and numbers > len(cells) / 2:
        return replace(header, role=None)
    if header.role in ("year", "period"):
        dated = sum(map(is_period, cells)) > len(cells) / 2
        return replace(header, role="period" if dated or header.role == "period" else None)
    if header.role not in NUMBER_ROLES:
        return header
    texts = [cell_text(cell) for cell in cells]
    if header.role in AMOUNT_ROLES and any(currency_marks(cells)):
        return replace(header, misfit="its cells are money")
    if header.role != "cost" and cells and all(text.endswith("%") for text in texts):
        return replace(header, misfit="its cells are percentages")
    digits = any(map(str.isdigit, "".join(texts)))
    if wordy and (header.doubt or (header.role != "cost" and not digits)):
        return replace(header, role=None)
    return header if numbers else replace(header, rank=_LAST)


def _parse_column_header(table: Records, column: int) -> Header:
    """Parse a column's header. A sum's means what the first of its parts with a unit does."""
    parts = [parse_header(table.headers[part]) for part in table.sums.get(column, (column,))]
    return replace(min(parts, key=lambda part: not part.unit), text=table.headers[column])


def parse_table_headers(
    table: Records, stated: Mapping[int, Header] | None = None
) -> dict[int, Header]:
    """Parse each column's header, and check it against the column's cells.

    `stated` has the meanings that the format knows better than the headers.
    """
    return {
        column: _by_content(
            (stated or {}).get(column) or _parse_column_header(table, column),
            sample_cells(table, column),
        )
        for column in table.visible_columns
    }


def declared_columns(table: Records, options: ReadOptions) -> dict[str, int]:
    """Find the column that the user named for each role."""
    check_roles(options, table.grid.file)
    return {
        role: column_named(table, name, "columns", role)
        for role, name in options.columns.items()
        if name.strip()
    }


def _period_column(table: Records, headers: dict[int, Header], year: int) -> int | None:
    """Find a column of quarters or months, or of dates that agree with the years."""
    for column, header in headers.items():
        if header.role == "period" and header.rank < 2 and column != year:
            pairs = zip(table.column(year)[:200], table.column(column), strict=False)
            if all(year_of(one) == year_of(two) for one, two in pairs if is_period(two)):
                return column
    return None


def _choose_within_group(
    table: Records,
    headers: Mapping[int, Header],
    declared: Mapping[str, int],
    absent: Collection[str],
    technology: str | None,
) -> RoleChoice:
    """Choose the roles, and pair no cost with production that stands under another technology."""
    picked = choose_roles(headers, declared, absent, technology)
    groups = column_groups(table, technology)
    chosen = {role: column for role, column in declared.items() if role in NUMBER_ROLES}
    if not chosen and "cost" in picked.found.keys() - picked.rivals.keys():
        chosen = {"cost": picked.found["cost"]}
    foreign = set(columns_of_other_groups(groups, headers, chosen, technology))
    if foreign <= set(declared.values()):
        return picked
    kept = {c: header for c, header in headers.items() if c not in foreign or c in chosen.values()}
    return choose_roles(kept, declared, absent, technology)


def _advice_on_groups(table: Records, rivals: Collection[int], options: ReadOptions) -> str:
    """Write a sentence on the technologies that stand above the rivals, if each has its own."""
    groups = column_groups(table, options.technology)
    names = list(dict.fromkeys(groups.get(column, "") for column in rivals))
    if options.technology or len(names) < 2 or not all(names):
        return ""
    listed = ", ".join(f'"{name}"' for name in names[:12])
    return f"They stand under {listed}, and --technology NAME takes the columns under one."


def assign_roles(
    table: Records,
    headers: dict[int, Header],
    declared: dict[str, int],
    options: ReadOptions,
) -> dict[str, int]:
    """Give each role its declared column or else the best fit, and refuse a tie that matters.

    A strict reading gets the declared columns alone. A column with two roles is refused.
    """
    if options.strict:
        check_one_role_each(table, declared)
        return declared
    absent = {role for role, name in options.columns.items() if not name.strip()}
    declared = {"year": table.year_column} | declared
    check_one_role_each(table, declared)
    period = _period_column(table, headers, declared["year"])
    if period is not None and "period" not in absent and period not in declared.values():
        declared = {"period": period} | declared
    picked = _choose_within_group(table, headers, declared, {*absent, "period"}, options.technology)
    found = dict(picked.found)
    for role, rivals in picked.rivals.items():
        if role in NAME_ROLES:
            # Of "country" and "region", the finer one.
            found[role] = max(rivals, key=lambda column: len(set(table.texts(column))))
        elif role == "cost_error":
            del found[role]
        else:
            more = _advice_on_groups(table, rivals, options)
            raise InputError(rival_columns_fault(role, table, rivals, more), at=table.grid.file)
    beside = found["year"] - 1
    if (
        not found.keys() & set(NAME_ROLES)
        and beside in table.visible_columns
        and not table.headers[beside]
        and beside not in found.values()
        and "technology" not in absent
    ):
        names = set(table.texts(beside)) - {""}
        if names and not any(name.isdigit() for name in names):
            found["technology"] = beside
    return found


def find_columns(
    table: Records,
    options: ReadOptions,
    known: Mapping[str, int] | None = None,
    stated: Mapping[int, Header] | None = None,
    published: Mapping[int, Header] | None = None,
) -> ColumnRoles:
    """Find each role's column: as declared, else as the format knows it, else by its header.

    `known` has the format's column for a role, and `stated` its meaning for a column.
    `published` is as in `ColumnRoles`. A table with neither cost nor production is refused, and
    under `strict` one whose years are not named.
    """
    headers, declared = parse_table_headers(table, stated), declared_columns(table, options)
    for column in {c for name in options.further for c in columns_named(table, name)}:
        if headers[column].role in NUMBER_ROLES and column not in declared.values():
            headers[column] = Header(headers[column].text)
    declared = {
        role: column
        for role, column in (known or {}).items()
        if column not in declared.values() and role not in options.columns
    } | declared
    found = assign_roles(table, headers, declared, options)
    has_figures = not found.keys().isdisjoint(MAIN_ROLES)
    if options.strict and not (has_figures and "year" in found):
        flags = [] if "year" in found else [column_flag("year", "HEADER")]
        raise unnamed_columns_error(
            table, flags if has_figures else [*flags, flags_for_figures("HEADER")]
        )
    if not has_figures:
        raise InputError(
            f"there is no cost or production column. {cost_advice(table, headers, found)}",
            kind="no-cost-or-production",
            at=table.grid.file,
        )
    chosen = {
        role: (unique_column_name(table, found[role]), headers[found[role]])
        for role in ("cost", *AMOUNT_ROLES)
        if role in found
    }
    warnings = [
        *role_warnings(chosen, declared),
        *_other_years(table, headers, found, options),
    ]
    warnings += _mixed_scenarios(table, found, options)
    return ColumnRoles(found, headers, frozenset(declared), warnings, published or {})


def _other_years(
    table: Records, headers: dict[int, Header], found: dict[str, int], options: ReadOptions
) -> Iterator[Message]:
    """Warn where another column of years, as "End year" beside "Start year", fits as well."""
    year = found["year"]
    for column, header in headers.items():
        dated = header.role == "period" and any(map(is_period, sample_cells(table, column)))
        rival = dated and (headers[year].rank > 0 or header.rank == 0)
        if (
            rival
            and column not in found.values()
            and "year" not in options.columns
            and not options.strict
        ):
            yield (
                Message(
                    f'The years are those of "{table.headers[year]}", not of "{header.text}". '
                    f"{column_flag('year', unique_column_name(table, column))} takes the others.",
                    kind="rival-year-column",
                )
            )


def _mixed_scenarios(
    table: Records, found: dict[str, int], options: ReadOptions
) -> Iterator[Message]:
    for column in table.visible_columns:
        header = table.headers[column]
        if (
            plain_words(header) == "scenario"
            and column not in found.values()
            and not wanted_values(options, header)
        ):
            values = list(dict.fromkeys(filter(None, table.texts(column))))
            if len(values) > 1 and not all(map(mark_of, values)):
                yield (
                    Message(
                        f'Rows of the scenarios "{values[0]}" and "{values[1]}" were read '
                        f"together. {where_flag(unique_column_name(table, column), 'VALUE')} "
                        "keeps one.",
                        kind="scenarios-read-together",
                    )
                )


def cost_advice(table: Records, headers: Mapping[int, Header], found: Mapping[str, int]) -> str:
    """Write the end of a refusal: how to give the table a cost, and then its columns."""
    free = [column for column in headers if column not in found.values()]
    if not any(any(map(is_number, sample_cells(table, column))) for column in free):
        advice = "A file without costs can give its production to another file's costs."
    elif found.keys().isdisjoint(AMOUNT_ROLES):
        advice = f"Say what the columns hold, with {flags_for_figures('HEADER')}."
    else:
        advice = f"Name the cost of one unit with {column_flag('cost', 'HEADER')}."
        totals = [column for column in free if headers[column].role == "total_cost"]
        if len(totals) == 1:
            flag = column_flag("total_cost", unique_column_name(table, totals[0]))
            advice += (
                f' "{table.headers[totals[0]]}" is a sum of money; {flag} divides it by production.'
            )
        elif totals:
            flag = column_flag("total_cost", "HEADER")
            advice += f" For a sum of money, {flag} divides it by production."
    return with_columns_shown(advice, table)
