"""The U.S. Geological Survey's Data Series 140."""

from doublings.readers.formats.plain import first_table
from doublings.readers.grid import Grid, Reading
from doublings.readers.tables.columns import find_columns
from doublings.readers.tables.rows import fill_label, read_table
from doublings.readers.words.header_money import HeaderMoney
from doublings.readers.words.headers import Header
from doublings.settings.reading import ReadOptions

_USUAL = {"cost": "unit value ($/t)", "production": "world production"}
_USUAL_MONEY = HeaderMoney("USD", "nominal", "t")


def recognises(grid: Grid, options: ReadOptions) -> bool:
    """Tell whether the first rows name the Survey and a unit value."""
    top = grid.top(8).lower()
    return "u.s. geological survey" in top and "unit value" in top


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read a commodity's unit value, nominal unless it says otherwise, and its world production."""
    table = first_table(grid, options)
    lower = [" ".join(header.lower().split()) for header in table.headers]
    known = {role: lower.index(header) for role, header in _USUAL.items() if header in lower}
    published = {known["cost"]: Header("", money=_USUAL_MONEY)} if "cost" in known else {}
    known["year"] = table.year_column
    reading = read_table(table, find_columns(table, options, known, published=published), options)
    if not options.strict:
        fill_label(reading.rows, "price_year", "nominal")
    if any("metric tons" in caption for caption in table.captions):
        fill_label(reading.rows, "production_unit", "t")
    return reading
