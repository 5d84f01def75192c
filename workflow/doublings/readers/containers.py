"""Opens a file by its content: text, a zip of text, a workbook or Parquet."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.errors import InputError, suggestion
from doublings.readers.grid import Grid, within_limits
from doublings.readers.text import text_grid
from doublings.settings.reading import ReadOptions


def content_of(path: Path, file: str) -> bytes:
    if not path.is_file():
        raise InputError(f"{file}: there is no such file.")
    within_limits(file, size=path.stat().st_size)
    content = path.read_bytes()
    if not content.strip():
        raise InputError(f"{file}: the file is empty.")
    return content


def grids(content: bytes, file: str, options: ReadOptions) -> list[Grid]:
    """One grid a sheet, of the sheets that the options leave."""
    if content.startswith(b"PAR1"):
        return [_parquet(content, file)]
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _workbook(content, file, options)
    if content.startswith(b"PK\x03\x04"):
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                within_limits(file, size=sum(item.file_size for item in archive.infolist()))
                names = archive.namelist()
                if "[Content_Types].xml" in names or "content.xml" in names:
                    return _workbook(content, file, options)
                tables = [
                    name
                    for name in names
                    if name.lower().endswith((".csv", ".tsv"))
                    and not name.startswith(("Metadata_", "__MACOSX"))
                ]
                if len(tables) != 1:
                    raise InputError(f"{file}: it holds {len(tables)} tables, not one. Unpack it.")
                content = archive.read(tables[0])
        except (
            zipfile.BadZipFile,
            zlib.error,
            RuntimeError,
            EOFError,
            ValueError,
            OSError,
        ) as error:
            raise InputError(f"{file}: the archive is damaged or cut off ({error}).") from None
    if options.sheet or options.range:
        raise InputError(f"{file}: --sheet and --range are for workbooks, and this is text.")
    return [text_grid(content, file, options.encoding)]


def frame_grid(data: pd.DataFrame, file: str) -> Grid:
    """Lines count as in the frame's CSV: the header is line 1."""
    if any(name is not None for name in data.index.names):
        data = data.reset_index()
    cells = data.astype(object).where(data.notna(), "").to_numpy().tolist()
    return Grid(file, [list(data.columns), *cells], list(range(1, len(cells) + 2)))


def _parquet(content: bytes, file: str) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        table = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        groups = (table.metadata.row_group(index) for index in range(table.num_row_groups))
        within_limits(file, sum(group.total_byte_size for group in groups), table.metadata.num_rows)
        return frame_grid(table.read().to_pandas(), file)
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file}: the Parquet file is damaged ({error}).") from None


def _workbook(content: bytes, file: str, options: ReadOptions) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if options.sheet:
            names = [
                name for name in names if name.strip().lower() == options.sheet.strip().lower()
            ]
            if not names:
                offer = suggestion(options.sheet, book.sheet_names)
                raise InputError(f'{file}: there is no sheet "{options.sheet}". {offer}')
        found = []
        for name in names:
            sheet = book.get_sheet_by_name(name)
            within_limits(file, size=8 * sheet.total_height * sheet.total_width)
            found.append(_sheet(sheet.to_python(skip_empty_area=False), file, name, options.range))
        return found
    except BaseException as error:
        # A panic inside the Rust library is not an Exception.
        if isinstance(error, CalamineError | OSError) or type(error).__name__ == "PanicException":
            raise InputError(f"{file}: the workbook cannot be opened ({error}).") from None
        raise


def _sheet(rows: list[list[Any]], file: str, name: str, cells: str | None) -> Grid:
    top, bottom, left, right = 1, len(rows), 0, None
    if cells:
        corners = re.fullmatch(
            r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)", cells.upper().replace("$", "")
        )
        if not corners:
            raise InputError(f'{file}: the range "{cells}" is not like B4:O9.')
        top, bottom = max(int(corners[2]), 1), min(int(corners[4]), bottom)
        left, right = _column_number(corners[1]) - 1, _column_number(corners[3])
    block = {line: rows[line - 1][left:right] for line in range(top, bottom + 1)}
    kept = {line: row for line, row in block.items() if any(cell != "" for cell in row)}
    return Grid(file, list(kept.values()), list(kept), sheet=name, first_column=left)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
