"""From bytes to grids of cells: text, workbooks, JSON, Parquet and archives.

`containers` tells a file's type by its content, and hands it to the module for that type. Nothing
here looks for a header or knows what a column means.
"""
