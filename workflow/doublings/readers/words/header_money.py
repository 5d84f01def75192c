"""The money that a header states: currency, price year, scale, and what it is per."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from doublings.readers.words.tokens import Token, currency_of, scale_in
from doublings.readers.words.units import unit_of
from doublings.readers.words.vocabulary import COSTS, NOUNS

_MONEY = ("currency", "cents", "scale", "date", "real", "nominal")
_OF_ORIGIN = ("from", "original", "originally", "formerly", "was", "ex", "aus")
_FILLERS = {"of", "in", "at", "to", "fy", "cy", "by", "year", "mid", "dec", "december", "jan"}
_FILLERS |= {"january", "jun", "june", "jul", "july"}
_ANY_DOLLAR = ("$", "dollar", "dollars")
DOLLARS = ("USD", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "MXN", "BRL", "CLP", "ARS", "COP")
"""The currencies that are written with a dollar sign."""


@dataclass(frozen=True)
class Money:
    currency: str = ""
    price_year: str = ""
    per: str = ""
    scale: float = 1.0
    """What turns the figure into whole currency."""
    stated: bool = False
    """Whether any currency or part of one is named, if only by a sign such as ¥."""
    strays: tuple[str, ...] = ()
    """Unknown words inside the money, which may be a scale."""
    other_year: str = ""
    """A year that does not belong to the money, as that of a survey."""
    also_nominal: bool = False
    other_currency: str = ""
    """A second one, which may be the right one."""
    any_dollar: bool = False
    """Whether the currency is only a dollar sign."""


def _neighbour(tokens: list[Token], at: int, step: int) -> Token | None:
    """The next token either way that is no mere filler."""
    at += step
    while 0 <= at < len(tokens) and tokens[at].word in _FILLERS:
        at += step
    return tokens[at] if 0 <= at < len(tokens) else None


def _is_price_year(tokens: list[Token], at: int) -> bool:
    """A year belongs to the money if it touches it, and no unknown word claims it."""
    date, before, after = tokens[at], _neighbour(tokens, at, -1), _neighbour(tokens, at, 1)
    near = [token for token in (before, after) if token and token.clause == date.clause]
    if after and after.text == "=":
        return False
    if any(token.part in (*_MONEY, "cost") and token is after for token in near):
        # "Lazard 2021 LCOE" is a citation; "2021 prices" is not.
        return not (
            after and after.part == "cost" and before in near and before and not before.part
        )
    if any(token.part in _MONEY for token in near):
        return True
    unclaimed = all(token.part in ("cost", "outlay", "denominator") for token in near)
    return unclaimed and (before is None or before.part in (*_MONEY, *COSTS, "denominator"))


def _price_years(tokens: list[Token]) -> tuple[list[str], list[str]]:
    own: list[str] = []
    others: list[str] = []
    for at, token in enumerate(tokens):
        if token.part == "date":
            (own if _is_price_year(tokens, at) else others).append(token.text)
        elif re.fullmatch(r"\d\d", token.text) and at + 1 < len(tokens):
            following = tokens[at + 1]
            fiscal = at > 0 and tokens[at - 1].word in ("fy", "cy", "by")
            if following.part == "currency" and (following.start == token.end or fiscal):
                own.append(("19" if token.text > "50" else "20") + token.text)
    return list(dict.fromkeys(own)), others


def _strays(tokens: list[Token], dated: bool) -> tuple[str, ...]:
    found = []
    for at, token in enumerate(tokens):
        after_noun = token.bracketed or any(before.part in NOUNS for before in tokens[:at])
        short_year = dated and re.fullmatch(r"\d\d", token.text)
        counted = token.part == "unit" and (own := unit_of(token.text)) and own.kind == "count"
        unknown = token.part in ("", "number") or (counted and own and own.size != 1)
        if unknown and after_noun and not short_year:
            beside = [t for t in tokens[max(at - 1, 0) : at + 2] if t.clause == token.clause]
            in_money = any(t.part in ("currency", "cents") for t in beside)
            in_money |= token.part == "number" and beside[-1].part == "scale"
            if in_money or (token.bracketed and beside[-1].part == "denominator"):
                found.append(token.text)
    return tuple(found)


def _without_origin(tokens: list[Token]) -> list[Token]:
    """Without "converted from EUR of 2015" or "at 1.14 USD/EUR", where other money is named."""
    kept, told_in = [], None
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        rate = token.word == "at" and following is not None and following.part == "number"
        if token.word in _OF_ORIGIN or rate:
            told_in = token.clause
        elif token.word in ("to", "into", "now"):
            told_in = None
        if token.clause != told_in and token.word not in ("converted", "rebased", "now"):
            kept.append(token)
    priced = [[t for t in own if t.part in ("currency", "date")] for own in (kept, tokens)]
    named = any(token.part == "currency" for token in kept)
    return kept if named and priced[0] != priced[1] else tokens


def money_in(tokens: list[Token]) -> Money:
    tokens = _without_origin(tokens)
    parts = {token.part for token in tokens}
    codes = [currency_of(token) for token in tokens if token.part == "currency"]
    codes += ["EUR" for token in tokens if token.word.startswith("eurocent")]
    codes += ["GBP" for token in tokens if token.part == "cents" and token.word in ("p", "pence")]
    # A bare dollar sign beside "CAD" is a Canadian dollar.
    signs = [token for token in tokens if token.part == "currency" and token.word in _ANY_DOLLAR]
    named = list(filter(None, codes))
    for _ in signs[: named.count("USD")]:
        named.remove("USD")
    currency = named[0] if named else max(codes, default="")
    rivals = [*named, *(["USD"] if signs and currency not in DOLLARS else [])]
    own, others = _price_years(tokens)
    stated = bool(parts & {"currency", "cents"})
    if len(own) > 1 or not (stated or parts & {"real", "cost"}):
        own, others = [], own + others
    pers = [token.text for token in tokens if token.part == "denominator"]
    for at, token in enumerate(tokens):
        # Names such as price_usd_kwh leave the "per" out.
        if token.part == "unit" and any(t.part in ("currency", "cents") for t in tokens[:at]):
            pers = pers or [token.text]
    # A header may give its unit twice, in words and as a symbol.
    per = pers[-1] if pers and (len(pers) == 1 or _alike(pers)) else "/".join(pers)
    for earlier, token in pairwise(tokens):
        if token.part in ("per_year", "per_period") and earlier.part == "denominator":
            per += f"/{token.text}"
    return Money(
        currency,
        own[0] if own else "nominal" if "nominal" in parts else "",
        per,
        math.prod({scale_in(token) for token in tokens if token.part in ("scale", "cents")}),
        stated,
        _strays(tokens, bool(own)),
        others[0] if others else "",
        bool(own) and "nominal" in parts,
        next((code for code in rivals if code != currency), ""),
        bool(signs) and not named,
    )


def _alike(units: list[str]) -> bool:
    kinds = {unit.kind if (unit := unit_of(text)) else "count" for text in units}
    return len(kinds - {"count"}) <= 1
