"""From prepared series to result tables."""
