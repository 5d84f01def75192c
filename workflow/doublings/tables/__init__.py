"""Each table, declared once: its keys, columns, units and meanings.

`declaration` has the classes, and `catalogue` lists every table and analysis. Most other modules
declare the tables of one subject. From a declaration, `frames` builds typed data frames, `schemas`
checks them, `csv_text` writes them and `ids` names their numbers. `display` formats numbers for
people.
"""
