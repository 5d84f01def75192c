"""What a header says as a whole: its quantity, money and unit, and what is left in doubt.

The noun that ends the first phrase names the quantity: a "production cost" is a cost, and a
"capacity factor" a factor. Unknown words before that noun name a subject, and are harmless. Unknown
words after it, or inside the money, could change the meaning and are kept as doubts.
"""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import dropwhile

from doublings.readers.words.header_money import HeaderMoney, parse_money
from doublings.readers.words.tokens import Token, tokenize_header
from doublings.readers.words.units import parse_scale, parse_unit
from doublings.readers.words.vocabulary import (
    AMOUNT_NOUNS,
    COST_NOUNS,
    NOUNS,
    PLACES,
    SINGLE_THINGS,
    TECHNOLOGY_FAMILIES,
)

NUMBER_ROLES = (
    "cost",
    "total_cost",
    "cost_error",
    "production",
    "cumulative_production",
    "deflator",
)
"""The roles of the columns that hold figures. No header is guessed to be a `deflator`."""
LABEL_ROLES = ("currency", "price_year", "cost_per", "production_unit")
"""The roles of the columns that give the money or the unit of each row's figures."""
NAME_ROLES = ("technology", "entity")
"""The roles of the columns that say which series a row belongs to."""
ROLES = (*NAME_ROLES, "year", "period", *NUMBER_ROLES, *LABEL_ROLES, "unit", "parameter", "value")
"""All that a column of a file of series can be used for."""

_LABEL_HEADERS = {
    "price_year": r"(price|currency|base|dollar|money|cost|usd|eur) ?(year|basis)|price base year",
    "cost_per": r"(cost|price) (per|units?)",
    "production_unit": r"(production|capacity) units?|(cumulative|quantity) unit",
    "unit": r"unit( of measure(ment)?)?|uom|einheit",
    "currency": r"currency( code)?|ccy|währung",
    "technology": r"(technology|technologies|technologie|tech|product|series|name|commodity)"
    r"( name)?",
    "entity": r"(entity|country|region|geo|geography)( name)?",
    "parameter": r"(core metric )?parameter( name)?|(variable|indicator|metric|measure)( name)?"
    r"|item|attribute",
    "value": r"(obs )?values?|wert",
    "year": r"core metric variable",
}
_YEAR_QUALIFIERS = {"installation", "commissioning", "model", "production", "delivery", "operation"}

OF_AN_EARLIER_YEAR = "it is an earlier year's figure"
"""The `misfit` of an amount that is dated before its row's year."""
MAY_LACK_ITS_YEAR = "it may not include its own year"
"""The `doubt` of a cumulative amount that is dated before its row's year ends."""


@dataclass(frozen=True)
class Header:
    """What a header says of its column: the role, the money, the unit and any doubt."""

    text: str
    role: str | None = None
    """What the column holds, as one of `ROLES`."""
    misfit: str = ""
    """Why the column holds neither a unit cost nor production, as a clause."""
    rank: int = 0
    """The order of choice among columns of one role, lowest first. A `doubt` makes it 2."""
    doubt: str = ""
    """Why the role may be wrong, as a clause."""
    guessed: bool = False
    """Whether yearly or cumulative is only the usual sense of the noun."""
    open: bool = False
    """Whether the words allow both yearly and cumulative, or both a unit cost and a total."""
    total: bool = False
    """Whether a word calls a cost a total or a year's."""
    per_year: bool = False
    """Whether a word calls production a year's, or a yearly rate."""
    over: str = ""
    """What an amount in a quarter's row covers, if not the quarter: `running` from the start of
    the year, `trailing` the last twelve months, or `paced` for a rate."""
    money: HeaderMoney = field(default_factory=HeaderMoney)
    unit: str = ""
    """The unit of production, with its scale."""
    subject: tuple[str, ...] = ()
    """The unknown words, in lower case."""
    places: tuple[str, ...] = ()
    """The known words that name a part of the world, in lower case."""
    named: bool = False
    """Whether a noun names the quantity, and not only a unit."""


