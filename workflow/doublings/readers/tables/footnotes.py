"""What the lines of text around a table say of some of its rows."""

import re
from collections.abc import Iterator

from doublings.readers.grid import Records, cell_text
from doublings.readers.tables.cells import is_number
from doublings.readers.words.periods import mark_of
from doublings.readers.words.remarks import classify_remark

FOOTNOTE_SIGN = r"[*†‡¹²³⁴]+|\([1-9]\)|\[[1-9]\]"
_PROJECTION_WORDS = re.compile(
    r"(?i)\b(forecast|project(ed|ion)|prognose|predicted"
    r"|\d{4} (are |is )?(outlook|plan|target|budget)|(outlook|targets?) (for|from) \d{4})"
)
_KNOWN = re.compile(
    r"(?i)\blast (year of )?(actual|histor|observed)"
    r"|\b(actuals?|histor\w+|observed)( \w+)? (through|to|until|up to|ends? in) \d{4}"
)
_NO_FIGURE = re.compile(
    r"(?i)(?<![\w.])(-?\d+|zero(?:e?s)?) ?(?:=|:|means?|indicates?|denotes?|marks?|stands? for) ?"
    r"(?:\w+ ){0,2}(?:not available|unavailable|missing|no data|unknown|not known|not reported|n/a)"
)


def notes_around(table: Records) -> list[str]:
    """Collect the lines of text around a table and at its foot."""
    wordy = (row for row in table.rows[-10:] if not any(map(is_number, row)))
    columns = table.file_columns
    feet = (
        next(filter(None, (cell_text(row[c]) for c in columns if c < len(row))), "")
        for row in wordy
    )
    return list(dict.fromkeys([*table.captions, *filter(None, feet)]))


def _notes_without_sources(table: Records) -> Iterator[str]:
    return (line for line in notes_around(table) if not re.match(r"(?i)\W*(source|quelle)", line))


def _years_in(text: str) -> list[int]:
    return [int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", text)]


def _clauses(line: str) -> list[str]:
    """Split a line into clauses. A list of single years stays in one."""
    listed = re.sub(r"(?<![-–\d])(\d{4})(?:,? and |, )(?=\d{4})", r"\1 ", line)
    return re.split(r"[,;]|\. |\band\b", listed)


def leading_mark(text: str) -> str:
    """Give the mark with which a longer text starts, as "Expected values …" does, or "".

    A first clause counts too, as in "Company guidance, …".
    """
    first = re.match(r"(?i)\W*(estimat\w+|expected)\b", text)
    clause = re.split("[,;]", text)[0]
    return mark_of(first[1]) if first else mark_of(clause) if " " in clause.strip() else ""


def notes_on_projections(table: Records) -> list[str]:
    """Collect the lines around a table that speak of projections, but for its sources."""
    return list(filter(_PROJECTION_WORDS.search, _notes_without_sources(table)))


def footnote_marks(table: Records) -> dict[str, str]:
    """Give the mark that each footnote's sign puts on the years that bear it."""
    found = {}
    for line in notes_around(table):
        _, *pieces = re.split(rf"(?<![\w*])({FOOTNOTE_SIGN})", line)
        for sign, text in zip(pieces[::2], pieces[1::2], strict=True):
            plain = not re.search(r"(?i)\b(not|no|below|above|than|exclud\w*)\b", text)
            foretold = "projection" if plain and _PROJECTION_WORDS.search(text) else ""
            found[sign] = mark_of(text) or foretold or classify_remark(text) or leading_mark(text)
    return found


def marks_in_notes(table: Records) -> dict[float, str]:
    """Give the years that a clause such as "2024 is January to March" marks, with their marks.

    The clause may be about any column, so a part of a year is only marked as `unclear`.
    """
    return {
        years[0]: "unclear" if mark == "part" else mark
        for line in _notes_without_sources(table)
        for clause in _clauses(line)
        if len(years := _years_in(clause)) == 1
        if (mark := classify_remark(clause.replace(str(years[0]), "")))
    }


def projections_in_notes(table: Records, first: float) -> tuple[str, int | None]:
    """Find a note that speaks of projections, and their first year after `first` if it has one."""
    unplaced = ""
    for line in _notes_without_sources(table):
        clauses = _clauses(line)
        for clause in filter(_KNOWN.search, clauses):
            if years := _years_in(clause):
                return line, max(years) + 1
        if not _PROJECTION_WORDS.search(line):
            continue
        for text in (*filter(_PROJECTION_WORDS.search, clauses), line):
            if year := min((named for named in _years_in(text) if named > first), default=0):
                return line, year + bool(re.search(rf"(?i)(after|beyond|post)[ -]{year}", text))
        some = re.search(r"(?i)\b(italic|bold|shad|gr[ae]y|colou?r|highlight|red|blue|last)", line)
        unplaced = unplaced or (line if some else "")
    return unplaced, None


def missing_codes(table: Records) -> dict[float, str]:
    """Find the numbers that stand for a missing figure, each with the note that says so."""
    return {
        0.0 if found[1].isalpha() else float(found[1]): line
        for line in _notes_without_sources(table)
        for found in _NO_FIGURE.finditer(line)
    }
