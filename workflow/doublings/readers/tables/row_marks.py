"""Each row's period, and whether its figures are history, estimates or projections."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from doublings.lines import line_ranges
from doublings.messages import Message
from doublings.readers.grid import Records, cell_text
from doublings.readers.tables.cells import is_number
from doublings.readers.tables.columns import sample_cells
from doublings.readers.tables.footnotes import (
    FOOTNOTE_SIGN,
    footnote_marks,
    marks_in_notes,
    projections_in_notes,
)
from doublings.readers.tables.undated_tables import fill_down
from doublings.readers.words.headers import NAME_ROLES, plain_words
from doublings.readers.words.periods import (
    LAST_KNOWN_YEAR,
    MONTH,
    Period,
    mark_of,
    parse_period,
    parse_periods,
    start_in_year,
)
from doublings.readers.words.remarks import classify_remark
from doublings.settings.reading import ReadOptions

_YES = ("1", "true", "yes", "y", "x")
_NO = ("0", "false", "no", "n", "")
_HISTORY = re.compile(r"(is )?(actuals?|histor\w+|observed)( (data|values?|years?|flag))?")
_KEPT = re.compile(r"(is )?(included?|used?|keep|valid)( in (the )?\w+)?")
_DROPPED = re.compile(r"(is )?(excluded?|ignored?|omit|drop|skip|outlier)( from (the )?\w+)?")
_DOUBTFUL_MARKS = (
    (
        ["part", "unclear"],
        "part-year-used",
        "part of a year or with an unknown word, and used as a whole year",
    ),
    (["unfinished"], "unfinished-year", "part of a year, so its production is left out"),
    (["disowned"], "disowned-rows-used", "faulty or not to be used, and used all the same"),
)
"""The marks that are warned of, each with its warning's kind and words."""


def _with_parts(table: Records, year: int, column: int) -> list[Period]:
    """Give each row's period, from its year and a column of quarters, months or dates.

    The year may stand only beside its first period.
    """
    header = plain_words(table.headers[column])
    span = 0.25 if "q" in header else 0.5 if "half" in header else 1 / 12
    years, cells = table.texts(year), table.texts(column)
    periods, above = [], Period()
    for text, period, cell, dated in zip(
        years, parse_periods(years), cells, parse_periods(cells), strict=True
    ):
        part, length = (
            (start_in_year(cell, span), span)
            if math.isnan(dated.part)
            else (dated.part, dated.span)
        )
        if not math.isnan(part):
            period = replace(period if text else above, part=part, span=length)
        periods.append(period)
        above = period if text else above
    return periods


def _under_their_years(table: Records, year: int) -> list[Period]:
    """Give each row's period, where months or quarters may stand under a heading with their year.

    The heading is a year without figures, or one with its first period, as in "2017 January". A
    year with figures may as well be the total of the months above it, and so heads none. A year
    that stands alone in its row is only a heading, and has no period.
    """
    texts = table.texts(year)
    stated = parse_periods(texts)
    periods = list(stated)
    above, seen = -1, set[float]()
    for row, text in enumerate(texts):
        if not math.isnan(periods[row].year):
            above, seen = row, set()
        elif above >= 0 and re.fullmatch(rf"(?i)({MONTH}\.?|q[1-4]|h[12])", text):
            heading, part = stated[above], parse_period(f"{text} 2000")
            others = [table.cell(above, c) for c in table.visible_columns if c != year]
            bare = math.isnan(heading.part) and not any(map(is_number, others))
            onward = part.part > max([heading.part, *seen])
            if onward or (bare and part.part not in seen):
                periods[row] = replace(heading, part=part.part, span=part.span)
                seen.add(part.part)
                if bare and not any(map(cell_text, others)):
                    periods[above] = Period()
            else:
                above = -1
    return periods


