"""Workbooks (xlsx, xls and ods) as grids.

calamine fills each sheet's whole rectangle at once, so sheets are measured before it opens them.
"""

import io
import posixpath
import zipfile
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from doublings.errors import InputError, Unfit, suggestion
from doublings.messages import Message
from doublings.readers.files.number_formats import NumberFormat, number_formats
from doublings.readers.grid import (
    MAX_CELLS,
    Grid,
    UncachedFormula,
    check_size_limits,
    column_index,
    column_letters,
)

_SPARSE = 1_000_000
"""A rectangle larger than this, and a hundred times its filled cells, is taken to have strays."""
_MOST_STRAYS = 10


@dataclass(frozen=True)
class _Cell:
    """A cell's row and column from 0, and the range of its bytes in the sheet's XML."""

    row: int
    column: int
    start: int
    end: int

    @property
    def name(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"


@dataclass
class _SheetScan:
    """Follows the XML of an xlsx sheet, and keeps the filled cells that lie furthest out."""

    recalculates: bool
    """Whether the workbook asks to be recalculated, as do those that have 0 for each formula."""
    formats: dict[str, NumberFormat]
    """The formats that show another figure than a cell holds, by cell style."""
    formatted: list[tuple[_Cell, NumberFormat]] = field(default_factory=list)
    filled: int = 0
    outermost: list[_Cell] = field(default_factory=list)
    uncached: list[_Cell] = field(default_factory=list)

    def measure(self, content: bytes) -> None:
        """Parse the sheet's XML, and note its outermost, uncached and formatted cells."""
        parser = expat.ParserCreate()
        row, column, start = -1, -1, 0
        inside: dict[str, str] = {}
        tag = kind = style = ""

        def opened(name: str, attributes: dict[str, str]) -> None:
            nonlocal row, column, start, tag, kind, style
            tag = name.rpartition(":")[2]
            if tag == "row":
                row, column = int(attributes.get("r", row + 2)) - 1, -1
            elif tag == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = column_index(letters.upper()) if letters else column + 1
                row = int(attributes["r"][len(letters) :]) - 1 if letters else row
                start, kind = parser.CurrentByteIndex, attributes.get("t", "n")
                style = attributes.get("s", "")
                inside.clear()
            else:
                inside.setdefault(tag, "")

        def text(data: str) -> None:
            inside[tag] = inside.get(tag, "") + data.strip()

        def closed(name: str) -> None:
            if name.rpartition(":")[2] != "c" or not inside.keys() & {"v", "is", "f"}:
                return
            cell = _Cell(row, column, start, content.index(b">", parser.CurrentByteIndex) + 1)
            value = inside.get("v", "")
            unsaved = (not value and kind != "str") or (value == "0" and self.recalculates)
            if "f" in inside and unsaved:
                self.uncached.append(cell)
            elif kind == "n" and style in self.formats:
                self.formatted.append((cell, self.formats[style]))
            self.filled += 1
            self.outermost.append(cell)
            if len(self.outermost) > 1000:
                self._thin()

        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = text
        parser.Parse(content, True)

    def _thin(self) -> None:
        """Keep only the few lowest and the few rightmost cells."""
        lowest = sorted(self.outermost, key=lambda cell: cell.row)[-_MOST_STRAYS - 1 :]
        widest = sorted(self.outermost, key=lambda cell: cell.column)[-_MOST_STRAYS - 1 :]
        self.outermost = list(dict.fromkeys(lowest + widest))

    def strays(self, place: str) -> list[_Cell]:
        """List the few far cells without which the sheet is small, or refuse a sheet too large."""
        self._thin()
        cells, strays = self.outermost, list[_Cell]()
        whole, corner = _area(cells), max(cells, key=lambda cell: _area([cell]), default=None)
        while _area(cells) > max(_SPARSE, 100 * self.filled) and len(strays) < _MOST_STRAYS:
            strays.append(max(cells, key=lambda cell: _area([cell])))
            cells = [cell for cell in cells if cell is not strays[-1]]
        if _area(cells) <= min(max(_SPARSE, 100 * self.filled), MAX_CELLS):
            return strays
        if whole > MAX_CELLS and corner:
            raise InputError(
                "with this cell the sheet spans more than the limit of "
                "30 million cells. Delete what lies far from the table, and save it again.",
                kind="too-large",
                at=f"{place}!{corner.name}",
            )
        return []


def _area(cells: list[_Cell]) -> int:
    rows = max((cell.row + 1 for cell in cells), default=0)
    return rows * max((cell.column + 1 for cell in cells), default=0)


def _elements(content: bytes) -> list[tuple[str, dict[str, str]]]:
    """List an XML file's tags with their attributes, without namespaces."""
    found = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: found.append(
        (name.rpartition(":")[2], {key.rpartition(":")[2]: v for key, v in attributes.items()})
    )
    parser.Parse(content, True)
    return found


def _same_name(name: str, wanted: str | None) -> bool:
    return not wanted or name.strip().lower() == wanted.strip().lower()


@dataclass(frozen=True)
class _Findings:
    """The cells of one xlsx sheet that calamine's values would misrepresent."""

    strays: list[_Cell] = field(default_factory=list)
    uncached: list[_Cell] = field(default_factory=list)
    formatted: list[tuple[_Cell, NumberFormat]] = field(default_factory=list)


def _measure_xlsx(
    archive: zipfile.ZipFile, file: str, wanted: str | None
) -> tuple[bytes | None, dict[str, _Findings]]:
    """Give the workbook without its stray cells (None if it has none), and findings by sheet."""
    book = _elements(archive.read("xl/workbook.xml"))
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"))
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    targets = {link["Id"]: link["Target"] for _, link in links if "Id" in link}
    recalculates = any(about.get("fullCalcOnLoad") in ("1", "true") for _, about in book)
    styles = members.get("xl/styles.xml")
    formats = number_formats(_elements(archive.read(styles))) if styles else {}
    findings, rewritten = {}, {}
    for tag, about in book:
        if tag != "sheet" or not _same_name(about["name"], wanted):
            continue
        member = members[
            posixpath.normpath(posixpath.join("/xl", targets[about["id"]])).lower()[1:]
        ]
        content, sheet = archive.read(member), _SheetScan(recalculates, formats)
        sheet.measure(content)
        strays = sheet.strays(f"{file}, {about['name']}")
        findings[about["name"]] = _Findings(strays, sheet.uncached, sheet.formatted)
        for cell in sorted(strays, key=lambda cell: -cell.start):
            content = rewritten[member] = content[: cell.start] + content[cell.end :]
    if not rewritten:
        return None, findings
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for member in members.values():
            copy.writestr(member, rewritten.get(member) or archive.read(member))
    return packed.getvalue(), findings


def _measure_ods(content: bytes, file: str) -> None:
    """Refuse an ods workbook with too many cells.

    One element may stand for a million rows, and calamine opens all sheets together.
    """
    row = column = repeats = height = width = earlier = 0

    def opened(name: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, repeats, height, width, earlier
        if name == "table:table":
            earlier, row, height, width = earlier + height * width, 0, 0, 0
        elif name == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            row, column = row + repeats, 0
        elif name in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith(("office:", "table:formula")) for key in attributes):
                height, width = row, max(width, column)
                place = f"{file}, {column_letters(min(column, 2**20) - 1)}{row}"
                check_size_limits(place, cells=earlier + height * width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    parser.Parse(content, True)


def _measure_workbook(
    content: bytes, file: str, wanted: str | None
) -> tuple[bytes, dict[str, _Findings]]:
    """Give the bytes that calamine can safely open, and the findings by sheet."""
    if not content.startswith(b"PK"):
        # An xls sheet has at most 65,536 rows of 256 cells.
        return content, {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        try:
            if "content.xml" in archive.namelist():
                _measure_ods(archive.read("content.xml"), file)
            elif "xl/workbook.xml" in archive.namelist():
                rewritten, findings = _measure_xlsx(archive, file, wanted)
                return rewritten or content, findings
        except (expat.ExpatError, KeyError, ValueError) as error:
            raise InputError(
                f"the workbook cannot be opened ({error}).", kind="damaged-file", at=file
            ) from None
    return content, {}


def workbook_grids(content: bytes, file: str, wanted: str | None) -> list[Grid]:
    """Open a workbook as a grid for the `wanted` sheet, or as one for each sheet."""
    from python_calamine import CalamineError, CalamineWorkbook

    content, findings = _measure_workbook(content, file, wanted)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in book.sheet_names if _same_name(name, wanted)]
        if wanted and not names:
            offer = suggestion(wanted, book.sheet_names)
            raise Unfit("sheet", f'there is no sheet "{wanted}". {offer}', kind="no-sheet", at=file)
        found, cells = [], 0
        for name in names:
            sheet = book.get_sheet_by_name(name)
            cells += sheet.total_height * sheet.total_width
            check_size_limits(file, cells=cells)
            rows = sheet.to_python(skip_empty_area=False)
            found.append(_sheet_grid(rows, file, name, findings.get(name, _Findings())))
        return found
    except BaseException as error:
        # A panic inside the Rust library is not an Exception.
        if isinstance(error, CalamineError | OSError) or type(error).__name__ == "PanicException":
            raise InputError(
                f"the workbook cannot be opened ({error}).", kind="damaged-file", at=file
            ) from None
        raise


def _sheet_grid(rows: list[list[Any]], file: str, name: str, findings: _Findings) -> Grid:
    by_line = {line: row for line, row in enumerate(rows, 1) if any(cell != "" for cell in row)}
    for cell in findings.uncached:
        if cell not in findings.strays:
            row = by_line.setdefault(cell.row + 1, [])
            row += [""] * (cell.column + 1 - len(row))
            row[cell.column] = UncachedFormula("=")
    lines, warnings, divided = sorted(by_line), [], []
    for cell, form in findings.formatted:
        row = by_line.get(cell.row + 1, [])
        if cell.column < len(row) and isinstance(row[cell.column], int | float):
            row[cell.column] = form.shown(row[cell.column])
            if form.divisor != 1:
                divided.append(cell.name)
    if divided:
        warnings.append(
            Message(
                f"Cells whose format shows thousands or millions were read as they are shown, "
                f"from {name}!{divided[0]} on. Their header or title must name that scale.",
                kind="scaled-by-format",
            )
        )
    if findings.strays:
        strays = ", ".join(f"{name}!{cell.name}" for cell in findings.strays)
        warnings.append(
            Message(f"Cells far from all the others were left out: {strays}.", kind="stray-cells")
        )
    return Grid(file, [by_line[line] for line in lines], lines, name, warnings=tuple(warnings))
