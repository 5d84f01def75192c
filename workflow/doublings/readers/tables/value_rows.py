"""Reads a table with a row for each value into rows with the plain file's columns."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import combinations

from doublings.errors import InputError, Unfit, suggestion
from doublings.readers.grid import Reading, Records, fault_column
from doublings.readers.tables.cells import MISSING, decimal_in
from doublings.readers.tables.column_advice import (
    flags_for_figures,
    rival_labels_fault,
    with_labels_shown,
)
from doublings.readers.tables.column_names import (
    column_flag,
    column_position,
    columns_named,
    unique_column_name,
    where_flag,
)
from doublings.readers.tables.column_view import shown_cell
from doublings.readers.tables.columns import ColumnRoles
from doublings.readers.tables.merging import join_by_year
from doublings.readers.tables.plausibility import check_against_figures
from doublings.readers.tables.qualifier_columns import qualifiers_in, qualifying_columns
from doublings.readers.tables.roles import AMOUNT_ROLES, MAIN_ROLES, two_roles_error
from doublings.readers.tables.rows import read_table
from doublings.readers.tables.scenario_columns import (
    has_alternatives,
    mixed_scenario_faults,
    scenario_mismatch_warnings,
)
from doublings.readers.tables.sums import sum_labelled_rows
from doublings.readers.tables.undated_tables import fill_down
from doublings.readers.tables.value_labels import (
    ValueLabel,
    as_one_series,
    as_one_technology,
    choose_labels,
    label_of,
    named_by_subject,
    names_of_labels,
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


NamedLabels = dict[str, dict[str, set[ValueLabel]]]
"""By role, the labels that each declared name picks. A sum has several names."""


def _qualifiers(table: Records, found: dict[str, int], options: ReadOptions) -> list[int]:
    return [] if options.strict else qualifying_columns(table, found.values())


def value_labels(table: Records, found: dict[str, int], options: ReadOptions) -> list[ValueLabel]:
    """Give each row's label. `found` has the columns that make it up, by role."""
    blank = [""] * len(table.rows)
    columns = [table.texts(found[role]) if role in found else blank for role in _LABELLING]
    columns[0] = fill_down(columns[0])
    if further := _qualifiers(table, found, options):
        unit_parts = zip(columns[-1], *(qualifiers_in(table, c) for c in further), strict=True)
        columns[-1] = [", ".join(filter(None, row)) for row in unit_parts]
    cells = list(zip(*columns, strict=True))
    known = {row: label_of(*row) for row in dict.fromkeys(cells)}
    renamed = named_by_subject(list(known.values()))
    if any(label.series[0] for label in known.values()):
        nameless = (label for label in known.values() if not label.series[0])
        renamed |= {x: replace(x, series=(x.name, x.series[1])) for x in nameless}
    return [renamed.get(known[row], known[row]) for row in cells]


def _first_values(
    table: Records, value: int, labels: list[ValueLabel], shown: Iterable[ValueLabel]
) -> dict[str, list[str]]:
    """Give the first values of the labels that are to be `shown`, by their names."""
    shown = set(shown)
    values: dict[str, list[str]] = {}
    for label, cell in zip(labels, table.column(value), strict=True):
        if label in shown and label.name:
            first = values.setdefault(label.name, [])
            if len(first) < 3 and (text := shown_cell(cell)):
                first.append(text)
    return values


def _all_values(
    table: Records, found: dict[str, int], labels: list[ValueLabel], role: str
) -> set[ValueLabel]:
    """Give all labels if they are of one kind, for a user who names the column of values."""
    if len({label.quantity.lower() for label in labels}) > 1:
        kinds = list(dict.fromkeys(label.parameter for label in labels))
        fitting = [kind for kind in kinds if role_of(kind) == role]
        listed = ", ".join(f'"{kind}"' for kind in kinds[:10])
        flag = where_flag(unique_column_name(table, found["parameter"]), _only(fitting))
        raise InputError(
            f'"{table.headers[found["value"]]}" holds different things: '
            f"{listed}. Choose one with {flag}.",
            kind="several-parameters",
            at=table.grid.file,
        )
    moneys = {label.unit: parse_header(label.unit).money for label in labels if label.unit}
    if len({(money.stated, bool(money.per)) for money in moneys.values()}) > 1:
        priced = [unit for unit, money in moneys.items() if money.stated]
        fitting = priced if role not in AMOUNT_ROLES else [u for u in moneys if u not in priced]
        listed = ", ".join(f'"{unit}"' for unit in list(moneys)[:10])
        raise InputError(
            f"its units differ in kind: {listed}. Choose one with "
            f"{where_flag(unique_column_name(table, found['unit']), _only(fitting))}.",
            kind="mixed-units",
            at=table.grid.file,
        )
    return set(labels)


