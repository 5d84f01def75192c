"""What a column's header says: its role, money and unit."""

import re

from doublings.readers.currencies import currency_in

NUMBERS = ("cost", "cost_error", "production", "cumulative_production")
LABELS = ("currency", "price_year", "cost_per", "production_unit")
ROLES = ("technology", "entity", "year", *NUMBERS, *LABELS)

_COST = r"\b(costs?|prices?|lcoe|capex|unit value|asp|preis|kosten|prix|co[uû]t|costo|precio)\b"
_AMOUNT = (
    r"\b(production|produktion|capacity|shipments?|output|volume|deployment|installations?|"
    r"installed|sales|sold|produced|quantity|additions|units)\b"
)
_RULES = (
    ("price_year", r"^(price|currency|base|dollar|money) ?year$"),
    ("cost_per", r"^(cost|price) (per|unit)$"),
    ("production_unit", r"^((production|capacity) units?|unit)$"),
    ("currency", r"^currency( code)?$"),
    ("cost_error", r"^((cost|price) )?(error|uncertainty|sd|std|se|sigma|standard error)$"),
    ("year", r"^((calendar|fiscal|observation) )?(years?|yr|date|time|period|day)$"),
    ("year", r"^(jahr|ann[ée]e|a[ñn]o|anno)$"),
    ("technology", r"^(technology|technologies|tech|product|series|name|commodity)( name)?$"),
    ("entity", r"^(entity|country|region)( name)?$"),
    ("cost", _COST),
    ("cumulative_production", r"\b(cumulative|cumulated|accumulated|cumul|cum|experience)\b"),
    ("production", rf"^(?=.*\b(annual|yearly|new|added|additions|per year)\b).*{_AMOUNT}"),
    # Capacity stands from year to year, unless the header says that it is new.
    ("cumulative_production", r"\bcapacity\b(?! factor)|\btotal installed\b"),
    ("production", _AMOUNT),
)


def words(header: str) -> str:
    """Lower-case words, without what stands in brackets."""
    spaced = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", re.sub(r"[(\[].*", "", header, flags=re.S)
    )
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def role_of(header: str) -> str | None:
    plain = words(header)
    if plain.replace(" ", "_") in ROLES:
        return plain.replace(" ", "_")
    role = next((role for role, pattern in _RULES if re.search(pattern, plain)), None)
    if role is None and currency_in(header) and re.search(r"/|\bper\b", header):
        return "cost"
    return role


def money_in(header: str) -> dict[str, str]:
    """The currency, price year and unit that a cost's header states."""
    text = header.replace("_", " ")
    currency = currency_in(text)
    year = re.search(
        r"(?<!\d)(1[89]\d\d|20\d\d)(?![\d–-])", re.sub(r"\d{4} ?[–-] ?\d{4}", "", text)
    )
    short = re.search(r"\((\d\d)\$", text)
    price_year = ""
    if re.search(r"\b(nominal|current)\b", text, re.IGNORECASE):
        price_year = "nominal"
    elif year and (currency or re.search(r"(?i)\b(constant|real|prices)\b", text)):
        price_year = year[1]
    elif short:
        price_year = ("19" if short[1] > "50" else "20") + short[1]
    per = re.findall(r"(?:/|\bper )\s*([^()\[\]/,]+)", text, re.IGNORECASE)
    unit = re.sub(r"\s*\b(in )?\d{4}\b.*", "", per[-1]).strip() if per else ""
    return {"currency": currency, "price_year": price_year, "cost_per": unit}


def money_scale(header: str) -> float:
    """What turns a header's cents, thousands or millions into whole currency."""
    money = re.split(r"/|\bper ", header.replace("_", " "))[0]
    for pattern, scale in (
        (r"(?i:\bcents?\b|¢|\bct\b)", 0.01),
        (r"(?i:\bthousands?\b|'000)|\bk(?:USD|EUR|[$€£])", 1e3),
        (r"(?i:\bmillions?\b)|\bM(?:USD|EUR|[$€£])", 1e6),
    ):
        if re.search(pattern, money):
            return scale
    return 1.0


def unit_in(header: str) -> str:
    """The unit in a production header's last brackets, or at its end."""
    inside = re.findall(r"[(\[]([^()\[\]]+)[)\]]", header)
    bare = re.search(r"[ _,]([kMGT]Wp?h?|tonnes|kg)$", header)
    unit = inside[-1].strip() if inside else bare[1] if bare else ""
    return "" if unit.lower() in ("total", "cumulative") else re.sub(r"/(year|yr|a)$", "", unit)
