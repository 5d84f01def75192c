"""The tables of fits and what follows from them."""

from doublings.tables.declaration import Analysis, Table

ANALYSES: tuple[Analysis, ...] = ()
OTHER_TABLES: tuple[Table, ...] = ()
