"""Columns that hold a part of a header, such as "nominal", "cumulative" or "thousands"."""

import re
from collections.abc import Collection, Iterator

from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.words.headers import words
from doublings.readers.words.tokens import tokens_of
from doublings.readers.words.units import scale_of

_SENSES = {"cumulative", "annual", "new"}
_MONEY = {"nominal", "real"}
_POWER = re.compile(r"unit mult(iplier)?( code)?|power ?code( code)?|power of (10|ten)|scalar id")
_MULTIPLIER = re.compile(r"(unit )?multiplier|scal(e|ing|ar)( factor)?")
_ONE = ("1", "unit", "units", "ones", "none")
_SCALE_WORDS = {1: "", 1e2: "hundred", 1e3: "thousand", 1e6: "million", 1e9: "billion"}


def _multipliers(table: Records, column: int) -> dict[str, float]:
    """By cell, in a column of multipliers. SDMX's `UNIT_MULT` gives powers of ten."""
    header = words(table.headers[column])
    if not (_POWER.fullmatch(header) or _MULTIPLIER.fullmatch(header)):
        return {}
    texts = set(table.texts(column)) - {""}
    if _POWER.fullmatch(header) and all(re.fullmatch(r"-?\d\d?", text) for text in texts):
        return {text: 10.0 ** int(text) for text in texts}
    found = {text: 1.0 if text.lower() in _ONE else scale_of(text) or 0 for text in texts}
    # Under "Scale", M and B may be sizes or grades.
    lettered = any(len(text) < 3 and text.isalpha() for text in texts)
    return found if all(found.values()) and not lettered else {}


def qualifiers_in(table: Records, column: int) -> list[str]:
    """Its cells, with a multiplier as the word for it."""
    texts, scales = table.texts(column), _multipliers(table, column)
    if scales and set(scales.values()) <= _SCALE_WORDS.keys():
        return [_SCALE_WORDS[scales.get(text, 1)] for text in texts]
    return texts


def _parts(text: str) -> set[str]:
    if len(text) > 2 and text[0].isalpha() and scale_of(text):
        return {"scale"}
    return {token.part for token in tokens_of(text)} - {"filler"}


def _columns(table: Records, used: Collection[int], kinds: set[str]) -> Iterator[int]:
    """The columns not `used` whose every cell says something of these kinds, and nothing else."""
    for column in table.own:
        if column not in used and 0 < len(texts := set(qualifiers_in(table, column)) - {""}) < 10:
            said = [_parts(text) for text in texts]
            if all(own & kinds and own <= kinds | {"date", "currency"} for own in said):
                yield column


def qualifying_columns(table: Records, used: Collection[int]) -> list[int]:
    """In a table with a row for each value, they belong to that value's unit."""
    return list(_columns(table, used, {*_SENSES, *_MONEY, "scale"}))


def money_bases(table: Records, used: Collection[int]) -> list[str]:
    """By row, whether its cost is nominal or real."""
    column = next(_columns(table, used, _MONEY), None)
    return [""] * len(table.rows) if column is None else table.texts(column)


def unapplied(table: Records, used: Collection[int], scaled: bool) -> Iterator[Message]:
    """Warnings where a row has several figures, so that a scale or a sense may be of any."""
    worded = list(_columns(table, used, {"scale"}))
    for column in () if scaled else (own for own in table.own if own not in used):
        scales = _multipliers(table, column)
        if column in worded and not scales:
            scales = {text: scale_of(text) or 1 for text in table.texts(column) if text}
        if texts := sorted(text for text, scale in scales.items() if scale != 1):
            advice = "Multiply the figures out."
            if len(scales) == 1:
                advice = f"If it is the cost's, give --cost-scale {scales[texts[0]]:.15g}."
            yield Message(
                f'"{table.headers[column]}" says "{texts[0]}", which was not applied. {advice}',
                kind="scale-not-applied",
            )
    for column in _columns(table, used, _SENSES):
        if len({"cumulative" in _parts(text) for text in table.texts(column) if text}) > 1:
            yield (
                Message(
                    f'"{table.headers[column]}" calls some rows cumulative and others not, and all '
                    "were read alike. Give each kind a column of its own.",
                    kind="partly-cumulative",
                )
            )
