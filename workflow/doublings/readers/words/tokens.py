"""Splits a header into tokens and tells what each is, so that none is passed over."""

import re
import unicodedata
from dataclasses import dataclass, replace

from doublings.readers.words.currencies import currency_in, is_currency
from doublings.readers.words.units import parse_scale, parse_unit
from doublings.readers.words.vocabulary import LONGEST_PHRASE, NOUNS, part_of_speech

_TOKEN = re.compile(
    r"10(?:\^|\*\*)\d+|\b1[eE]\+?\d+|['’]?(?:\d{1,3}(?:[, ]000)+(?!\d)|000)s?(?!\d)"
    r"|\d{4} ?[–-] ?\d{4}|\d+(?:\.\d+)? ?%|\d+(?:\.\d+)?"
    r"|[^\W\d_]+|[$€£¥₹¢%/=×]|[()\[\]{},;:|\n]|\s[-–—]\s"
)
_BREAKS = re.compile(r"[()\[\]{},;:|\n]|\s[-–—]\s")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_DOLLAR_PREFIXES = {"us", "r", "a", "au", "c", "ca", "can", "nz", "hk", "s", "nt", "mx"}
_DOLLAR_PREFIXES |= {"australian", "canadian", "singapore"}
_SIGN_SCALES = {"T": 1e3, "G": 1e9}
"""Letters that are a scale only when joined to a currency, as in the German TEUR, and G€."""
_IBERIAN = re.compile(
    r"(?i)R\$|\b(cost[eo]s?|precios?|custos?|preços?|inversión|investimento|producción|produção"
    r"|capacidade?|potencia|potência|ventas|vendas|unidades|acumulad[ao]s?|mil(es)? de)\b"
)
_YEAR_WORDS = {"year", "yr", "y", "a", "annum", "jahr", "an", "año"}
_SHORTER_PERIODS = {"day", "d", "month", "quarter", "week", "hour", "h"}


@dataclass(frozen=True)
class Token:
    """A word, phrase, number or sign of a header, with its position and the part that it plays."""

    text: str
    start: int
    end: int
    clause: int
    """The number of its clause. Brackets, commas and the like start a new clause."""
    bracketed: bool
    part: str = ""
    """Its part of speech: one in the vocabulary, or `currency`, `scale`, `unit`, `denominator`,
    `per_year`, `per_period`, `date` or `number`. It is empty for an unknown word."""

    @property
    def word(self) -> str:
        """The text in lower case."""
        return self.text.lower()


def _split_compound(word: str) -> list[str]:
    """Split words that are written as one, such as `CumulativeMW`, `kEUR`, `USDm` and `USc`."""
    if is_currency(word):
        return [word]
    for cut in range(1, min(len(word), 7)):
        first, rest = word[:cut], word[cut:]
        money = rest == "US" or (len(rest) in (3, 4) and is_currency(rest))
        if money and (first in _SIGN_SCALES or parse_scale(first)):
            return [first, rest]
        money = first == "US" or (len(first) == 3 and is_currency(first))
        if money and (rest in ("c", "ct") or parse_scale(rest)):
            return [first, rest]
    return re.split(r"(?<=[a-z]{2})(?=[A-Z])", word)


def _split(text: str) -> list[Token]:
    """Split a text into words, numbers and signs, whose parts are not yet known."""
    tokens, clause, depth = [], 0, 0
    for found in _TOKEN.finditer(text):
        if _BREAKS.fullmatch(found[0]):
            depth = max(depth + (found[0] in "([{") - (found[0] in ")]}"), 0)
            clause += 1
            continue
        start = found.start()
        for piece in _split_compound(found[0]) if found[0].isalpha() else [found[0]]:
            tokens.append(Token(piece, start, start + len(piece), clause, depth > 0))
            start += len(piece)
    return tokens


