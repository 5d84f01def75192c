"""Splits a header into tokens and tells what each is, so that none is passed over."""

import re
import unicodedata
from dataclasses import dataclass, replace

from doublings.readers.words.currencies import currency_in, is_currency
from doublings.readers.words.units import scale_of, unit_of
from doublings.readers.words.vocabulary import LONGEST_PHRASE, NOUNS, part_of_speech

_TOKEN = re.compile(
    r"10(?:\^|\*\*)\d+|\b1[eE]\+?\d+|['’]?(?:\d{1,3}(?:[, ]000)+(?!\d)|000)s?(?!\d)"
    r"|\d{4} ?[–-] ?\d{4}|\d+(?:\.\d+)? ?%|\d+(?:\.\d+)?"
    r"|[^\W\d_]+|[$€£¥₹¢%/=×]|[()\[\]{},;:|\n]|\s[-–—]\s"
)
_BREAKS = re.compile(r"[()\[\]{},;:|\n]|\s[-–—]\s")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_DOLLARS = {"us", "r", "a", "au", "c", "ca", "can", "nz", "hk", "s", "nt", "mx"}
_DOLLARS |= {"australian", "canadian", "singapore"}
_SIGN_SCALES = {"T": 1e3, "G": 1e9}
"""Only written on to a currency: the German TEUR, and G€."""
_IBERIAN = re.compile(
    r"(?i)R\$|\b(cost[eo]s?|precios?|custos?|preços?|inversión|investimento|producción|produção"
    r"|capacidade?|potencia|potência|ventas|vendas|unidades|acumulad[ao]s?|mil(es)? de)\b"
)
_TIMES = {"year", "yr", "y", "a", "annum", "jahr", "an", "año"}
_SHORTER_TIMES = {"day", "d", "month", "quarter", "week", "hour", "h"}


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    end: int
    clause: int
    """Brackets, commas and the like start a new one."""
    bracketed: bool
    part: str = ""
    """A part in the vocabulary, or `currency`, `scale`, `unit`, `denominator`, `per_year`,
    `per_period`, `date` or `number`. Empty for an unknown word."""

    @property
    def word(self) -> str:
        return self.text.lower()


def _pieces(word: str) -> list[str]:
    """`CumulativeMW` is two words, and so are `kEUR`, `USDm` and `USc`."""
    if is_currency(word):
        return [word]
    for cut in range(1, min(len(word), 7)):
        first, rest = word[:cut], word[cut:]
        money = rest == "US" or (len(rest) in (3, 4) and is_currency(rest))
        if money and (first in _SIGN_SCALES or scale_of(first)):
            return [first, rest]
        money = first == "US" or (len(first) == 3 and is_currency(first))
        if money and (rest in ("c", "ct") or scale_of(rest)):
            return [first, rest]
    return re.split(r"(?<=[a-z]{2})(?=[A-Z])", word)


def _split(text: str) -> list[Token]:
    tokens, clause, depth = [], 0, 0
    for found in _TOKEN.finditer(text):
        if _BREAKS.fullmatch(found[0]):
            depth = max(depth + (found[0] in "([{") - (found[0] in ")]}"), 0)
            clause += 1
            continue
        start = found.start()
        for piece in _pieces(found[0]) if found[0].isalpha() else [found[0]]:
            tokens.append(Token(piece, start, start + len(piece), clause, depth > 0))
            start += len(piece)
    return tokens


