"""The quick looks for notebooks: paths or DataFrames in, DataFrames out."""
