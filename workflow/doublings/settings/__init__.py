"""The pydantic models of the config files: the one source of keys, defaults and their reference.

`config`, `sources` and `claims` are the models of the three files under `config/`, and `vintages`
that of a stored record. The other modules hold their sections, by subject. `base` validates any of
them. A field's docstring is its entry in `docs/reference/config.md`.
"""
