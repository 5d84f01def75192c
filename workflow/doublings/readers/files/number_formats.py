"""The number formats of an xlsx workbook that show another figure than a cell holds."""

import re
from dataclasses import dataclass

from doublings.readers.words.periods import mark_of

_LITERAL = r'"[^"]*"|\\.'
_PLAIN = r'[^0#?"\\]'


@dataclass(frozen=True)
class NumberFormat:
    """How a format changes the figure that a cell shows."""

    divisor: float = 1.0
    mark: str = ""
    """What the format writes behind a year, as the F of 2027F."""

    def shown(self, value: float) -> float | str:
        """Give the figure as the cell shows it: divided, or as a year with its mark."""
        if self.mark and value % 1 == 0 and 1900 <= value <= 2200:
            return f"{value:.0f}{self.mark}"
        return value / self.divisor


def _parse_code(code: str) -> NumberFormat | None:
    """Parse a format code, or give None if it shows the figure as it is.

    Each comma behind the last digit divides by a thousand. With a letter after it, as in 5k, the
    cell shows that scale, and so the figure stands.
    """
    section = re.match(rf'(?:{_LITERAL}|[^;"\\])*', code)
    text = re.sub(r"\[[^]]*\]|[_*].", "", section[0] if section else "")
    found = re.fullmatch(
        rf"(?:{_LITERAL}|{_PLAIN})*[0#?,.]*[0#?](,*)((?:{_LITERAL}|{_PLAIN})*)", text
    )
    if not found:
        return None
    letters = "".join(filter(str.isalpha, found[2]))
    if found[1] and not letters:
        return NumberFormat(divisor=1000.0 ** len(found[1]))
    marks = letters == "E" or mark_of(letters) == "projection"
    return NumberFormat(mark=letters) if marks and not found[1] else None


def number_formats(styles: list[tuple[str, dict[str, str]]]) -> dict[str, NumberFormat]:
    """Find the formats that change a figure, by cell style, in the elements of `styles.xml`."""
    codes, ids, within = dict[str, str](), [], ""
    for tag, about in styles:
        within = tag if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs") else within
        if (within, tag) == ("numFmts", "numFmt"):
            codes[about["numFmtId"]] = about["formatCode"][:255]
        elif (within, tag) == ("cellXfs", "xf"):
            ids.append(about.get("numFmtId", ""))
    forms = {number: _parse_code(code) for number, code in codes.items()}
    return {str(style): form for style, number in enumerate(ids) if (form := forms.get(number))}
