"""Eurostat's Harmonised Index of Consumer Prices: its workbooks by year, and its TSV files."""

from doublings.errors import InputError, NoCurrency, suggestion
from doublings.readers.grid import Grid, Reading, Records
from doublings.readers.prices.price_rows import (
    chain_changes,
    names_a_change,
    price_reading,
    with_trust,
)
from doublings.readers.prices.yearly_means import DatedValue, yearly_means
from doublings.readers.tables.column_names import filter_rows, where_flag
from doublings.readers.tables.figures import read_figures
from doublings.readers.tables.wide_tables import year_columns, year_header
from doublings.readers.words.periods import parse_periods
from doublings.settings.reading import ReadOptions

_USUAL_CODES = {
    "geo": ("EA", "EA21", "EA20", "EA19", "EA18"),
    "coicop": ("CP00",),
    "coicop18": ("TOTAL",),
    "unit": ("INX_A_AVG", "I25", "I15", "I05", "I96", "RCH_A_AVG"),
}
"""The codes to prefer: the euro area, all items, and an index before a rate of change."""


def _is_coded(grid: Grid) -> bool:
    """Tell a TSV file, whose rows have codes, from a workbook, whose rows have names."""
    return {"unit", "geo"} <= set(grid.texts(0)) and "coicop" in grid.line(0)


def kind_of(grid: Grid, options: ReadOptions) -> str | None:
    """Give `indices` if the grid is a table of the HICP with years as columns, and else None."""
    return "indices" if (_is_coded(grid) or "HICP" in grid.top(8)) and year_columns(grid) else None


def _coded_row(table: Records, first_year: int, options: ReadOptions) -> Records:
    """Pick the one row of a TSV file that the options and the usual codes leave."""
    where = {**options.where, **({"geo": options.entity} if options.entity else {})}
    table = filter_rows(table, options.model_copy(update={"where": where}))
    for column, header in enumerate(table.headers[:first_year]):
        texts = table.texts(column)
        usual = next((code for code in _USUAL_CODES.get(header, ()) if code in texts), None)
        if usual is None and len(set(texts)) > 1:
            raise InputError(
                f'it has several values of "{header}". Take it into a study, '
                f"as with doublings add {where_flag(header, texts[0])}.",
                kind="several-indices",
                at=table.grid.file,
            )
        table = table.only([row for row, text in enumerate(texts) if usual in (None, text)])
    if not table.rows:
        raise InputError("it has a header and no rows.", kind="no-rows", at=table.grid.file)
    return table


def _named_row(table: Records, options: ReadOptions) -> Records:
    """Pick a workbook's row for the wanted entity, or for the euro area."""
    names, entity = table.texts(0), options.entity or "Euro area"
    rows = [row for row, name in enumerate(names) if name.lower().startswith(entity.lower())]
    if not rows:
        raise InputError(
            f'there is no row "{entity}". {suggestion(entity, names)}',
            kind="unknown-choice",
            at=table.grid.file,
        )
    return table.only(rows[:1])


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read one area's index by year, chaining it if the file has rates of change."""
    header, years = year_header(grid)
    if _is_coded(grid):
        table = _coded_row(grid.below(header), min(years), options)
        codes = {name: table.texts(column)[0] for column, name in enumerate(table.headers)}
        title = ",".join(table.texts(column)[0] for column in range(min(years)))
        area, euro, changes = (
            codes["geo"],
            codes["geo"] in _USUAL_CODES["geo"],
            "RCH" in codes["unit"],
        )
    else:
        table = _named_row(grid.below(header), options)
        title = area = table.texts(0)[0][:40]
        units = (line for line in table.captions if line.startswith("Unit of measure"))
        euro, changes = area.lower().startswith("euro"), names_a_change(next(units, ""))
    if not (euro or options.currency):
        raise NoCurrency(grid.file, f'"{area}"')
    columns = {table.headers[column]: column for column in years}
    figures = read_figures(table, columns, options)
    if faults := figures.row_faults:
        raise InputError(faults[0])
    observations = [
        DatedValue(period, float(figures.values[name][0]), table.place(0, column))
        for period, (name, column) in zip(
            parse_periods(list(columns)), columns.items(), strict=True
        )
    ]
    means = yearly_means(observations, (options.currency or "EUR").upper(), grid.file)
    notes = [*figures.notes, *means.notes]
    reading = with_trust(price_reading(means.values, notes, title, means.periods), known=True)
    return chain_changes(reading, grid.file) if changes else reading
