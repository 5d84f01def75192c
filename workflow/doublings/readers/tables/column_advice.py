"""Refusals for want of a column. Each shows what there is to choose from, and chooses nothing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from doublings.errors import InputError, Unfit, suggestion
from doublings.messages import Message
from doublings.readers.grid import Grid, Records
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import column_flag
from doublings.readers.tables.column_view import columns_in_brief, listed_values, shortened
from doublings.settings.reading import ReadOptions

_MOST_LABELS = 12
_INSPECT = "`doublings inspect` shows the whole file."


def with_columns_shown(advice: str, table: Records) -> str:
    """End a refusal with the table's columns, each with its number and first values."""
    sheet = f' of the sheet "{table.grid.sheet}"' if table.grid.sheet else ""
    return (
        f'{advice} A number such as "#2" may stand for a header, and {_INSPECT} '
        f"The columns{sheet}:{columns_in_brief(table)}"
    ).lstrip()


def with_labels_shown(advice: str, values: Mapping[str, Sequence[str]]) -> str:
    """End a refusal with the labels of a wide or long table's rows, and their first `values`."""
    lines = [
        f'"{shortened(label, 60)}": {listed_values(list(cells)) or "(empty)"}'
        for label, cells in islice(values.items(), _MOST_LABELS)
    ]
    if len(values) > _MOST_LABELS:
        lines.append(f"and {len(values) - _MOST_LABELS} more")
    return f"{advice} {_INSPECT} The labels:".lstrip() + "".join(f"\n  {line}" for line in lines)


def flags_for_figures(placeholder: str) -> str:
    """Write the flags that name a cost and production, with `HEADER` or `LABEL` for the name."""
    cost, yearly, total = (
        column_flag(role, placeholder) for role in ("cost", "production", "cumulative_production")
    )
    return f"{cost}, and {yearly} or {total}"


def rival_columns_fault(
    role: str, table: Records, rivals: Iterable[int], more: str = ""
) -> Message:
    """Write the fault that several of a table's columns fit one role. `more` is further advice."""
    rivals = set(rivals)
    only = replace(table, hidden=frozenset(range(len(table.headers))) - rivals)
    advice = f"{len(rivals)} columns could be {role}. Choose with {column_flag(role, 'HEADER')}."
    return Message(with_columns_shown(f"{advice} {more}".strip(), only), kind="rival-columns")


def rival_labels_fault(role: str, values: Mapping[str, Sequence[str]]) -> Message:
    """Write the fault that several labels, given with their first `values`, fit one role."""
    advice = f"{len(values)} labels could be {role}. Choose with {column_flag(role, 'LABEL')}."
    return Message(with_labels_shown(advice, values), kind="rival-columns")


def unnamed_columns_error(table: Records, flags: Sequence[str]) -> InputError:
    """Make the refusal of a strict reading that lacks what these flags would name."""
    advice = f"a strict reading takes only the columns that are named. Give {', '.join(flags)}."
    return InputError(
        with_columns_shown(advice, table), kind="columns-not-named", at=table.grid.file
    )


def _likely_table(grid: Grid) -> Records:
    """Give the table under the last row of words before the first row with several numbers."""
    rows = range(min(len(grid.rows), 200))
    first = next((row for row in rows if sum(map(is_number, grid.rows[row])) > 1), 1)
    header = max(
        range(max(first - 3, 0), first), key=lambda row: (_width(grid, row), row), default=0
    )
    return grid.below(header)


def _width(grid: Grid, row: int) -> int:
    return sum(map(bool, grid.texts(row)))


def no_years_error(grid: Grid, options: ReadOptions) -> InputError:
    """Make the refusal of a sheet without a column of years, or without the one that is named."""
    table = _likely_table(grid)
    if named := options.columns.get("year"):
        offer = suggestion(named, filter(None, table.headers))
        near = offer if offer.endswith("?") and f'"{named}"' not in offer else ""
        fault = with_columns_shown(f'there is no column of years "{named}". {near}'.strip(), table)
        return Unfit("columns", fault, "year", kind="no-column", at=grid.file)
    advice = (
        f"no row of headers names a year column. If there is one, give "
        f"{column_flag('year', 'HEADER')}. Rows without years need the columns cost and "
        "cumulative_production, and lots need cost, first_unit and last_unit, which are named in "
        "the same way."
    )
    return InputError(with_columns_shown(advice, table), kind="no-year-column", at=grid.file)
