"""Units as this field spells them, and how many of one make another."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

_SCALES = {
    word: scale
    for scale, words in {
        1e2: "hundred",
        1e3: "thousand thous ths thsd tsd tausend millier milhares migliaia tusen tys k 000 000s",
        1e5: "lakh lac",
        1e6: "million millon millionen millones milion mill mil mio mln mn mm m",
        1e7: "crore cr",
        1e9: "billion milliard milliarden bil bill bio bln bn mrd mld b",
        1e12: "trillion tn trn",
    }.items()
    for word in words.split()
}
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "p": 1e15, "e": 1e18}
_PREFIXES |= {"kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12, "peta": 1e15, "exa": 1e18}
_PREFIX = "(?P<prefix>kilo|mega|giga|tera|peta|exa|[kmgtpe]|)"
_LONG_PREFIX = "(?P<prefix>kilo|mega|giga|tera|)"
_THINGS = "unit|piece|pc|item|count|vehicle|car|system|device|module|turbine|pack|cell|plant"

# Spelling, kind, pint's name, and a multiple of that. Case is ignored, and so "mw" is a megawatt.
_UNITS = (
    (rf"{_PREFIX}(?:w|watts?)[ -]?(?:h|hrs?|hours?)", "energy", "watt_hour", 1),
    (r"(?P<prefix>kilo|mega|giga|tera|[kmgt]|)(?:w|watts?)", "power", "watt", 1),
    (rf"{_PREFIX}(?:j|joules?)", "energy", "joule", 1),
    (r"(?P<prefix>[kmg]|)toe", "energy", "tonne_of_oil_equivalent", 1),
    (r"mmbtu", "energy", "Btu", 1e6),
    (r"btu", "energy", "Btu", 1),
    (r"therms?", "energy", "therm", 1),
    (r"(?-i:Mt)|mmt", "mass", "tonne", 1e6),
    (r"mt|metric[ _]ton(?:ne)?s?", "mass", "tonne", 1),
    (r"(?P<prefix>[kg]|)t", "mass", "tonne", 1),
    (r"(?P<prefix>kilo|mega|giga|[kmg]|)tonnes?", "mass", "tonne", 1),
    (r"(?P<prefix>kilo|mega|giga|[kmg])tons?", "mass", "tonne", 1),
    (r"(?:short|net|us)[ _]tons?", "mass", "short_ton", 1),
    (r"(?:long|gross)[ _]tons?", "mass", "long_ton", 1),
    # Short in America, long in Britain and metric elsewhere: it converts only to itself.
    (r"tons?", "mass", "", 1),
    (r"kgs?|kilos?|kilogram(?:me)?s?", "mass", "kilogram", 1),
    (r"(?-i:g)|gram(?:me)?s?", "mass", "gram", 1),
    (r"lbs?|pounds?", "mass", "pound", 1),
    (r"bbls?|barrels?", "volume", "oil_barrel", 1),
    # In oil and gas M is the Roman thousand.
    (r"[km]bbls?", "volume", "oil_barrel", 1e3),
    (r"mmbbls?", "volume", "oil_barrel", 1e6),
    (r"mcf", "volume", "cubic_foot", 1e3),
    (r"mmcf", "volume", "cubic_foot", 1e6),
    (r"gal|gallons?", "volume", "gallon", 1),
    (r"l|lit(?:re|er)s?", "volume", "liter", 1),
    (r"m\^?3|cubic[ _]met(?:re|er)s?", "volume", "stere", 1),
    (r"bcm", "volume", "stere", 1e9),
    (r"m\^?2|sq\.? ?m|square[ _]met(?:re|er)s?", "area", "centiare", 1),
    (r"km|kilomet(?:re|er)s?", "length", "meter", 1e3),
    (r"met(?:re|er)s?", "length", "meter", 1),
    (r"miles?", "length", "mile", 1),
    (rf"{_LONG_PREFIX}bytes?", "data", "byte", 1),
    (r"(?P<prefix>kilo|mega|giga|tera|[kmgt]|)bits?", "data", "bit", 1),
    (r"(?-i:(?P<prefix>[kMGT])B)", "data", "byte", 1),
    (rf"(?:{_THINGS})s?", "count", "count", 1),
)
_BASES = {
    word: basis
    for basis, words in {
        "dc": "dc p peak",
        "ac": "ac",
        "electric": "e el elec electric electrical",
        "thermal": "th t therm thermal heat",
    }.items()
    for word in words.split()
}
_SUBSTANCE = r"(?:co2(?:[ -]?eq?)?|h2|ch4|nh3|meoh|lhv|hhv|(?<=(?-i:[t ]))(?-i:C))"
_BASIS = (
    rf"(?:[ _,-]?\(?(?P<basis>{'|'.join(_BASES)}|{_SUBSTANCE})\)?|_(?P<suffix>[^\W_][\w,]*))?"
    r"(?P<rest>(?:/|[ -](?=(?:yr|year|a|km)$)).+)?"
)


@dataclass(frozen=True)
class Unit:
    """A unit of measure, which is `size` times the unit that pint calls `name`."""

    name: str
    kind: str
    """What it measures: `power`, `energy`, `mass`, `count` and so on."""
    size: float = 1.0
    basis: str = ""
    """What it is a measure of: `ac`, `dc`, `electric`, `thermal`, or a substance."""
    rest: str = ""
    """What follows a slash, as the `km` of `MW/km`. It is compared and not converted."""
    free_suffix: bool = False
    """Whether the basis is some word after an underscore, which in a header may be no basis."""


def parse_scale(word: str) -> float | None:
    """Give the number that `million`, `bn`, `'000`, `1,000` or `10^6` stands for, or None."""
    word = word.lower().strip(".'’ ")
    if power := re.fullmatch(r"(?:10\^|10\*\*|1e\+?0?)(\d\d?)", word):
        return float(10 ** int(power[1]))
    if re.fullmatch(r"10{1,12}s?|10{0,2}(?:[,. ]000){1,4}s?", word):
        return float(re.sub(r"\D", "", word))
    if (tens := re.fullmatch(r"(100?|ten|hundred) ?([a-z]+)", word)) and tens[2] in _SCALES:
        return _SCALES[tens[2]] * (10 if tens[1] in ("10", "ten") else 100)
    return _SCALES.get(word) or (_SCALES.get(word.removesuffix("s")) if len(word) > 3 else None)


@cache
def _patterns() -> list[re.Pattern[str]]:
    return [re.compile(f"(?:{spelling}){_BASIS}", re.IGNORECASE) for spelling, *_ in _UNITS]


def _parse_unscaled(text: str) -> Unit | None:
    for pattern, (_, kind, name, size) in zip(_patterns(), _UNITS, strict=True):
        if not (found := pattern.fullmatch(text)):
            continue
        basis = (found["basis"] or found["suffix"] or "").lower()
        if basis in _BASES and kind not in ("power", "energy"):
            continue
        size *= _PREFIXES[(found.groupdict().get("prefix") or "").lower()]
        rest = re.sub(r"\b(?:year|a)\b", "yr", (found["rest"] or "").lower().strip("/- "))
        return Unit(name, kind, size, _BASES.get(basis, basis), rest, bool(found["suffix"]))
    return None


@cache
def parse_unit(text: str) -> Unit | None:
    """Parse a whole text as a unit, which may follow a scale such as `thousand`, or give None."""
    text = text.strip().replace("²", "2").replace("³", "3").replace("₂", "2")
    if unit := _parse_unscaled(text):
        return unit
    # Alone, "m" is a metre as well as a million.
    if len(text) > 1 and text.lower() != "mm" and (scale := parse_scale(text)):
        return Unit("count", "count", scale)
    first, *others = re.split(r"[ _]+(?:of )?", text, maxsplit=1)
    scale = 10.0 if first.lower() == "ten" else parse_scale(first)
    if scale and others and len(text) < 80 and (unit := parse_unit(others[0])):
        return replace(unit, size=unit.size * scale)
    return None


def _bases_agree(basis: str, other: str) -> bool:
    """Tell whether two bases convert. Plain watts may be AC or DC, but not heat or a fuel."""
    both = {basis, other}
    return len(both) == 1 or (both <= {"", "electric", "ac", "dc"} and both != {"ac", "dc"})


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("centiare = meter ** 2")
    return registry


def _any_unit(text: str) -> Unit | None:
    """Parse a unit, or leave an unknown name for pint to look up.

    Only a scale and a name reach pint, which would also evaluate arithmetic.
    """
    if unit := parse_unit(text):
        return unit
    found = re.fullmatch(r"(?:(\S+) )?([A-Za-z_]{1,30})(\d?)", text.strip())
    if found and (scale := parse_scale(found[1]) if found[1] else 1.0):
        return Unit(f"{found[2]} ** {found[3]}" if found[3] else found[2], "", scale)
    return None


@cache
def conversion_factor(unit: str, other: str) -> float:
    """Give how many of `other` make one `unit`; NaN if they are unknown or of different kinds."""
    if unit == other:
        return 1.0
    one, two = _any_unit(unit), _any_unit(other)
    if not (one and two) or one.rest != two.rest or not _bases_agree(one.basis, two.basis):
        return math.nan
    ratio = one.size / two.size
    if one.name != two.name:
        # To pint, bits and counts are both mere numbers.
        if not (one.name and two.name) or (one.kind and two.kind and one.kind != two.kind):
            return math.nan
        from pint.errors import PintError

        try:
            ratio *= _registry().Quantity(1, one.name).to(two.name).magnitude
        except (PintError, ValueError):
            return math.nan
    return float(f"{ratio:.15g}")
