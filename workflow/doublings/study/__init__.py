"""A study's folder on disk: its config, its raw data and every vintage of them.

A vintage is one edition of a source's bytes, and a snapshot is the file in `data/raw/` that holds
the current one. Code belongs here if it creates a study, downloads, adds or restores a vintage, or
runs git and DVC. Comparing results is in `history`, and freezing them in `provenance`.
"""