def _yes_no_marks(header: str, texts: list[str]) -> list[str] | None:
    """Give the marks of a column of yes and no, or None if its header is no such question."""
    answers = [text.lower() for text in texts]
    if len(header) <= 2 or not set(answers) <= {*_YES, *_NO}:
        return None
    asked, named = plain_words(header), mark_of(header)
    if _HISTORY.fullmatch(asked):
        # Among actual years, one that is not is an estimate. After them it is a projection.
        later, marks = "projection", []
        for answer in reversed(answers):
            later = "estimate" if answer in _YES else later
            marks.append("actual" if answer in _YES else later if answer else "")
        return marks[::-1]
    if _KEPT.fullmatch(asked):
        return ["disowned" if answer and answer in _NO else "" for answer in answers]
    named = named or ("disowned" if _DROPPED.fullmatch(asked) else classify_remark(asked))
    return [named if answer in _YES else "" for answer in answers] if named else None


def column_marks(table: Records, column: int) -> list[str]:
    """Give the mark that a column puts on each row: by a word such as "forecast", or yes under it.

    The column may have any header.
    """
    texts, header = table.texts(column), table.headers[column]
    if (answered := _yes_no_marks(header, texts)) is not None:
        return answered
    if "months" in plain_words(header).split() and texts.count("12") > len(texts) / 2:
        return ["part" if text.isdigit() and int(text) < 12 else "" for text in texts]
    if any(map(is_number, sample_cells(table, column))):
        return [""] * len(texts)
    marks = {text: mark_of(text) for text in set(texts)}
    # A letter is a mark only among other marks, and not as one of the models A to F.
    lettered = all(marks[text] for text in marks if text)
    marks = {text: mark if lettered or len(text) > 2 else "" for text, mark in marks.items()}
    if lettered and [marks[text] for text in texts[:2]] == ["actual", ""]:
        # Each mark is given once, as in a merged cell.
        texts = fill_down(texts)
    remarks = {text: classify_remark(text) for text in marks}
    # A citation, or what is said of most rows, tells how the series was made.
    cited = re.match("source|reference", plain_words(header))
    if cited or sum(bool(remarks[text]) for text in texts) >= len(texts) / 2:
        return [marks[text] for text in texts]
    return [marks[text] or remarks[text] for text in texts]


def row_periods(
    table: Records, found: Mapping[str, int], headings: Collection[int] | None = None
) -> pd.DataFrame:
    """Give each row's `year`, `period`, `span`, `fiscal` and `mark`.

    `period` is its start within the year, from 0 to 1, and `span` its length in years. The mark
    comes from the year's cell, a note, a footnote, another column or the heading of a section.

    Args:
        table: The table.
        found: The column of each role. There need be none for `year`.
        headings: The rows that may head a section. With None, they are those without a year.
    """
    if "year" not in found:
        periods = [Period()] * len(table.rows)
    elif "period" in found:
        periods = _with_parts(table, found["year"], found["period"])
    else:
        periods = _under_their_years(table, found["year"])
    # Where there are no years, a footnote's sign stands after the row's first cell.
    noted, years = marks_in_notes(table), table.texts(found.get("year", 0))
    marks = [
        (period.mark == "unclear" and classify_remark(text.partition("(")[2]))
        or period.mark
        or noted.get(period.year, "")
        for period, text in zip(periods, years, strict=True)
    ]
    if footnotes := footnote_marks(table):
        signs = (re.findall(FOOTNOTE_SIGN, text) for text in years)
        marks = [
            mark or next(filter(None, map(footnotes.get, row_signs)), "")
            for mark, row_signs in zip(marks, signs, strict=True)
        ]
    if "cost" in found:
        # After a figure, (f) is a footnote or a forecast.
        flagged = (text.endswith("(f)") for text in table.texts(found["cost"]))
        marks = [
            mark or ("unclear" if flag else "") for mark, flag in zip(marks, flagged, strict=True)
        ]
    for column in (column for column in table.visible_columns if column not in found.values()):
        of_column = column_marks(table, column)
        marks = [
            other
            if other == "projection" or mark in ("", "actual") or (other and mark == "estimate")
            else mark
            for mark, other in zip(marks, of_column, strict=True)
        ]
    section = ""
    for row, period in enumerate(periods):
        if math.isnan(period.year) if headings is None else row in headings:
            text = " ".join(
                cell_text(table.cell(row, column)) for column in table.visible_columns
            ).strip()
            section = (mark_of(text) if len(text) > 2 else "") or section
        marks[row] = marks[row] or section
        # Nobody estimates the future.
        if marks[row] == "estimate" and period.year > LAST_KNOWN_YEAR:
            marks[row] = "projection"
    return pd.DataFrame(
        {
            "year": np.array([period.year for period in periods], float),
            "period": np.array([period.part for period in periods], float),
            "span": np.array([period.span for period in periods], float),
            "fiscal": np.array([period.fiscal for period in periods], bool),
            "mark": pd.array(marks, dtype="str"),
        }
    )


