"""From cells to rows: where a table is, which column has which role, and what marks a row."""
