"""Which currency a sign, a word or a country stands for."""

import re


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in text.split())


COUNTRY_CURRENCIES = _pairs(
    "USA:USD EMU:EUR GBR:GBP JPN:JPY DNK:DKK CHN:CNY CHE:CHF SWE:SEK NOR:NOK CAN:CAD AUS:AUD "
    "NZL:NZD IND:INR BRA:BRL KOR:KRW MEX:MXN ZAF:ZAR RUS:RUB TUR:TRY POL:PLN CZE:CZK HUN:HUF "
    "ROU:RON ISL:ISK IDN:IDR MYS:MYR THA:THB VNM:VND PHL:PHP SGP:SGD HKG:HKD ISR:ILS SAU:SAR "
    "ARE:AED EGY:EGP MAR:MAD NGA:NGN KEN:KES ARG:ARS CHL:CLP COL:COP PER:PEN PAK:PKR BGD:BDT "
    "KAZ:KZT UKR:UAH"
)
"""The currency of each country that has no euro, and of the euro area, by World Bank code."""
EURO_MEMBERS = {
    "AUT": ("ATS", 13.7603, 1999),
    "BEL": ("BEF", 40.3399, 1999),
    "DEU": ("DEM", 1.95583, 1999),
    "ESP": ("ESP", 166.386, 1999),
    "FIN": ("FIM", 5.94573, 1999),
    "FRA": ("FRF", 6.55957, 1999),
    "IRL": ("IEP", 0.787564, 1999),
    "ITA": ("ITL", 1936.27, 1999),
    "LUX": ("LUF", 40.3399, 1999),
    "NLD": ("NLG", 2.20371, 1999),
    "PRT": ("PTE", 200.482, 1999),
    "GRC": ("GRD", 340.75, 2001),
    "SVN": ("SIT", 239.64, 2007),
    "CYP": ("CYP", 0.585274, 2008),
    "MLT": ("MTL", 0.4293, 2008),
    "SVK": ("SKK", 30.126, 2009),
    "EST": ("EEK", 15.6466, 2011),
    "LVA": ("LVL", 0.702804, 2014),
    "LTU": ("LTL", 3.4528, 2015),
    "HRV": ("HRK", 7.5345, 2023),
    "BGR": ("BGN", 1.95583, 2026),
}
"""Each member's old currency, its fixed units per euro, and its first year with the euro."""
FORMER_CURRENCIES = {code: (rate, year) for code, rate, year in EURO_MEMBERS.values()}
"""The same by the old currency. The rates are those of Council Regulation (EC) No 2866/98."""

_CODES = {*COUNTRY_CURRENCIES.values(), *FORMER_CURRENCIES, "TWD"}
_SIGNS = (
    (r"\bR\$", "BRL"),
    (r"\b(?:AU?\$|australian dollars?)", "AUD"),
    (r"\b(?:C(?:AN?)?\$|canadian dollars?)", "CAD"),
    (r"\bNZ\$", "NZD"),
    (r"\bHK\$", "HKD"),
    (r"\b(?:S\$|singapore dollars?)", "SGD"),
    (r"\bNT\$", "TWD"),
    (r"\bMX\$", "MXN"),
    (r"\bDM\b", "DEM"),
    (r"€|\beuros?\b|(?<![a-z])eur(?![a-z])", "EUR"),
    (r"£|\bsterling\b|(?<![a-z])gbp(?![a-z])", "GBP"),
    (r"\byen\b", "JPY"),
    (r"\b(?:yuan|rmb|renminbi)\b", "CNY"),
    (r"₹|\b(?:rupees?|rs)\b", "INR"),
    (r"\$|\bdollars?\b|\bUS cents?\b|(?<![a-z])usd(?![a-z])", "USD"),
)


_AMBIGUOUS_CODES = {"TRY", "MAD", "COP", "PEN", "SIT"}
"""Codes that are also words, or a heat pump's coefficient of performance."""


def successor_currency(code: str) -> str:
    """Give `EUR` for a currency that became the euro, and any other code as it is."""
    return "EUR" if code in FORMER_CURRENCIES else code


def is_currency(word: str) -> bool:
    """Tell whether one word or sign names money, even that of an unknown country."""
    if word.upper() in _CODES - _AMBIGUOUS_CODES or word in ("¥", "kr", "元"):
        return True
    return any(re.fullmatch(sign, word, re.IGNORECASE) for sign, _ in _SIGNS)


def currency_in(text: str) -> str:
    """Find the ISO code of the currency that a header or a cell names, or "".

    "¥" is the sign of two currencies, and so names none.
    """
    for word in re.findall(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", text):
        # In a header typed in capitals, PER is not a currency, and neither are these.
        if word in _CODES - _AMBIGUOUS_CODES or word == text:
            return str(word)
    return next((code for sign, code in _SIGNS if re.search(sign, text, re.IGNORECASE)), "")