class _Scanner:
    """Takes the longest thing that it knows from the left, again and again."""

    def __init__(self, text: str) -> None:
        self.text, self.raw = text, _split(text)
        self.done: list[Token] = []

    def joined(self, first: int, count: int, part: str) -> Token:
        start, end = self.raw[first].start, self.raw[first + count - 1].end
        if self.text[start:end].count("(") > self.text[start:end].count(")"):
            end += self.text[end : end + 1] == ")"
        elif self.text[start:end].count("(") < self.text[start:end].count(")"):
            start -= self.text[start - 1 : start] == "("
        return replace(self.raw[first], text=self.text[start:end], end=end, part=part)

    def word(self, at: int, beside: int) -> str:
        """The word there, if it is in the same clause as another."""
        near = 0 <= at < len(self.raw) and self.raw[at].clause == self.raw[beside].clause
        return self.raw[at].word if near else ""

    def phrase(self, at: int) -> tuple[int, str]:
        for count in range(LONGEST_PHRASE, 0, -1):
            words = tuple(self.word(at + step, at) for step in range(count))
            if all(words) and (part := part_of_speech(words)):
                return count, part
        return 0, ""

    def unit(self, at: int, suffixes: bool = False) -> int:
        for count in range(min(7, len(self.raw) - at), 0, -1):
            text = self.joined(at, count, "").text
            unit = unit_of(text) if "/" not in text and ", " not in text else None
            if unit and (suffixes or not unit.free_suffix):
                return count
        return 0

    def currency(self, at: int) -> int:
        word, following = self.raw[at].word, self.word(at + 1, at)
        if word in _DOLLARS and following in ("$", "dollar", "dollars"):
            glued = self.raw[at].end == self.raw[at + 1].start
            return 2 if glued or len(word) > 1 else 0
        if word == "us" and following in ("c", "ct", "cent", "cents", "¢"):
            return 1
        if word in ("pound", "pounds") and following in ("/", "per", "sterling"):
            return 1
        return int(is_currency(self.raw[at].text))

    def denominator(self, at: int) -> int:
        """How many tokens after a slash or `per` name what something is per."""
        # In a name such as cost_per_kw_real, a word after the unit is not its basis.
        count = self.unit(at, suffixes=not self.text.islower() or "/" in self.text)
        if not count or unit_of(self.joined(at, count, "").text) == unit_of("thousands"):
            count += 1 if self.word(at + count, at) or not count else 0
            while self.word(at + count, at).isalpha() and not self._known(at + count):
                count += 1
        return self._written_on(at, count)

    def _written_on(self, at: int, count: int) -> int:
        """What follows a unit without a space belongs to it, as in kW-yr or t_CO2/h."""
        while at + count < len(self.raw):
            between = self.text[self.raw[at + count - 1].end : self.raw[at + count].start]
            if between not in ("", "-", "^", ")") or self.raw[at + count].word in ("$", "%"):
                break
            count += 1
        return count

    def _known(self, at: int) -> bool:
        return bool(self.phrase(at)[0] or self.currency(at))

    def per(self, at: int) -> tuple[int, Token]:
        """A slash or `per`, with what follows it."""
        token, following = self.raw[at], at + 1
        if following == len(self.raw):
            return 1, replace(token, part="filler")
        word = self.raw[following].word
        if word in _TIMES | _SHORTER_TIMES:
            return 2, self.joined(following, 1, "per_year" if word in _TIMES else "per_period")
        measured = any(
            done.part in ("currency", "cents", "unit", "denominator") for done in self.done
        )
        if token.text == "/" and not measured:
            # "Price / USD" and "Capacity / MW" give a unit, and "Sales/shipments" two names.
            priced = any(done.part in ("cost", "outlay") for done in self.done)
            money = self.currency(following) or any(t.text == "/" for t in self.raw[following:])
            if money or not priced or self.phrase(following)[0]:
                return 1, replace(token, part="filler")
        if self.word(following, at) in ("w", "o") and self.word(at - 1, at) == "w":
            return 2, self.joined(at, 2, "preposition")
        count = self.denominator(following)
        return count + 1, self.joined(following, count, "denominator")

    def next(self, at: int) -> tuple[int, Token]:
        token = self.raw[at]
        count, part = self.phrase(at)
        if token.text == "/" or part == "per":
            return self.per(at)
        if money := self.currency(at):
            return money, self.joined(at, money, "currency")
        if re.fullmatch(r"1[89]\d\d|20\d\d", token.text):
            return 1, replace(token, part="date")
        following = self.word(at + 1, at)
        twofold = following.isalpha() and scale_of(f"{token.word} {following}")
        if twofold and (self._beside_money(at) or self._beside_money(at + 1)):
            return 2, self.joined(at, 2, "scale")
        units = self.unit(at)
        beside_money = self._beside_money(at)
        if beside_money and (token.text in ("p", "mills")):
            return 1, replace(token, part="cents")
        if part != "filler" and self._is_scale(at, units):
            dotted = len(token.text) > 2 and self.text[token.end : token.end + 1] == "."
            return 1, replace(token, part="scale", text=token.text + ("." if dotted else ""))
        if unit_of(token.text) and scale_of(token.text) and units == 1:
            units = 0
        if units > count or (units == count > 0 and part == "filler"):
            if token.bracketed and self.text[self.raw[at + units - 1].end :].startswith("-"):
                units = self._written_on(at, units)
            return units, self.joined(at, units, "unit")
        if part == "cents" and token.word == "c" and not beside_money:
            part = ""
        if part:
            return count, self.joined(at, count, part)
        return 1, replace(token, part="" if token.text.isalpha() else "number")

    def _is_scale(self, at: int, units: int) -> bool:
        """Not the mill of "steel mill price", the B of "case B", or the m of "m2"."""
        token, following = self.raw[at], self.word(at + 1, at)
        touches = bool(following) and self.raw[at + 1].start == token.end
        priced = bool(following) and self.currency(at + 1) > 0
        scale = scale_of(token.text) or (priced and touches and _SIGN_SCALES.get(token.text))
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
        after = bool(following) and (following == "/" or self.currency(at + 1) > 0)
        return after or (before and self.done[-1].clause == self.raw[at].clause)


def tokens_of(header: str) -> list[Token]:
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
        count, token = scanner.next(at)
        scanner.done.append(token)
        at += count
    return scanner.done


def scale_in(token: Token) -> float:
    """Of a `scale` or `cents` token."""
    if token.part == "cents":
        return 0.001 if token.word == "mills" else 0.01
    return _SIGN_SCALES.get(token.text) or scale_of(token.text) or 1.0


def currency_of(token: Token) -> str:
    if token.word in ("us", "pound", "pounds"):
        return "USD" if token.word == "us" else "GBP"
    return currency_in(f" {token.text}") or currency_in(f" {token.text.upper()}")
