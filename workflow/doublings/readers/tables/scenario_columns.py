"""Columns whose values are alternatives to one another, such as scenarios, and are never mixed."""

import re
from collections.abc import Iterator

from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.tables.column_names import unique_column_name, wanted_values, where_flag
from doublings.readers.tables.value_labels import SeriesName, ValueLabel
from doublings.readers.words.headers import plain_words
from doublings.readers.words.periods import mark_of
from doublings.settings.reading import ReadOptions

_ALTERNATIVES = re.compile(r"\b(model|scenario|case|variant|sensitivity|(tech)?detail)( name)?$")


def has_alternatives(header: str) -> bool:
    """Tell whether a header names a column of scenarios, models, cases or the like."""
    return bool(_ALTERNATIVES.search(plain_words(header)))


def _unsettled_columns(table: Records, options: ReadOptions) -> dict[int, list[str]]:
    """Give the cells of each column of alternatives that `--where` has not settled."""
    return {
        column: table.texts(column)
        for column, header in enumerate(table.headers)
        if has_alternatives(header) and not wanted_values(options, header)
    }


def mixed_scenario_faults(
    table: Records, rows: list[int], labels: list[ValueLabel], options: ReadOptions
) -> dict[SeriesName, Message]:
    """Give the fault of each series that has several alternatives among these rows."""
    columns, faults = _unsettled_columns(table, options), {}
    by_series: dict[SeriesName, list[int]] = {}
    for row in rows if columns else ():
        by_series.setdefault(labels[row].series, []).append(row)
    for series, left in by_series.items():
        flags, varying = [], []
        for column, texts in columns.items():
            values = list(dict.fromkeys(texts[row] for row in left))
            # "Historical" and "Projection" are two ends of one series.
            if len(values) > 1 and not all(map(mark_of, values)):
                listed = ", ".join(f'"{value}"' for value in values[:8])
                varying.append(f'"{table.headers[column]}" is {listed}')
                flags.append(where_flag(unique_column_name(table, column), "VALUE"))
                left = [row for row in left if texts[row] == values[0]]
        if flags:
            faults[series] = Message(
                f"within one series {', and '.join(varying)}. Choose with {' '.join(flags)}.",
                kind="several-scenarios",
            )
    return faults


def scenario_mismatch_warnings(
    table: Records, by_role: list[list[int]], options: ReadOptions
) -> Iterator[Message]:
    """Warn where the costs are of one alternative and production of another."""
    for column, texts in _unsettled_columns(table, options).items():
        first, *others = ({texts[row] for row in rows} for rows in by_role)
        if others and first.isdisjoint(others[0]):
            yield (
                Message(
                    f'Costs and production differ in "{table.headers[column]}": '
                    f'"{min(first)}" and "{min(others[0])}".',
                    kind="scenarios-differ",
                )
            )
