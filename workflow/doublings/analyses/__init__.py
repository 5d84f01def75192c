"""From prepared series to result tables. Formulas belong in `curves`, and columns in `tables`."""
