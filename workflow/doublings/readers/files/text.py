"""Delimited text, as people and spreadsheets save it."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from doublings.errors import InputError
from doublings.messages import Message, where
from doublings.readers.grid import Grid, check_size_limits

_SAMPLE = 60_000
"""The delimiter is told from this many characters."""
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(
    content: bytes, file: str, encoding: str | None = None
) -> tuple[str, tuple[Message, ...]]:
    """Decode bytes. Give the text, and a note if the encoding was assumed or bytes were lost."""
    head = content[:2000]
    encoding = encoding or next(
        (name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)), None
    )
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").replace("\ufeff", ""), ()
    except LookupError:
        raise InputError(
            f'"{encoding}" is not a known encoding.', kind="unknown-encoding", at=file
        ) from None
    except UnicodeError as error:
        if encoding:
            raise InputError(
                f"it is not {encoding} text ({error}).", kind="wrong-encoding", at=file
            ) from None
    text = content.decode("utf-8-sig", errors="replace")
    strays = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 4 * strays:
        return text, (
            Message(f"{strays} bytes are not UTF-8, and were read as \ufffd.", kind="stray-bytes"),
        )
    encoding = _detect_code_page(content)
    note = Message(
        f"It is not Unicode and was read as {encoding}; --encoding chooses another.",
        kind="assumed-encoding",
    )
    return content.decode(encoding, errors="replace"), (note,)


def _detect_code_page(content: bytes) -> str:
    # Detection is reliable for other scripts, but cannot tell one Latin page from another.
    if not re.search(rb"[\x80-\xff]{4}", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1252", "cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1253"]
    best = from_bytes(content[:200_000], cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def text_grid(
    content: bytes, file: str, encoding: str | None, last_line: int | None = None
) -> Grid:
    """Split delimited text into a grid, finding its encoding and its delimiter.

    Lines that start with "# " become the grid's remarks. With `last_line`, the first row after
    that line is the last to be split.
    """
    check_size_limits(file, rows=max(content.count(b"\n"), content.count(b"\r")))
    text, notes = decode(content, file, encoding)
    check_size_limits(file, cells=max(map(text.count, ",;\t|")))
    text = text.replace("\r\r\n", "\n").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("it is not text, a workbook or Parquet.", kind="binary-file", at=file)
    if re.match(r"\s*<(!doctype|html|\?xml|head|body)", text, re.IGNORECASE):
        raise InputError(
            "it is a web page, not a table. Download the data file itself.",
            kind="web-page",
            at=file,
        )
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    rows, lines, remarks, line = [], [], [], 1
    try:
        delimiter = declared[1] if declared else _detect_delimiter(text)
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        for row in reader:
            remark = row and row[0].startswith("# ") and not re.search(r"(?i)^# *year$", row[0])
            if remark:
                remarks.append(delimiter.join(row).strip(f"# {delimiter}"))
            elif "".join(row).strip() and not (declared and line == 1):
                if reader.line_num > line and _swallows_rows(row, delimiter):
                    raise csv.Error("a quotation mark is never closed")
                rows.append(row)
                lines.append(line)
                if last_line and line > last_line:
                    break
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{error}.", kind="bad-csv", at=where(file, line)) from None
    if rows and re.fullmatch(r"(?i)[\w,]+\\time\w*", rows[0][0].strip()):
        rows = _split_eurostat_keys(rows)
    return Grid(file, rows, lines, delimiter=delimiter, notes=notes, remarks=tuple(remarks))


def _split_eurostat_keys(rows: list[list[str]]) -> list[list[str]]:
    """Split the keys in the first cell of Eurostat's TSV, and drop the flags after its values.

    A forecast keeps its flag, so that it is not read as history.
    """
    flags = re.compile(r"^(:|[-\d.eE+]*\d) [a-eg-z@CN]+$")
    keys = [rows[0][0].partition("\\")[0].lower(), *(row[0] for row in rows[1:])]
    return [
        [*key.split(","), *(flags.sub(r"\1", cell.strip()) for cell in row[1:])]
        for key, row in zip(keys, rows, strict=True)
    ]


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Tell whether a quoted cell holds what look like further rows of the table."""
    mark = re.escape(delimiter)
    return any(re.search(rf"[\r\n]([^\r\n]*{mark})?\d{{4}}{mark}[\d.]", cell) for cell in row)


@dataclass(frozen=True)
class _Split:
    """The number of cells into which one delimiter splits each of a text's first rows."""

    delimiter: str
    widths: dict[int, int]
    """By the row's last line, for the rows of more than one cell."""

    @staticmethod
    def of(text: str, delimiter: str) -> "_Split":
        sample = io.StringIO(text[:_SAMPLE], newline="")
        rows = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
        widths = [(rows.line_num, len(row)) for row in rows]
        # The sample may end in the middle of a row.
        whole = widths[:-1] if len(text) > _SAMPLE and len(widths) > 1 else widths
        return _Split(delimiter, {line: width for line, width in whole if width > 1})

    @cached_property
    def width(self) -> int:
        """The most common number of cells."""
        return max(counts := Counter(self.widths.values()), key=counts.__getitem__, default=0)

    @cached_property
    def even_lines(self) -> list[int]:
        """The lines of that width. The first is the table's header."""
        return [line for line, width in self.widths.items() if width == self.width]

    @property
    def score(self) -> int:
        """How many rows it splits. A comma must split them evenly, as it may be a decimal mark."""
        return len(self.even_lines if self.delimiter == "," else self.widths)

    def lies_within(self, other: "_Split") -> bool:
        """Tell whether this splits only cells of a wider table, and not that table's header."""
        if not self.widths or other.width <= self.width:
            return False
        header, below = other.even_lines[0], set(other.even_lines[1:])
        shared = len(below.intersection(self.widths)) >= 0.8 * len(self.widths)
        return header < min(self.widths) and min(self.widths) in below and shared


def _detect_delimiter(text: str) -> str:
    """Pick the delimiter that splits the header and the most lines, or else the space.

    A comma loses ties, since it may be a decimal mark.
    """
    splits = [_Split.of(text, delimiter) for delimiter in "\t;|, "]
    of_header = [split for split in splits[:-1] if not any(map(split.lies_within, splits))]
    best = max(of_header, key=lambda split: split.score, default=splits[-1])
    return best.delimiter if best.score else " "