def plain_words(header: str) -> str:
    """Reduce a header to its words, in lower case and with single spaces between them."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def is_remark(text: str) -> bool:
    """Tell whether a header or a line is one of sources, notes or codes."""
    remarks = r"(sources?|notes?|comments?|remarks?|references?|quelle)\b"
    return text.startswith("*") or bool(
        re.match(rf"{remarks}|(\w+ )?({remarks}|description|code|id)$", plain_words(text))
    )


def _production_unit(tokens: list[Token], head: Token | None) -> str:
    """Find the unit of production: the last one stated, with a scale from anywhere."""
    units = [t for t in tokens if t.part == "unit" and not _is_subject(t, head)]
    scales = [token for token in tokens if token.part == "scale"]
    physical = [token for token in units if _unit_kind(token) != "count"]
    if not units:
        clause = [t for t in tokens if t.bracketed and t.clause == tokens[-1].clause]
        unknown = clause and all(token.part in ("", "scale", "number") for token in clause)
        return " ".join(t.text for t in (clause if unknown else scales[:1]) if t.part != "number")
    unit = (physical or units)[-1]
    if not (physical or scales or unit.bracketed or " " in unit.text):
        return ""
    text = "".join([unit.text, *(f"/{t.text}" for t in tokens if t.part == "per_period")])
    scaled = parse_scale(re.split(r"[ _]", text)[0]) and " " in text.replace("_", " ")
    return f"{scales[0].text} {text}" if scales and not scaled else text


def _unit_kind(token: Token) -> str:
    unit = parse_unit(token.text)
    return unit.kind if unit else ""


def _is_subject(token: Token, head: Token | None) -> bool:
    """Tell a subject, as in "module shipments", from a unit, as in "modules shipped"."""
    before = head is not None and token.start < head.start and not token.bracketed
    return before and _unit_kind(token) == "count" and not token.word.endswith("s")


def _head_phrase(tokens: list[Token]) -> list[Token]:
    """Take the first clause with a noun, as far as a preposition after that noun."""
    first = next((token for token in tokens if token.part in NOUNS), None)
    phrase = []
    for token in tokens:
        if first and token.clause == first.clause:
            ends = token.part in ("preposition", "denominator") or token.word == "in"
            if ends and token.start > first.start:
                break
            phrase.append(token)
    return phrase


def _head_noun(phrase: list[Token], tokens: list[Token]) -> Token | None:
    """Find the noun that names the quantity, which is usually the last of the phrase."""
    nouns = [token for token in phrase if token.part in NOUNS]
    measured = any(token.part in ("unit", "per_year", "currency") for token in tokens)
    while len(nouns) > 1:
        last, earlier = nouns[-1].part, {token.part for token in nouns[:-1]}
        # "Cost installed" is a cost, "units sold" no less than "sales", and "build rate (GW)" too.
        trails = last in AMOUNT_NOUNS and nouns[-1].word.endswith(("ed", "sold", "built", "made"))
        if not (trails or (last == "rate" and measured) or (last == "year" and "cost" in earlier)):
            break
        nouns.pop()
    return nouns[-1] if nouns else None


def _misfit_word(tokens: list[Token], phrase: list[Token], head: Token | None) -> str:
    """Find a word such as "share" or "factor" that rules out a cost and production, or ""."""
    for token in tokens:
        clause = [other for other in tokens if other.clause == token.clause]
        aside = any(t.part in ("", "preposition") and t.start < token.start for t in clause)
        if token.part == "derived" and (token in phrase or not aside):
            return token.text
    summed = any(token.part == "cumulative" for token in tokens)
    others = ("other", "rate") if summed else ("other", "rate", "use")
    return head.text if head and head.part in others else ""


def _trailing_words(phrase: list[Token], head: Token | None) -> str:
    """Join the unknown words after the noun, the last of which may be the real noun."""
    return " ".join(
        token.text
        for token in phrase
        if head
        and token.start > head.start
        and not token.part
        and token.word not in TECHNOLOGY_FAMILIES
        if len(token.text) > 2
    )


def _with_doubt(header: Header, doubt: str) -> Header:
    return replace(header, rank=max(header.rank, 2), doubt=header.doubt or doubt)


def _as_cost(header: Header, tokens: list[Token], head: Token | None) -> Header:
    """Give a header of money its role: the cost of a unit, or a sum that is no such cost."""
    parts, money = {token.part for token in tokens}, header.money
    if "cumulative" in parts:
        return replace(header, misfit="it is cumulative money")
    if money.per.lower() in ("capita", "person", "head"):
        return replace(header, misfit="it is money per person")
    per_unit = bool(parse_unit(money.per) or (money.per and "denominator" in parts))
    per_unit |= "average" in parts or any(t.word.startswith("unit") for t in tokens)
    noun = head.part if head else ""
    if noun not in COST_NOUNS and (
        not per_unit or (noun in AMOUNT_NOUNS and "denominator" not in parts)
    ):
        return replace(header, role="total_cost", misfit="it is a sum of money")
    if not per_unit and ("per_year" in parts or (noun == "outlay" and money.scale >= 1e9)):
        return replace(header, role="total_cost", misfit="it is a sum of money")
    large = money.scale >= 1e6
    # A "total installed cost" is that of all the parts of one unit.
    total = bool(parts & {"total", "annual"}) and "installed" not in parts
    priced = head is not None and head.word.startswith(("pr", "lco", "asp"))
    if not per_unit and header.text != "cost" and ("total" in parts or not priced):
        header = replace(header, open=True, total=total)
    if (header.open and (large or total)) or parts & {"running_cost", "per_year"}:
        header = replace(header, rank=max(header.rank, 1))
    return replace(header, role="cost")


def _after_annual(tokens: list[Token], head: Token | None) -> list[Token] | None:
    """List the words that an "annual" behind the noun describes; None without such an "annual"."""
    annual = next((t for t in tokens if t.part == "annual" and t.word != "per annum"), None)
    if not (head and annual and annual.start > head.start):
        return None
    later = (token for token in tokens if token.start > annual.start)
    return [t for t in later if t.clause == annual.clause and t.part in ("", "filler")]


def _as_amount(header: Header, tokens: list[Token], head: Token | None) -> Header:
    """Give a header of an amount its role: yearly or cumulative production, or neither."""
    parts, noun = {token.part for token in tokens}, head.part if head else ""
    if "denominator" in parts:
        return replace(header, misfit=f"it is an amount per {header.money.per}")
    if over := parts & {"running", "trailing"}:
        return replace(header, role="production", over=min(over))
    if parts & {"paced", "per_year", "per_period"} or any(t.part == "rate" for t in tokens):
        header = replace(header, over="paced")
    if any(token.word.startswith("sample") for token in tokens):
        return replace(header, misfit="it is the size of a sample")
    if noun == "use":
        header = _with_doubt(header, "it may not be what was built")
    stock = noun in ("stock", "fleet")
    if not stock and any(token.part == "fleet" and token.bracketed for token in tokens):
        return replace(header, role="cumulative_production")
    if stock and "average" in parts and "cumulative" not in parts:
        return replace(header, misfit="it is a size")
    if "cumulative" in parts:
        header = replace(header, role="cumulative_production")
        if "before" in parts:
            return _with_doubt(header, MAY_LACK_ITS_YEAR)
        return header
    if "before" in parts:
        return replace(header, misfit=OF_AN_EARLIER_YEAR)
    kind = unit.kind if (unit := parse_unit(header.unit)) else ""
    yearly = parts & {"annual", "per_year", "paced"}
    added = parts & {"new", "addition"}
    if stock and parts & {"factory", "flow"}:
        header = _with_doubt(header, "it may be what factories can make")
    # A plant's capacity is itself in tonnes a year.
    if stock and "per_year" in parts and kind in ("mass", "volume") and not added:
        header = replace(header, role="cumulative_production", guessed=True, open=True)
    elif stock and not added and (after := _after_annual(tokens, head)) is not None:
        # Behind the noun, "annual" may say only how often a stock was counted.
        stands = not {"total", "operating", "operational"}.isdisjoint(t.word for t in tokens)
        role = "cumulative_production" if after or stands else "production"
        header = replace(header, role=role, guessed=True, open=True)
    elif yearly or added:
        header = replace(header, role="production", per_year=bool(yearly))
    elif stock or {"total", "installed"} <= {token.word for token in tokens}:
        header = replace(
            header, role="cumulative_production", guessed=True, rank=max(header.rank, 1)
        )
        outside_brackets = {token.word for token in tokens if not token.bracketed}
        small = unit is not None and kind in ("power", "energy") and unit.size <= 1e3
        if stock and (
            outside_brackets & SINGLE_THINGS or (small and not parts & {"installed", "total"})
        ):
            header = _with_doubt(header, "it may be the size of one")
    elif noun or any(token.part == "unit" and _unit_kind(token) == "count" for token in tokens):
        unknown = any(token.bracketed and not token.part for token in tokens)
        either = noun == "installed" or bool(parts & {"total", "other"}) or unknown
        header = replace(
            header, role="production", guessed=header.text != "production", open=either
        )
    return header


def _as_year(header: Header, tokens: list[Token], head: Token) -> Header:
    """Give a header of time its role and rank, unless it is a length of time."""
    others = [t for t in tokens if t.part not in ("year", "part_of_year", "filler", "preposition")]
    if head.word.endswith("s") and others and head.bracketed:
        return replace(header, misfit="it is a length of time")
    plain = all(t.word in _YEAR_QUALIFIERS or t.bracketed for t in others)
    role = "year" if head.part == "year" else "period"
    return replace(
        header, role=role, rank=0 if plain_words(header.text) == "year" else 1 if plain else 2
    )


def _label_role(text: str) -> str | None:
    """Find the role of a column that describes the others, such as `currency`."""
    plain = plain_words(re.sub(r"[(\[].*", "", text, flags=re.S))
    role = next((role for role, form in _LABEL_HEADERS.items() if re.fullmatch(form, plain)), None)
    # With a unit, "Value" and "Cost per" are the numbers themselves.
    measured = plain != plain_words(text) or "$" in text or "/" in text
    return None if measured and role in ("value", "cost_per", "production_unit") else role


@lru_cache(maxsize=2**14)
def parse_header(text: str) -> Header:
    """Parse a column's header, a row's label, a title or a unit into what it says."""
    if label := _label_role(text):
        return Header(text, label)
    tokens = tokenize_header(text)
    phrase = _head_phrase(tokens)
    head = _head_noun(phrase, tokens)
    parts, noun = {token.part for token in tokens}, head.part if head else ""
    subject = tuple(t.word for t in tokens if not t.part or _is_subject(t, head))
    header = Header(
        text, money=parse_money(tokens), unit=_production_unit(tokens, head), subject=subject
    )
    places = tuple(t.word for t in tokens if t.part == "filler" and t.word in PLACES)
    header = replace(header, places=places, named=bool(head) or "cumulative" in parts)
    if noun in ("year", "part_of_year") and head:
        if not (header.money.stated or header.unit or "cumulative" in parts):
            return _as_year(header, tokens, head)
        head = _head_noun([token for token in phrase if token is not head], tokens)
        noun = head.part if head else ""
    if noun == "error":
        fits = not parts & {*AMOUNT_NOUNS, "cumulative", "derived"} and not subject
        return (
            replace(header, role="cost_error") if fits else replace(header, misfit="it is an error")
        )
    if misfit := _misfit_word(tokens, phrase, head):
        return replace(header, misfit=f'it says "{misfit}"')
    if noun == "index":
        nouns = [token for token in phrase if token.part in (*COST_NOUNS, *AMOUNT_NOUNS)]
        head, header = nouns[-1] if nouns else None, _with_doubt(header, "it is an index")
        noun = head.part if head else "index"
    if trailing := _trailing_words(phrase, head):
        header = _with_doubt(header, f'"{trailing}" may change what it means')
    if "bound" in parts:
        header = _with_doubt(header, "it may be one end of a range")
    if "projected" in parts:
        header = _with_doubt(header, "it may hold projections")
    # A market's size may be money or an amount, and its unit decides.
    units = (t for t in tokens if t.part == "unit" and (t.bracketed or _unit_kind(t) != "count"))
    if noun == "sum" and not (header.money.stated or header.money.per) and any(units):
        return _as_amount(header, tokens, head)
    if noun in (*COST_NOUNS, "sum") or header.money.stated:
        return _as_cost(header, tokens, head)
    if noun in AMOUNT_NOUNS or parts & {"cumulative", "unit"}:
        header = _as_amount(header, tokens, head)
        after = dropwhile(lambda token: token.part != "cumulative", tokens)
        unknown = any(not token.part and token.word not in TECHNOLOGY_FAMILIES for token in after)
        unnamed = header.subject and not parts & {"cumulative", "annual", "new"}
        if header.role and not head and (unnamed or (unknown and "unit" not in parts)):
            return _with_doubt(header, "it does not say of what")
    return header


def role_of(header: str) -> str | None:
    """Give the role that a column with this header takes unless the user declares another."""
    found = parse_header(header)
    return None if found.misfit else found.role
