"""The money that a header states: currency, price year, scale, and what it is per."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from doublings.readers.words.tokens import Token, token_currency, token_scale
from doublings.readers.words.units import parse_unit
from doublings.readers.words.vocabulary import COST_NOUNS, NOUNS

_MONEY_PARTS = ("currency", "cents", "scale", "date", "real", "nominal")
_ORIGIN_WORDS = ("from", "original", "originally", "formerly", "was", "ex", "aus")
_FILLERS = {"of", "in", "at", "to", "fy", "cy", "by", "year", "mid", "dec", "december", "jan"}
_FILLERS |= {"january", "jun", "june", "jul", "july"}
_ANY_DOLLAR = ("$", "dollar", "dollars")
DOLLAR_CURRENCIES = (
    "USD",
    "AUD",
    "CAD",
    "NZD",
    "SGD",
    "HKD",
    "TWD",
    "MXN",
    "BRL",
    "CLP",
    "ARS",
    "COP",
)
"""The currencies that are written with a dollar sign."""


@dataclass(frozen=True)
class HeaderMoney:
    """The money that one header or unit states. What it does not state is empty."""

    currency: str = ""
    """The ISO code."""
    price_year: str = ""
    """A year, or `nominal`."""
    per: str = ""
    """The unit that the money is per, as it is written."""
    scale: float = 1.0
    """The multiple that turns a figure into whole currency: 0.01 for cents, 1000 for k€."""
    stated: bool = False
    """Whether any currency or part of one is named, if only by a sign such as ¥."""
    strays: tuple[str, ...] = ()
    """Unknown words inside the money, which may be a scale."""
    other_year: str = ""
    """A year that does not belong to the money, as that of a survey."""
    also_nominal: bool = False
    """Whether the header gives a price year, and also calls the money nominal."""
    other_currency: str = ""
    """A second currency in the header, which may be the right one."""
    any_dollar: bool = False
    """Whether the currency is only a dollar sign."""


def _neighbour(tokens: list[Token], at: int, step: int) -> Token | None:
    """Find the nearest token that is no filler, to the left (`step` -1) or the right (1)."""
    at += step
    while 0 <= at < len(tokens) and tokens[at].word in _FILLERS:
        at += step
    return tokens[at] if 0 <= at < len(tokens) else None


def _is_price_year(tokens: list[Token], at: int) -> bool:
    """Tell whether a year belongs to the money: it touches it, and no unknown word claims it."""
    date, before, after = tokens[at], _neighbour(tokens, at, -1), _neighbour(tokens, at, 1)
    near = [token for token in (before, after) if token and token.clause == date.clause]
    if after and after.text == "=":
        return False
    if any(token.part in (*_MONEY_PARTS, "cost") and token is after for token in near):
        # "Lazard 2021 LCOE" is a citation; "2021 prices" is not.
        return not (
            after and after.part == "cost" and before in near and before and not before.part
        )
    if any(token.part in _MONEY_PARTS for token in near):
        return True
    unclaimed = all(token.part in ("cost", "outlay", "denominator") for token in near)
    return unclaimed and (
        before is None or before.part in (*_MONEY_PARTS, *COST_NOUNS, "denominator")
    )


def _price_years(tokens: list[Token]) -> tuple[list[str], list[str]]:
    """List the years that belong to the money, and the other years."""
    years: list[str] = []
    others: list[str] = []
    for at, token in enumerate(tokens):
        if token.part == "date":
            (years if _is_price_year(tokens, at) else others).append(token.text)
        elif re.fullmatch(r"\d\d", token.text) and at + 1 < len(tokens):
            following = tokens[at + 1]
            fiscal = at > 0 and tokens[at - 1].word in ("fy", "cy", "by")
            if following.part == "currency" and (following.start == token.end or fiscal):
                years.append(("19" if token.text > "50" else "20") + token.text)
    return list(dict.fromkeys(years)), others


def _stray_words(tokens: list[Token], dated: bool) -> tuple[str, ...]:
    """List the unknown words inside the money. `dated` says that it has a price year."""
    found = []
    for at, token in enumerate(tokens):
        after_noun = token.bracketed or any(before.part in NOUNS for before in tokens[:at])
        short_year = dated and re.fullmatch(r"\d\d", token.text)
        counted = token.part == "unit" and (unit := parse_unit(token.text)) and unit.kind == "count"
        unknown = token.part in ("", "number") or (counted and unit and unit.size != 1)
        if unknown and after_noun and not short_year:
            beside = [t for t in tokens[max(at - 1, 0) : at + 2] if t.clause == token.clause]
            in_money = any(t.part in ("currency", "cents") for t in beside)
            in_money |= token.part == "number" and beside[-1].part == "scale"
            if in_money or (token.bracketed and beside[-1].part == "denominator"):
                found.append(token.text)
    return tuple(found)


def _without_origin(tokens: list[Token]) -> list[Token]:
    """Drop "converted from EUR of 2015" or "at 1.14 USD/EUR", if other money is named."""
    kept, origin_clause = [], None
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        rate = token.word == "at" and following is not None and following.part == "number"
        if token.word in _ORIGIN_WORDS or rate:
            origin_clause = token.clause
        elif token.word in ("to", "into", "now"):
            origin_clause = None
        if token.clause != origin_clause and token.word not in ("converted", "rebased", "now"):
            kept.append(token)
    priced = [[t for t in version if t.part in ("currency", "date")] for version in (kept, tokens)]
    named = any(token.part == "currency" for token in kept)
    return kept if named and priced[0] != priced[1] else tokens


def parse_money(tokens: list[Token]) -> HeaderMoney:
    """Read the currency, price year, scale and denominator from a header's tokens."""
    tokens = _without_origin(tokens)
    parts = {token.part for token in tokens}
    codes = [token_currency(token) for token in tokens if token.part == "currency"]
    codes += ["EUR" for token in tokens if token.word.startswith("eurocent")]
    codes += ["GBP" for token in tokens if token.part == "cents" and token.word in ("p", "pence")]
    # A bare dollar sign beside "CAD" is a Canadian dollar.
    signs = [token for token in tokens if token.part == "currency" and token.word in _ANY_DOLLAR]
    named = list(filter(None, codes))
    for _ in signs[: named.count("USD")]:
        named.remove("USD")
    currency = named[0] if named else max(codes, default="")
    rivals = [*named, *(["USD"] if signs and currency not in DOLLAR_CURRENCIES else [])]
    years, others = _price_years(tokens)
    stated = bool(parts & {"currency", "cents"})
    if len(years) > 1 or not (stated or parts & {"real", "cost"}):
        years, others = [], years + others
    pers = [token.text for token in tokens if token.part == "denominator"]
    for at, token in enumerate(tokens):
        # Names such as price_usd_kwh leave the "per" out.
        if token.part == "unit" and any(t.part in ("currency", "cents") for t in tokens[:at]):
            pers = pers or [token.text]
    # A header may give its unit twice, in words and as a symbol.
    per = pers[-1] if pers and (len(pers) == 1 or _same_kind(pers)) else "/".join(pers)
    for earlier, token in pairwise(tokens):
        if token.part in ("per_year", "per_period") and earlier.part == "denominator":
            per += f"/{token.text}"
    return HeaderMoney(
        currency,
        years[0] if years else "nominal" if "nominal" in parts else "",
        per,
        math.prod({token_scale(token) for token in tokens if token.part in ("scale", "cents")}),
        stated,
        _stray_words(tokens, bool(years)),
        others[0] if others else "",
        bool(years) and "nominal" in parts,
        next((code for code in rivals if code != currency), ""),
        bool(signs) and not named,
    )


def _same_kind(units: list[str]) -> bool:
    """Tell whether the units measure one kind of thing, counts aside."""
    kinds = {unit.kind if (unit := parse_unit(text)) else "count" for text in units}
    return len(kinds - {"count"}) <= 1
