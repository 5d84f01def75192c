"""The headers of a new edition, set against those by which the last one was read."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from doublings.errors import InputError
from doublings.prepare.sources.ingest import Input
from doublings.readers.grid import Grid, Records
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.column_view import SAMPLED_ROWS, columns_in_brief
from doublings.readers.tables.undated_tables import grids_in, tables_by_header
from doublings.readers.tables.yearly_tables import yearly_tables_in
from doublings.readers.words.headers import parse_header
from doublings.readers.words.tokens import tokenize_header

_MEASURES = ("currency", "cents", "scale", "real", "nominal", "denominator")
"""The parts of a header that state its money, or the scale of its unit."""
_LINKS = ("in", "of", "at", "/")


def _words_beside_measures(header: str) -> list[str]:
    parsed = parse_header(header)
    # The module of "module price" is a unit too, but not the one that the figures are in.
    unit = parsed.unit.lower()
    return [
        token.word
        for token in tokenize_header(header)
        if token.part not in _MEASURES
        and token.word not in (parsed.money.price_year, *_LINKS)
        and not (token.part == "unit" and token.word in unit)
    ]


def differs_only_in_measure(old: str, new: str) -> bool:
    """Tell whether two headers say the same, but for the money or the unit that each states."""
    was, now = parse_header(old), parse_header(new)
    return (
        (was.money, was.unit) != (now.money, now.unit)
        and was.role == now.role
        and _words_beside_measures(old) == _words_beside_measures(new)
    )


@dataclass
class EditionHeaders:
    """What a file calls its columns, and the rows of a wide or a long table."""

    item: Input

    @cached_property
    def _grids(self) -> list[Grid]:
        with suppress(InputError):
            return grids_in(self.item.data, self.item.declared, self.item.file)
        return []

    @cached_property
    def _tables(self) -> list[Records]:
        options, tables = self.item.declared.model_copy(update={"columns": {}}), list[Records]()
        for grid in self._grids:
            with suppress(InputError):
                tables += yearly_tables_in(grid, options)
        return tables or list(tables_by_header(self._grids, lambda _: True))

    @cached_property
    def names(self) -> dict[str, str]:
        """The headers and the cells with words, each under its folded form."""
        cells: Iterable[str] = (
            cell
            for grid in self._grids
            for row in islice(grid.rows, SAMPLED_ROWS)
            for cell in row
            if isinstance(cell, str) and not is_number(cell)
        )
        headers = (header for table in self._tables for header in table.headers)
        return {fold_name(text): " ".join(text.split()) for text in {*cells, *headers} if text}

    def has(self, name: str) -> bool:
        """Tell whether a header or a label has this name."""
        return fold_name(name) in self.names

    def successor_of(self, name: str, earlier: "EditionHeaders | None") -> str | None:
        """Find the one header that states other money or another unit where `name` stood.

        A header that the `earlier` edition had as well is another column.
        """
        words = _words_beside_measures(name)
        found = [
            text
            for folded, text in self.names.items()
            if all(fold_name(word) in folded for word in words)
            and not (earlier and earlier.has(text))
            and differs_only_in_measure(name, text)
        ]
        return found[0] if len(found) == 1 else None

    def in_brief(self) -> str:
        """Write a sentence to end a message, which lists the columns. It is empty if none shows."""
        return f" Its columns are:{columns_in_brief(self._tables[0])}" if self._tables else ""
