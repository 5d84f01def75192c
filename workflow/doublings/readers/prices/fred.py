"""FRED's price indices: yearly, quarterly or monthly, as CSV or from the API."""

import re

from doublings.errors import InputError, NoCurrency
from doublings.readers.grid import Grid, Reading
from doublings.readers.prices.price_rows import chain_changes, with_trust
from doublings.readers.prices.yearly_means import read_dated_column
from doublings.readers.words.headers import role_of
from doublings.settings.reading import ReadOptions

_INDICES = {
    "USD": "A191RD3A086NBEA A191RG3A086NBEA GDPDEF GDPCTPI CPIAUCNS CPIAUCSL CPILFENS CPILFESL "
    "CUUR0000SA0 PCEPI PPIACO USACPIALLAINMEI USAGDPDEFAISMEI",
    "EUR": "CP0000EZ19M086NEST",
}
_KNOWN = {code for codes in _INDICES.values() for code in codes.split()}
_FAMILIES = {"USD": r"CPI(AU|LF)|A191R|WPU|WPS|PCU|CUUR|CUSR|USA", "EUR": r"CP0000E[ZA]"}
"""The starts of codes that tell a series' currency, but not that it is an index."""
_TRANSFORMED = re.compile(r"_(PC[1HA]|CH[G1]|CC[HA]|LOG)$")


def currency_of_code(code: str) -> str | None:
    """Give the currency whose prices a FRED series measures, or None for an unknown code."""
    code = _TRANSFORMED.sub("", code.upper())
    currencies = (
        c for c, start in _FAMILIES.items() if code in _INDICES[c].split() or re.match(start, code)
    )
    return next(currencies, None)


def kind_of(grid: Grid, options: ReadOptions) -> str | None:
    """Give `indices` if the grid has just a date and the code of a series, and else None."""
    headers = [header for header in grid.texts(0) if header]
    dated = len(headers) == 2 and headers[0].lower() in ("date", "observation_date")
    coded = dated and re.fullmatch(r"\w{4,}", headers[1])
    return "indices" if coded and role_of(headers[1]) in (None, "value") else None


def read(grid: Grid, options: ReadOptions) -> Reading:
    """Read an index by year. Changes in percent are chained, and other transformations refused."""
    table = grid.below(0)
    if len(table.headers) < 2:
        raise InputError(
            "a FRED file has a column of dates and one of values.",
            kind="wrong-format",
            at=grid.file,
        )
    code = table.headers[1].upper()
    currency = options.currency or currency_of_code(code)
    if currency is None:
        raise NoCurrency(grid.file, f"the index {code}")
    reading = read_dated_column(table, 1, [currency] * len(table.rows), options)
    reading = with_trust(reading, _TRANSFORMED.sub("", code) in _KNOWN)
    if code.endswith(("_PC1", "_PCH")):
        return chain_changes(reading, grid.file)
    if _TRANSFORMED.search(code):
        raise InputError(
            f"{code} is not the index itself. Download it as an index.",
            kind="transformed-index",
            at=grid.file,
        )
    return reading
