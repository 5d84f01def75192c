"""The tables that describe a file: its columns, and the labels of its rows."""

from doublings.tables.declaration import Column, Method, Table

_PLACE = (
    Column("file", "text", "The file"),
    Column("sheet", "text", "The sheet of a workbook"),
)
_TABLE = (
    Column("source", "text", "In a recipe, the source that reads the file"),
    Column("table", "integer", "The table's number on its sheet, from 1"),
    Column("range", "text", "The table's cells, as `--range` takes them"),
)
_MEANING = (
    Column("samples", "text", "Its first few values"),
    Column("role", "text", "What a fit of that sheet takes it for"),
    Column("could_be", "text", "If it has no role, the one that its words suggest"),
    Column("unit", "text", "The unit of production, or the one that a cost is for"),
    Column("currency", "text", "A cost's currency"),
    Column("price_year", "text", "The year of a cost's prices, or `nominal`"),
    Column("how", "text", "What is done to its figures, or guessed of them"),
)
_METHOD = Method("The readers' own choices, made on the first rows of each sheet")

COLUMNS = Table(
    "columns",
    "Every column of every table in a file, and what it would be taken for.",
    ("file", "source", "sheet", "table", "column"),
    (
        *_PLACE,
        Column("column", "integer", "The column's number from 1, which `#n` names"),
        Column("header", "text", "Its header, with the words of every header row"),
        *_MEANING,
        Column("name", "text", "What picks it in `--column` and in a recipe"),
        *_TABLE,
        Column("title", "text", "The line that heads the table"),
        Column("rows", "integer", "The number of the table's rows that were read"),
        Column("whole", "flag", "Whether the sheet was read to its end"),
        Column("kind", "text", "The sheet's kind of source, such as `series` or `lots`"),
        Column("format", "text", "The layout that the sheet was read as"),
        Column("fault", "text", "Why the sheet cannot be read as it is"),
    ),
    _METHOD,
    from_data=False,
    unique=False,
)

LABELS = Table(
    "labels",
    "What the rows hold in a table with years across or a column of parameters.",
    ("file", "source", "sheet", "table", "series", "label"),
    (
        *_PLACE,
        Column("row", "integer", "With years across, the label's number, which `#n` names"),
        Column("label", "text", "The label, which picks its rows in `--column` and in a recipe"),
        Column("series", "text", "The technology and the entity that the rows are of"),
        *_MEANING,
        *_TABLE,
    ),
    _METHOD,
    from_data=False,
    unique=False,
)