def _only(fitting: list[str]) -> str:
    """Give the one value that fits, for advice to name, or else a placeholder."""
    return fitting[0] if len(fitting) == 1 else "VALUE"


def _labels_named(
    table: Records, found: dict[str, int], labels: list[ValueLabel], role: str, name: str
) -> set[ValueLabel]:
    """Find the labels that one name picks, or refuse the name. `labels` has each row's."""
    distinct = list(dict.fromkeys(labels))
    named = {label for label in distinct if label.answers_to(name)}
    position, long = column_position(name), bool(table.headers[found["value"]])
    if not named and long and found["value"] in columns_named(table, name):
        named = _all_values(table, found, distinct, role)
    elif not named and not long and position is not None:
        named = set(distinct[position : position + 1])
    if not named:
        offer = suggestion(name, dict.fromkeys(x.parameter or x.unit for x in distinct))
        fault = f'no row is labelled "{name}". {offer if offer.endswith("?") else ""}'.strip()
        raise Unfit(
            "columns",
            with_labels_shown(fault, _first_values(table, found["value"], labels, distinct)),
            role,
            kind="no-column",
            at=table.grid.file,
        )
    return named


def _declared_labels(
    table: Records, found: dict[str, int], labels: list[ValueLabel], options: ReadOptions
) -> NamedLabels:
    """Find the labels that the user named for each role, and refuse one that is named twice."""
    declared = {
        role: {name: _labels_named(table, found, labels, role, name) for name in names}
        for role in options.columns
        if role in NUMBER_ROLES and (names := options.names_of(role))
    }
    groups = [(role, group) for role, named in declared.items() for group in named.values()]
    for (first, one), (second, other) in combinations(groups, 2):
        if twice := one & other:
            name = min(label.statement for label in twice)
            second = second if second != first else "a second part of that sum"
            raise two_roles_error(name, first, second, table.grid.file)
    return declared


def _whole(declared: NamedLabels) -> dict[str, set[ValueLabel]]:
    return {role: set().union(*named.values()) for role, named in declared.items()}


def _moved(
    labels: list[ValueLabel], declared: NamedLabels, moves: Mapping[ValueLabel, ValueLabel]
) -> tuple[list[ValueLabel], NamedLabels]:
    return [moves.get(label, label) for label in labels], {
        role: {name: {moves.get(x, x) for x in group} for name, group in named.items()}
        for role, named in declared.items()
    }


def _add_parts(
    table: Records,
    found: dict[str, int],
    labels: list[ValueLabel],
    rows: list[int],
    parts: Mapping[str, set[ValueLabel]],
) -> tuple[Records, list[int]]:
    """Add up these rows by series, period and scenario. Give the sums, and a row of each."""
    shared = [found[role] for role in ("year", "period") if role in found]
    shared += [
        column
        for column in table.visible_columns
        if has_alternatives(table.headers[column]) and column not in found.values()
    ]
    keys = list(zip((label.series for label in labels), *map(table.texts, shared), strict=True))
    units = [parse_header(label.statement).unit for label in labels]
    by_part = {name: [row for row in rows if labels[row] in group] for name, group in parts.items()}
    labelled = all(labels[row].unit for row in rows)
    return sum_labelled_rows(table, found["value"], by_part, keys, units, labelled)


def _statement(label: ValueLabel, options: ReadOptions) -> str:
    """Give the words that a value's money and unit are read from: if strict, its unit alone."""
    if not options.strict or not label.quantity:
        return label.statement
    return f"({label.unit})" if label.unit else ""


def _read_role(
    table: Records, found: dict[str, int], role: str, labels: list[ValueLabel], options: ReadOptions
) -> Reading:
    """Read a table that has only one role's rows. Their series and statements become columns."""
    width, blank = len(table.headers), [""] * len(table.headers)
    rows = [
        [*(cells + blank)[:width], *label.series, _statement(label, options), *cells[width:]]
        for cells, label in zip(table.rows, labels, strict=True)
    ]
    spent = {found[name] for name in _LABELLING if name in found}
    spent |= set(_qualifiers(table, found, options))
    whole = replace(
        table, headers=[*table.headers, "", "", ""], rows=rows, hidden=table.hidden | spent
    )
    roles = {
        name: found[name] for name in ("year", "period", "value", *LABEL_ROLES) if name in found
    }
    roles |= {"technology": width, "entity": width + 1, "unit": width + 2, role: found["value"]}
    statements = list(dict.fromkeys(label.statement for label in labels))
    headers = dict.fromkeys(whole.visible_columns, Header(""))
    if options.strict:
        # The label stands for the header, whose words are warned of and not applied.
        headers[found["value"]] = parse_header(labels[0].quantity)
    reading = read_table(whole, ColumnRoles(roles, headers), options)
    reading.columns = {
        name: table.headers[column]
        for name, column in found.items()
        if table.headers[column] and name != "value"
    } | {role: " / ".join(statements[:3]) + (" / …" if len(statements) > 3 else "")}
    return reading


