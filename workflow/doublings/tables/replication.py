"""The table of the five papers' numbers."""

from doublings.tables.declaration import ALL_TECHNOLOGIES, Column, Method, Table

PAPERS = {
    "lafond-2018": "Lafond et al. 2018",
    "van-sark-2008": "van Sark 2008",
    "van-sark-et-al-2008": "van Sark et al. 2008",
    "ferioli-2009": "Ferioli et al. 2009",
    "nemet-2009": "Nemet 2009",
}
"""The papers' short names, by the key with which their entries' and figures' names start."""

REPLICATION = Table(
    "replication",
    "Each number of the five papers that public data can reach, beside ours. Only a study with "
    "`replicate: true` has rows.",
    ("entry",),
    (
        Column("entry", "text", "The paper, the place and the quantity, as one word"),
        Column("paper", "text", "Where it was published"),
        Column("place", "text", "Its table or section"),
        Column("quantity", "text", "What it is"),
        Column("technology", "text", "The series; empty if it rests on all, or on none"),
        Column("printed", "text", "The number with the paper's digits"),
        Column("published", "number", "The paper's number"),
        Column("ours", "number", "The same by doublings, in the paper's unit"),
        Column(
            "status",
            "text",
            "Whether they are the same to the last printed digit",
            choices=("agrees", "differs", "data not available"),
        ),
        Column("remark", "text", "What is known of a difference"),
        Column("position", "integer", "Its place in the order of the report"),
        ALL_TECHNOLOGIES,
    ),
    Method("The paper's own method and stated values, on the public series in its own money"),
)
