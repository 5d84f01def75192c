"""The table of changes between two states of a study."""

from doublings.tables.declaration import Column, Method, Table

CAUSES = ["code", "settings", "money", "revised_values", "removed_years", "added_years"]

DIFF = Table(
    "diff",
    "Each changed number, split by cause.",
    ("id",),
    (
        Column("id", "text", "The number's id"),
        Column("before", "number", "Its earlier value"),
        Column("after", "number", "Its later value"),
        *(Column(cause, "number", f"The effect of {cause.replace('_', ' ')}") for cause in CAUSES),
    ),
    Method("The changes applied one after another"),
)
