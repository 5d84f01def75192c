"""JSON as the World Bank and FRED answer it, or as a list of rows, laid out as a grid."""

import json
import re
from typing import Any

from doublings.errors import InputError
from doublings.readers.files.text import decode
from doublings.readers.grid import Grid, check_size_limits

_WORLD_BANK_HEADERS = ["Country Name", "Country Code", "Indicator Name", "Indicator Code"]


def is_json(content: bytes) -> bool:
    """Tell whether bytes start as a JSON object or a list of them.

    They may be UTF-8, or the UTF-16 that PowerShell writes.
    """
    start = content[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(re.match(rb'\s*(\[\s*)?\{\s*"', start))


def json_grid(content: bytes, file: str) -> Grid:
    """Lay out an answer of the World Bank or FRED, or a list of rows, as a grid."""
    text, _ = decode(content, file)
    try:
        answer = json.loads(text)
        if isinstance(answer, dict):
            return _fred_grid(answer, text, file)
        if "message" in answer[0] or {"page", "total"} <= set(answer[0]):
            return _world_bank_grid(answer, text, file)
        return _rows_grid(answer, text, file)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            "it is JSON, but not a whole answer of the World Bank or FRED, nor a list of rows.",
            kind="unknown-json",
            at=file,
        ) from None


def _lines_of(pattern: str, text: str) -> list[int]:
    """List the line, from 1, of each match of the pattern."""
    lines, line, last = [], 1, 0
    for found in re.finditer(pattern, text):
        line += text.count("\n", last, found.start())
        last = found.start()
        lines.append(line)
    return lines


def _rows_grid(answer: list[dict[str, Any]], text: str, file: str) -> Grid:
    names = list(dict.fromkeys(name for row in answer for name in row))
    check_size_limits(file, rows=len(answer), cells=len(answer) * len(names))
    rows = [["" if row.get(name) is None else row[name] for name in names] for row in answer]
    lines = _lines_of(r'\{\s*"', text)
    if len(lines) != len(rows):
        raise ValueError("rows hold further objects")
    return Grid(file, [names, *rows], [0, *lines])


def _fred_grid(answer: dict[str, Any], text: str, file: str) -> Grid:
    """Lay out FRED's answer like its CSV file.

    The answer does not name its series, so the header tells only the transformation.
    """
    if "error_code" in answer:
        raise InputError(
            f"FRED answered with the error {int(answer['error_code'])}.",
            kind="publisher-error",
            at=file,
        )
    rows = [[item["date"], item["value"]] for item in answer["observations"]]
    if int(answer.get("count", 0)) > len(rows):
        raise InputError(
            "it is one page of several. Ask with a larger limit.",
            kind="one-page-of-several",
            at=file,
        )
    units = answer.get("units", "lin")
    header = ["observation_date", "value" if units == "lin" else f"value_{units.upper()}"]
    lines = _lines_of(r'"date"\s*:', text)
    if len(lines) != len(rows):
        raise ValueError("dates outside the observations")
    return Grid(file, [header, *rows], [0, *lines])


def _world_bank_grid(answer: list[Any], text: str, file: str) -> Grid:
    """Lay out the World Bank's answer like its CSV file. A country's line is its first record's."""
    if "message" in answer[0]:
        raise InputError(
            f"the World Bank answered with an error: {answer[0]['message']}",
            kind="publisher-error",
            at=file,
        )
    if int(answer[0]["total"]) > len(answer[1]):
        raise InputError(
            "it is one page of several. Ask with a larger per_page.",
            kind="one-page-of-several",
            at=file,
        )
    years = sorted({item["date"] for item in answer[1]})
    countries: dict[tuple[str, ...], dict[str, float | None]] = {}
    for item in answer[1]:
        about = (item["country"]["value"], item["countryiso3code"], item["indicator"]["value"])
        countries.setdefault((*about, item["indicator"]["id"]), {})[item["date"]] = item["value"]
    check_size_limits(file, cells=len(countries) * len(years))
    rows = [
        [*about, *("" if values.get(year) is None else values[year] for year in years)]
        for about, values in countries.items()
    ]
    lines = [text.count("\n", 0, max(text.find(f'"{row[1]}"'), 0)) + 1 for row in rows]
    return Grid(file, [[*_WORLD_BANK_HEADERS, *years], *rows], [1, *lines])
