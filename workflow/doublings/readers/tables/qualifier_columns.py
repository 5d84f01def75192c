"""Columns that hold a part of a header, such as "nominal", "cumulative" or "thousands"."""

import re
from collections.abc import Collection, Iterator

from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.words.headers import plain_words
from doublings.readers.words.tokens import tokenize_header
from doublings.readers.words.units import parse_scale

_TIME_BASES = {"cumulative", "annual", "new"}
_MONEY = {"nominal", "real"}
_POWER = re.compile(r"unit mult(iplier)?( code)?|power ?code( code)?|power of (10|ten)|scalar id")
_MULTIPLIER = re.compile(r"(unit )?multiplier|scal(e|ing|ar)( factor)?")
_ONE = ("1", "unit", "units", "ones", "none")
_SCALE_WORDS = {1: "", 1e2: "hundred", 1e3: "thousand", 1e6: "million", 1e9: "billion"}


def _multipliers(table: Records, column: int) -> dict[str, float]:
    """Give each cell's factor in a column of multipliers. SDMX's `UNIT_MULT` has powers of ten."""
    header = plain_words(table.headers[column])
    if not (_POWER.fullmatch(header) or _MULTIPLIER.fullmatch(header)):
        return {}
    texts = set(table.texts(column)) - {""}
    if _POWER.fullmatch(header) and all(re.fullmatch(r"-?\d\d?", text) for text in texts):
        return {text: 10.0 ** int(text) for text in texts}
    found = {text: 1.0 if text.lower() in _ONE else parse_scale(text) or 0 for text in texts}
    # Under "Scale", M and B may be sizes or grades.
    lettered = any(len(text) < 3 and text.isalpha() for text in texts)
    return found if all(found.values()) and not lettered else {}


def qualifiers_in(table: Records, column: int) -> list[str]:
    """Give a column's cells as text, with a multiplier as the word for it, such as "thousand"."""
    texts, scales = table.texts(column), _multipliers(table, column)
    if scales and set(scales.values()) <= _SCALE_WORDS.keys():
        return [_SCALE_WORDS[scales.get(text, 1)] for text in texts]
    return texts


def _parts(text: str) -> set[str]:
    if len(text) > 2 and text[0].isalpha() and parse_scale(text):
        return {"scale"}
    return {token.part for token in tokenize_header(text)} - {"filler"}


def _columns(table: Records, used: Collection[int], kinds: set[str]) -> Iterator[int]:
    """Yield the columns not `used` whose every cell says something of these kinds, and no more."""
    for column in table.visible_columns:
        if column not in used and 0 < len(texts := set(qualifiers_in(table, column)) - {""}) < 10:
            by_cell = [_parts(text) for text in texts]
            if all(parts & kinds and parts <= kinds | {"date", "currency"} for parts in by_cell):
                yield column


def qualifying_columns(table: Records, used: Collection[int]) -> list[int]:
    """Find the columns of qualifiers. In a long table they belong to the value's unit."""
    return list(_columns(table, used, {*_TIME_BASES, *_MONEY, "scale"}))


def money_bases(table: Records, used: Collection[int]) -> list[str]:
    """Give each row's word on whether its cost is nominal or real, or ""."""
    column = next(_columns(table, used, _MONEY), None)
    return [""] * len(table.rows) if column is None else table.texts(column)


def unapplied_qualifier_warnings(
    table: Records, used: Collection[int], scaled: bool
) -> Iterator[Message]:
    """Warn of a column of scales, or of "cumulative" and "annual", that was not applied.

    A row has several figures, and the word may be about any. `scaled` says that the user gave the
    costs' scale.
    """
    worded = list(_columns(table, used, {"scale"}))
    for column in () if scaled else (index for index in table.visible_columns if index not in used):
        scales = _multipliers(table, column)
        if column in worded and not scales:
            scales = {text: parse_scale(text) or 1 for text in table.texts(column) if text}
        if texts := sorted(text for text, scale in scales.items() if scale != 1):
            advice = "Multiply the figures out."
            if len(scales) == 1:
                advice = f"If it is the cost's, give --cost-scale {scales[texts[0]]:.15g}."
            yield Message(
                f'"{table.headers[column]}" says "{texts[0]}", which was not applied. {advice}',
                kind="scale-not-applied",
            )
    for column in _columns(table, used, _TIME_BASES):
        if len({"cumulative" in _parts(text) for text in table.texts(column) if text}) > 1:
            yield (
                Message(
                    f'"{table.headers[column]}" calls some rows cumulative and others not, and all '
                    "were read alike. Give each kind a column of its own.",
                    kind="partly-cumulative",
                )
            )
