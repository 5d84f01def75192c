"""The tables that set today against earlier releases."""

from doublings.tables.declaration import Table

OTHER_TABLES: tuple[Table, ...] = ()
