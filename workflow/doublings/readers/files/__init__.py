"""From bytes to grids of cells: text, workbooks, JSON, Parquet and archives."""