class _Scanner:
    """Reads a header from the left, taking the longest phrase, unit or currency that it knows.

    `raw` has the single words, and `done` the tokens that were read so far. Lengths count raw
    words, and are 0 where nothing matches.
    """

    def __init__(self, text: str) -> None:
        self.text, self.raw = text, _split(text)
        self.done: list[Token] = []

    def join(self, first: int, count: int, part: str) -> Token:
        """Join `count` raw words into one token, with any bracket that they leave open."""
        start, end = self.raw[first].start, self.raw[first + count - 1].end
        if self.text[start:end].count("(") > self.text[start:end].count(")"):
            end += self.text[end : end + 1] == ")"
        elif self.text[start:end].count("(") < self.text[start:end].count(")"):
            start -= self.text[start - 1 : start] == "("
        return replace(self.raw[first], text=self.text[start:end], end=end, part=part)

    def word(self, at: int, beside: int) -> str:
        """Give the word at `at` if it is in the same clause as that at `beside`, and else ""."""
        near = 0 <= at < len(self.raw) and self.raw[at].clause == self.raw[beside].clause
        return self.raw[at].word if near else ""

    def phrase(self, at: int) -> tuple[int, str]:
        """Give the length and the part of the vocabulary's longest phrase that starts here."""
        for count in range(LONGEST_PHRASE, 0, -1):
            words = tuple(self.word(at + step, at) for step in range(count))
            if all(words) and (part := part_of_speech(words)):
                return count, part
        return 0, ""

    def unit_length(self, at: int, suffixes: bool = False) -> int:
        for count in range(min(7, len(self.raw) - at), 0, -1):
            text = self.join(at, count, "").text
            unit = parse_unit(text) if "/" not in text and ", " not in text else None
            if unit and (suffixes or not unit.free_suffix):
                return count
        return 0

    def currency_length(self, at: int) -> int:
        word, following = self.raw[at].word, self.word(at + 1, at)
        if word in _DOLLAR_PREFIXES and following in ("$", "dollar", "dollars"):
            glued = self.raw[at].end == self.raw[at + 1].start
            return 2 if glued or len(word) > 1 else 0
        if word == "us" and following in ("c", "ct", "cent", "cents", "¢"):
            return 1
        if word in ("pound", "pounds") and following in ("/", "per", "sterling"):
            return 1
        return int(is_currency(self.raw[at].text))

    def denominator_length(self, at: int) -> int:
        """Count the words after a slash or `per` that name what something is per."""
        # In a name such as cost_per_kw_real, a word after the unit is not its basis.
        count = self.unit_length(at, suffixes=not self.text.islower() or "/" in self.text)
        if not count or parse_unit(self.join(at, count, "").text) == parse_unit("thousands"):
            count += 1 if self.word(at + count, at) or not count else 0
            while self.word(at + count, at).isalpha() and not self._is_known(at + count):
                count += 1
        return self._length_with_suffix(at, count)

    def _length_with_suffix(self, at: int, count: int) -> int:
        """Extend a unit over what follows it without a space, as in kW-yr or t_CO2/h."""
        while at + count < len(self.raw):
            between = self.text[self.raw[at + count - 1].end : self.raw[at + count].start]
            if between not in ("", "-", "^", ")") or self.raw[at + count].word in ("$", "%"):
                break
            count += 1
        return count

    def _is_known(self, at: int) -> bool:
        return bool(self.phrase(at)[0] or self.currency_length(at))

    def read_per(self, at: int) -> tuple[int, Token]:
        """Read a slash or `per` with what follows it. Give the length and the token."""
        token, following = self.raw[at], at + 1
        if following == len(self.raw):
            return 1, replace(token, part="filler")
        word = self.raw[following].word
        if word in _YEAR_WORDS | _SHORTER_PERIODS:
            return 2, self.join(following, 1, "per_year" if word in _YEAR_WORDS else "per_period")
        measured = any(
            done.part in ("currency", "cents", "unit", "denominator") for done in self.done
        )
        if token.text == "/" and not measured:
            # "Price / USD" and "Capacity / MW" give a unit, and "Sales/shipments" two names.
            priced = any(done.part in ("cost", "outlay") for done in self.done)
            money = self.currency_length(following) or any(
                t.text == "/" for t in self.raw[following:]
            )
            if money or not priced or self.phrase(following)[0]:
                return 1, replace(token, part="filler")
        if self.word(following, at) in ("w", "o") and self.word(at - 1, at) == "w":
            return 2, self.join(at, 2, "preposition")
        count = self.denominator_length(following)
        return count + 1, self.join(following, count, "denominator")

    def read_token(self, at: int) -> tuple[int, Token]:
        """Read the token that starts here. Give its length and the token."""
        token = self.raw[at]
        count, part = self.phrase(at)
        if token.text == "/" or part == "per":
            return self.read_per(at)
        if money := self.currency_length(at):
            return money, self.join(at, money, "currency")
        if re.fullmatch(r"1[89]\d\d|20\d\d", token.text):
            return 1, replace(token, part="date")
        following = self.word(at + 1, at)
        twofold = following.isalpha() and parse_scale(f"{token.word} {following}")
        if twofold and (self._beside_money(at) or self._beside_money(at + 1)):
            return 2, self.join(at, 2, "scale")
        units = self.unit_length(at)
        beside_money = self._beside_money(at)
        if beside_money and (token.text in ("p", "mills")):
            return 1, replace(token, part="cents")
        if part != "filler" and self._is_scale(at, units):
            dotted = len(token.text) > 2 and self.text[token.end : token.end + 1] == "."
            return 1, replace(token, part="scale", text=token.text + ("." if dotted else ""))
        if parse_unit(token.text) and parse_scale(token.text) and units == 1:
            units = 0
        if units > count or (units == count > 0 and part == "filler"):
            if token.bracketed and self.text[self.raw[at + units - 1].end :].startswith("-"):
                units = self._length_with_suffix(at, units)
            return units, self.join(at, units, "unit")
        if part == "cents" and token.word == "c" and not beside_money:
            part = ""
        if part:
            return count, self.join(at, count, part)
        return 1, replace(token, part="" if token.text.isalpha() else "number")

    def _is_scale(self, at: int, units: int) -> bool:
        """Tell a scale from the mill of "steel mill price", the B of "case B" and the m of "m2"."""
        token, following = self.raw[at], self.word(at + 1, at)
        touches = bool(following) and self.raw[at + 1].start == token.end
        priced = bool(following) and self.currency_length(at + 1) > 0
        scale = parse_scale(token.text) or (priced and touches and _SIGN_SCALES.get(token.text))
        if not scale or (units > 1 and (touches or not self._beside_money(at))):
            return False
        last = self.done[-1] if self.done and self.done[-1].clause == token.clause else None
        if token.text[-1].isdigit() and (scale < 1000 or (last and last.text == "=")):
            return False
        if (priced and touches) or re.match("hundred|thousand|[mb]illi|trilli", token.word):
            return True
        if last and not last.part:
            return priced and len(token.text) > 1
        after_noun = token.bracketed or any(done.part in NOUNS for done in self.done)
        return self._beside_money(at) or (after_noun and len(token.text) > 1)

    def _beside_money(self, at: int) -> bool:
        recent = [token.part for token in self.done[-2:]]
        before = recent[-1:] == ["currency"] or recent == ["currency", "date"]
        following = self.word(at + 1, at)
        after = bool(following) and (following == "/" or self.currency_length(at + 1) > 0)
        return after or (before and self.done[-1].clause == self.raw[at].clause)


