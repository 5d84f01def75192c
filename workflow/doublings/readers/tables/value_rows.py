"""Reads a table with a row for each value into rows with the plain file's columns."""

from dataclasses import replace

from doublings.errors import InputError, Unfit, suggestion
from doublings.readers.grid import Reading, Records, fault_column
from doublings.readers.tables.cells import MISSING, decimal_in
from doublings.readers.tables.column_names import (
    column_flag,
    column_position,
    columns_named,
    unique_column_name,
    where_flag,
)
from doublings.readers.tables.columns import ColumnRoles
from doublings.readers.tables.merging import join_by_year
from doublings.readers.tables.plausibility import check_against_figures
from doublings.readers.tables.qualifier_columns import qualifiers_in, qualifying_columns
from doublings.readers.tables.rows import read_table
from doublings.readers.tables.scenario_columns import (
    mixed_scenario_faults,
    scenario_mismatch_warnings,
)
from doublings.readers.tables.undated_tables import fill_down
from doublings.readers.tables.value_labels import (
    ValueLabel,
    as_one_series,
    choose_labels,
    label_of,
    named_by_subject,
)
from doublings.readers.words.headers import (
    LABEL_ROLES,
    NAME_ROLES,
    NUMBER_ROLES,
    Header,
    parse_header,
    role_of,
)
from doublings.settings.reading import ReadOptions

_LABELLING = (*NAME_ROLES, "parameter", "unit")


def _labels(table: Records, found: dict[str, int]) -> list[ValueLabel]:
    blank = [""] * len(table.rows)
    columns = [table.texts(found[role]) if role in found else blank for role in _LABELLING]
    columns[0] = fill_down(columns[0])
    if further := qualifying_columns(table, found.values()):
        unit_parts = zip(columns[-1], *(qualifiers_in(table, c) for c in further), strict=True)
        columns[-1] = [", ".join(filter(None, row)) for row in unit_parts]
    cells = list(zip(*columns, strict=True))
    known = {row: label_of(*row) for row in dict.fromkeys(cells)}
    renamed = named_by_subject(list(known.values()))
    if any(label.series[0] for label in known.values()):
        nameless = (label for label in known.values() if not label.series[0])
        renamed |= {x: replace(x, series=(x.name, x.series[1])) for x in nameless}
    return [renamed.get(known[row], known[row]) for row in cells]


def _all_values(
    table: Records, found: dict[str, int], labels: list[ValueLabel], role: str
) -> set[ValueLabel]:
    """Give all labels if they are of one kind, for a user who names the column of values."""
    if len({label.quantity.lower() for label in labels}) > 1:
        kinds = list(dict.fromkeys(label.parameter for label in labels))
        best = next((kind for kind in kinds if role_of(kind) == role), kinds[0])
        listed = ", ".join(f'"{kind}"' for kind in kinds[:10])
        flag = where_flag(unique_column_name(table, found["parameter"]), best)
        raise InputError(
            f'"{table.headers[found["value"]]}" holds different things: '
            f"{listed}. Choose one, as with {flag}.",
            kind="several-parameters",
            at=table.grid.file,
        )
    moneys = {label.unit: parse_header(label.unit).money for label in labels if label.unit}
    if len({(money.stated, bool(money.per)) for money in moneys.values()}) > 1:
        first, *others = sorted(moneys, key=lambda unit: not moneys[unit].stated)
        raise InputError(
            f'its units differ in kind, as "{first}" and "{others[-1]}" do. '
            f"Choose one, as with {where_flag(unique_column_name(table, found['unit']), first)}.",
            kind="mixed-units",
            at=table.grid.file,
        )
    return set(labels)


def _declared_labels(
    table: Records, found: dict[str, int], labels: list[ValueLabel], options: ReadOptions
) -> dict[str, set[ValueLabel]]:
    """Find the labels that the user named for each role."""
    declared = {}
    for role, name in options.columns.items():
        if role not in NUMBER_ROLES or not name.strip():
            continue
        named = {label for label in labels if label.answers_to(name)}
        position, long = column_position(name), bool(table.headers[found["value"]])
        if not named and long and found["value"] in columns_named(table, name):
            named = _all_values(table, found, labels, role)
        elif not named and not long and position is not None:
            named = set(labels[position : position + 1])
        if not named:
            offer = suggestion(name, dict.fromkeys(x.parameter or x.unit for x in labels))
            raise Unfit(
                "columns",
                f'no row is labelled "{name}". {offer}',
                role,
                kind="no-column",
                at=table.grid.file,
            )
        declared[role] = named
    return declared