def year_ranges(rows: pd.DataFrame, chosen: pd.Series) -> str:
    """List the chosen rows' years as ranges, such as `2010-2012,2015`, or give "" for none."""
    return line_ranges(np.floor(rows["year"][chosen]).astype(int)) if chosen.any() else ""


def is_projection(rows: pd.DataFrame, options: ReadOptions) -> pd.Series:
    """Mark the rows that are to be dropped as projections, as `--projections` has it."""
    future = (rows["year"] >= LAST_KNOWN_YEAR + 1) & (options.projections == "drop")
    return ((rows["mark"] == "projection") | future) & (options.projections != "keep")


def rows_noted_as_projections(table: Records, rows: pd.DataFrame) -> tuple[str, pd.Series]:
    """Find words that speak of projections, and mark the rows from their first year on."""
    note, year = projections_in_notes(table, rows["year"].min())
    if year is not None:
        return note, rows["year"] >= year
    projected = rows["mark"] == "projection"
    if not projected.any():
        return note, projected
    marked = rows["year"].where(projected)
    later = rows["year"] > marked.groupby([rows[name] for name in NAME_ROLES]).transform("max")
    later &= rows["mark"] == ""
    return (f"{marked.min():g}: projection" if later.any() else note), later


def drop_unfinished_production(rows: pd.DataFrame) -> pd.DataFrame:
    """Drop the production of a last year marked as a part of one, and mark it `unfinished`."""
    if not (rows["mark"] == "part").any():
        return rows
    series = [rows[name] for name in NAME_ROLES]
    alone = ~rows.duplicated([*NAME_ROLES, "year"], keep=False)
    last = (rows["year"] == rows["year"].groupby(series).transform("max")) & alone
    last &= (rows["mark"] == "part") & rows["production"].notna()
    return rows.assign(
        mark=rows["mark"].mask(last, "unfinished"),
        production=rows["production"].mask(last),
    )


def messages_on_marks(rows: pd.DataFrame, options: ReadOptions) -> Iterator[tuple[str, Message]]:
    """Yield `note` or `warning`, and a message, for each kind of year that is not plain history."""
    if rows["fiscal"].any():
        text = "A fiscal year counts as the first year that it names: 2016/17 and FY16 as 2016."
        yield "note", Message(text, kind="fiscal-years")
    if years := year_ranges(rows, rows["mark"] == "estimate"):
        yield "note", Message(f"Marked as an estimate, and used: {years}.", kind="estimates-used")
    for marks, kind, fate in _DOUBTFUL_MARKS:
        if years := year_ranges(rows, rows["mark"].isin(marks)):
            first = years.split(",")[0].split("-")[0]
            text = f"Marked as {fate}: {years}. --exclude {first} drops such a cost."
            yield "warning", Message(text, kind=kind)
    future = rows["year"] >= LAST_KNOWN_YEAR + 1
    if options.projections == "keep":
        if years := year_ranges(rows, future | (rows["mark"] == "projection")):
            text = f"Projections are used as if they were history: {years}."
            yield "note", Message(text, kind="projections-used")
    elif years := year_ranges(rows, future):
        text = (
            f"Years in the future are used as if they were history: {years}. "
            "--projections drop leaves them out."
        )
        yield "warning", Message(text, kind="future-years")
