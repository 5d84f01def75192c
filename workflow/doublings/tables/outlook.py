from doublings.tables.declaration import Analysis, Table

ANALYSES: tuple[Analysis, ...] = ()
OTHER_TABLES: tuple[Table, ...] = ()
