"""A row above the header that says which technology each column is of."""

from collections.abc import Collection, Mapping

from doublings.readers.grid import Records
from doublings.readers.tables.roles import mentions_technology
from doublings.readers.tables.undated_tables import fill_down
from doublings.readers.words.headers import NUMBER_ROLES, Header

_MOST_ROWS_ABOVE = 4


def column_groups(table: Records, technology: str | None) -> dict[int, str]:
    """Give each column's label, from a row that parts the columns into groups of two or more.

    The row that names the `technology` comes first, and then the nearest one. A label holds until
    the next, as in a merged cell. Without such a row there are no groups.
    """
    grid, found = table.grid, []
    columns = [column for column in table.file_columns if column != table.year_column]
    top = grid.lines.index(table.top) if table.top in grid.lines else 0
    for row in range(top, max(top - _MOST_ROWS_ABOVE, 0) - 1, -1):
        texts = [grid.text(row, column) for column in columns]
        labels = fill_down(texts)
        names = set(labels) - {""}
        if len(names) > 1 and all(labels.count(name) > 1 for name in names):
            found.append({c: label for c, label in zip(columns, labels, strict=True) if label})
    named = (g for g in found if any(mentions_technology(text, technology) for text in g.values()))
    return next(named, found[0] if found else {})


def columns_of_other_groups(
    groups: Mapping[int, str],
    headers: Mapping[int, Header],
    chosen: Mapping[str, int],
    technology: str | None,
) -> Collection[int]:
    """Find the columns of figures that are of another technology than the wanted one.

    That is the `technology` that the user asked for, or else the group of a column that is `chosen`
    for a role. Another group is then ruled out only if it has a column of its own for that role,
    since groups may as well be "Prices" and "Volumes".
    """
    figures = {c: name for c, name in groups.items() if c in headers}
    figures = {c: name for c, name in figures.items() if headers[c].role in NUMBER_ROLES}
    if wanted := {name for name in groups.values() if mentions_technology(name, technology)}:
        return {column for column, name in figures.items() if name not in wanted}
    ours = {groups[c] for role, c in chosen.items() if role in NUMBER_ROLES and c in groups}
    theirs = {name for c, name in figures.items() if headers[c].role in chosen} - ours
    return {column for column, name in figures.items() if ours and name in theirs}