def _read_role(
    table: Records, found: dict[str, int], role: str, labels: list[ValueLabel], options: ReadOptions
) -> Reading:
    """Read a table that has only one role's rows. Their series and statements become columns."""
    width, blank = len(table.headers), [""] * len(table.headers)
    rows = [
        [*(cells + blank)[:width], *label.series, label.statement, *cells[width:]]
        for cells, label in zip(table.rows, labels, strict=True)
    ]
    spent = {found[name] for name in _LABELLING if name in found}
    spent |= set(qualifying_columns(table, found.values()))
    whole = replace(
        table, headers=[*table.headers, "", "", ""], rows=rows, hidden=table.hidden | spent
    )
    roles = {
        name: found[name] for name in ("year", "period", "value", *LABEL_ROLES) if name in found
    }
    roles |= {"technology": width, "entity": width + 1, "unit": width + 2, role: found["value"]}
    reading = read_table(
        whole, ColumnRoles(roles, dict.fromkeys(whole.visible_columns, Header(""))), options
    )
    statements = list(dict.fromkeys(label.statement for label in labels))
    reading.columns = {
        name: table.headers[column]
        for name, column in found.items()
        if table.headers[column] and name != "value"
    } | {role: " / ".join(statements[:3]) + (" / …" if len(statements) > 3 else "")}
    return reading


def read_values(table: Records, found: dict[str, int], options: ReadOptions) -> Reading:
    """Read a table with a row for each value, and join its costs and production by year.

    `found` has the columns of `year` and `value`, and those that label a value.
    """
    file, labels = table.grid.file, _labels(table, found)
    declared = _declared_labels(table, found, list(dict.fromkeys(labels)), options)
    moved = as_one_series(declared)
    labels = [moved.get(label, label) for label in labels]
    declared = {role: {moved.get(x, x) for x in named} for role, named in declared.items()}
    choice = choose_labels(list(dict.fromkeys(labels)), declared, options)
    by_role: dict[str, list[int]] = {role: [] for role in NUMBER_ROLES}
    unused: dict[str, None] = {}
    for row, (label, cell) in enumerate(zip(labels, table.texts(found["value"]), strict=True)):
        if label in choice.roles and cell.lower() not in MISSING:
            by_role[choice.roles[label]].append(row)
        elif label.name and label not in choice.roles:
            unused[label.name] = None
    by_role = {role: rows for role, rows in by_role.items() if rows}
    advice = f"Name the cost as with {column_flag('cost', min(unused))}." if unused else ""
    if not by_role.keys() - {"cost_error"}:
        listed = ", ".join(f'"{name}"' for name in list(unused)[:20]) or "its rows"
        raise InputError(
            f"there is no cost or production among {listed}. {advice}",
            kind="no-cost-or-production",
            at=file,
        )
    # One parameter's numbers may show the decimal mark of another's.
    decimal = options.decimal or decimal_in(table.column(found["value"]))
    options, parts = options.model_copy(update={"decimal": decimal}), []
    for role, rows in by_role.items():
        part = _read_role(table.only(rows), found, role, [labels[row] for row in rows], options)
        faults = mixed_scenario_faults(table, rows, labels, options) | choice.faults
        names = zip(*(part.rows[name] for name in NAME_ROLES), strict=True)
        row_faults = (
            faults[name].within(file) if name in faults else fault
            for name, fault in zip(names, part.rows["fault"], strict=True)
        )
        part.rows["fault"] = fault_column(row_faults, part.rows.index)
        parts.append(part)
    reading = join_by_year(parts)
    applied = {table.headers[column] for column in qualifying_columns(table, found.values())}
    reading.left_out = [*unused, *(name for name in reading.left_out if name not in applied)]
    reading.advice = advice
    reading.warnings += [
        *choice.warnings,
        *scenario_mismatch_warnings(table, list(by_role.values()), options),
    ]
    firsts = {role: labels[rows[0]] for role, rows in by_role.items() if role not in declared}
    chosen = {role: (label.name, parse_header(label.statement)) for role, label in firsts.items()}
    return check_against_figures(reading, chosen, file, table.captions)