def tokenize_header(header: str) -> list[Token]:
    """Split a header into tokens, each with its part. Only the first 300 characters count."""
    text = re.sub(r"[ ·](\w{1,4})(?:\^?[-−]1(?!\d)|⁻¹)", r"/\1", header)
    text = re.sub(r"(?i)\bp\. ?a\b\.?", "per annum", text)
    text = re.sub(r"10([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda f: f"10^{f[1].translate(_SUPERSCRIPTS)}", text)
    # Other raised digits are footnotes, but for square and cubic metres.
    text = re.sub(r"(?<!m)[¹²³⁴]|\u200b|[*†‡]+(?!\*?\d)|\[\w\](?<![\[][tWMkK$€£%]\])", "", text)
    text = re.sub(r"\bU\.S\.", "US", unicodedata.normalize("NFKC", text))
    text = re.sub(r"\r?\n(?=[a-z])", " ", text)[:300]
    if _IBERIAN.search(text):
        # There "mil" is a thousand, and not short for a million.
        text = re.sub(r"(?i)\bmil(?:es de)? (?:millones|milhões)\b", "billion", text)
        text = re.sub(r"(?i)\b(?:mil|miles|milhares)\b(?: de\b)?", "thousand", text)
    scanner, at = _Scanner(text), 0
    while at < len(scanner.raw):
        count, token = scanner.read_token(at)
        scanner.done.append(token)
        at += count
    return scanner.done


def token_scale(token: Token) -> float:
    """Give the multiple that a `scale` or `cents` token stands for, such as 1000 or 0.01."""
    if token.part == "cents":
        return 0.001 if token.word == "mills" else 0.01
    return _SIGN_SCALES.get(token.text) or parse_scale(token.text) or 1.0


def token_currency(token: Token) -> str:
    """Give the ISO code of a `currency` token, or "" if it leaves the country open."""
    if token.word in ("us", "pound", "pounds"):
        return "USD" if token.word == "us" else "GBP"
    return currency_in(f" {token.text}") or currency_in(f" {token.text.upper()}")