def _label_advice(
    table: Records, value: int, labels: list[ValueLabel], roles: Collection[str]
) -> str:
    """Write the end of a refusal: how to name the figures that `roles` lack, and the labels."""
    flags = flags_for_figures("LABEL")
    if not set(roles).isdisjoint(AMOUNT_ROLES):
        flags = column_flag("cost", "LABEL")
    shown = _first_values(table, value, labels, labels)
    return with_labels_shown(f"Say what the rows hold, with {flags}.", shown)


def read_values(table: Records, found: dict[str, int], options: ReadOptions) -> Reading:
    """Read a table with a row for each value, and join its costs and production by year.

    `found` has the columns of `year` and `value`, and those that label a value.
    """
    file, value, labels = table.grid.file, found["value"], value_labels(table, found, options)
    declared = _declared_labels(table, found, labels, options)
    for role in declared:
        labels, declared = _moved(labels, declared, as_one_technology(declared[role].values()))
    labels, declared = _moved(labels, declared, as_one_series(_whole(declared)))
    distinct = list(dict.fromkeys(labels))
    choice = choose_labels(distinct, _whole(declared), options)
    by_role: dict[str, list[int]] = {role: [] for role in NUMBER_ROLES}
    for row, (label, cell) in enumerate(zip(labels, table.texts(value), strict=True)):
        if label in choice.roles and cell.lower() not in MISSING:
            by_role[choice.roles[label]].append(row)
    by_role = {role: rows for role, rows in by_role.items() if rows}
    unused = dict.fromkeys(x.name for x in distinct if x.name and x not in choice.roles)
    lacking = by_role.keys().isdisjoint(("cost", "total_cost"))
    advice = _label_advice(table, value, labels, by_role) if unused and lacking else ""
    if options.strict and declared.keys().isdisjoint(MAIN_ROLES):
        fault = f"a strict reading takes only the rows that are named. {advice}"
        raise InputError(fault.strip(), kind="columns-not-named", at=file)
    if by_role.keys().isdisjoint(MAIN_ROLES):
        fault = f"there is no cost or production among its rows. {advice}"
        raise InputError(fault.strip(), kind="no-cost-or-production", at=file)
    ties = {
        series: rival_labels_fault(role, _first_values(table, value, labels, rivals))
        for series, (role, rivals) in choice.rivals.items()
    }
    # One parameter's numbers may show the decimal mark of another's.
    decimal = options.decimal or decimal_in(table.column(value))
    options, parts = options.model_copy(update={"decimal": decimal}), []
    for role, rows in by_role.items():
        summed = len(declared.get(role, ())) > 1
        own, firsts = (
            _add_parts(table, found, labels, rows, declared[role])
            if summed
            else (table.only(rows), rows)
        )
        part = _read_role(own, found, role, [labels[row] for row in firsts], options)
        if summed:
            part.columns[role] = " + ".join(
                min(label.parameter or label.name for label in group)
                for group in declared[role].values()
            )
        faults = mixed_scenario_faults(table, rows, labels, options) | ties
        names = zip(*(part.rows[name] for name in NAME_ROLES), strict=True)
        row_faults = (
            faults[name].within(file) if name in faults else fault
            for name, fault in zip(names, part.rows["fault"], strict=True)
        )
        part.rows["fault"] = fault_column(row_faults, part.rows.index)
        parts.append(part)
    reading = join_by_year(parts)
    applied = {table.headers[column] for column in _qualifiers(table, found, options)}
    in_use = {label.name for label in choice.roles}
    reading.left_out = [
        *(name for name in unused if name not in in_use),
        *(name for name in reading.left_out if name not in applied),
    ]
    reading.advice, reading.tables = advice, [table.located(found)]
    reading.labels = {
        role: names_of_labels(
            dict.fromkeys(x for x in distinct if choice.roles.get(x) == role), distinct
        )
        for role in by_role
    }
    reading.warnings += [
        *choice.warnings,
        *scenario_mismatch_warnings(table, list(by_role.values()), options),
    ]
    guessed = {role: labels[rows[0]] for role, rows in by_role.items() if role not in declared}
    chosen = {role: (label.name, parse_header(label.statement)) for role, label in guessed.items()}
    return check_against_figures(reading, chosen, file, table.captions)
