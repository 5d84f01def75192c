"""From a file to rows, each with its place in the file.

`series` reads costs and production in any format, and `summary` says how a file was read. `grid`
has the types that all readers share. Money is named here, and converted in `prepare`.
"""
