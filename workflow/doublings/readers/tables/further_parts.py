"""Warns where the production that was guessed may be one part of several, as one region's is."""

from itertools import takewhile

from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.tables.cells import currency_marks, is_number
from doublings.readers.tables.column_names import column_flag, columns_named, unique_column_name
from doublings.readers.tables.columns import ColumnRoles, sample_cells
from doublings.readers.tables.roles import (
    AMOUNT_ROLES,
    doubt_warning,
    mentions_technology,
    technology_families,
)
from doublings.readers.tables.row_money import same_unit
from doublings.readers.words.headers import Header
from doublings.settings.reading import ReadOptions


def _subjects(header: Header) -> set[str]:
    """Give the words that say of what or where. A lone letter, as in `cum_n`, is a symbol."""
    return {word for word in (*header.subject, *header.places) if len(word) > 1}


def _is_headed_as_part(header: Header, amount: Header) -> bool:
    """Tell whether a header says nothing that would keep its figures from being added to these."""
    alike = header.role == amount.role and bool(_subjects(header) - _subjects(amount))
    return (
        (alike or not (header.role or header.named))
        and not (header.misfit or header.money.stated or header.money.per)
        and (not (header.unit and amount.unit) or same_unit(header.unit, amount.unit))
        and technology_families(header) <= technology_families(amount)
    )


def _holds_amounts(cells: list[object]) -> bool:
    marked = any(currency_marks(cells)) or any(str(cell).endswith("%") for cell in cells)
    return sum(map(is_number, cells)) > len(cells) / 2 and not marked


def _parts_beside(
    table: Records, columns: ColumnRoles, role: str, options: ReadOptions
) -> list[int]:
    """List the unused columns next to a role's, on either side, that could be added to it."""
    further = (column for name in options.further for column in columns_named(table, name))
    used, visible = {*columns.found.values(), *further}, table.visible_columns

    def fits(column: int) -> bool:
        return (
            column not in used
            and bool(table.headers[column])
            and _is_headed_as_part(columns.headers[column], columns.header(role))
            and _holds_amounts(sample_cells(table, column))
        )

    at = visible.index(columns.found[role])
    return sorted([*takewhile(fits, visible[:at][::-1]), *takewhile(fits, visible[at + 1 :])])


def with_further_parts(table: Records, columns: ColumnRoles, options: ReadOptions) -> list[Message]:
    """Give the columns' warnings, and one if guessed production may have further parts beside it.

    Its header must name a subject, and not one that the cost's header or `--technology` names
    too. If that header is in doubt already, the two warnings are one.
    """
    role = next((role for role in AMOUNT_ROLES[::-1] if role in columns.found), None)
    if role is None or role in columns.settled or "value" in columns.found:
        return columns.warnings
    header, costs = columns.header(role), columns.found.keys() & {"cost", "total_cost"}
    own = _subjects(header).difference(*(_subjects(columns.header(cost)) for cost in costs))
    own = {word for word in own if not mentions_technology(options.technology or "", word)}
    if not (own and (parts := _parts_beside(table, columns, role, options))):
        return columns.warnings
    name = unique_column_name(table, columns.found[role])
    listed = ", ".join(f'"{table.headers[column]}"' for column in parts[:8])
    more = f" and {len(parts) - 8} more" if len(parts) > 8 else ""
    advice = (
        f"may be one part, beside {listed}{more}. {column_flag(role, 'HEADER')}, given once for "
        "each part, adds them up"
    )
    if (doubt := doubt_warning(role, name, header)) in columns.warnings:
        both = doubt.reworded(f"{doubt.text} It {advice}.")
        return [both if warning == doubt else warning for warning in columns.warnings]
    text = (
        f'"{header.text}" was taken as all {role}, but it {advice}, and '
        f"{column_flag(role, name)} confirms the one."
    )
    return [*columns.warnings, Message(text, kind="production-may-be-part")]
