"""The quick looks for notebooks: paths or DataFrames in, DataFrames out."""

from doublings.api.looks import fit, forecast, hindcast, prepare, trends

__all__ = ["fit", "forecast", "hindcast", "prepare", "trends"]
