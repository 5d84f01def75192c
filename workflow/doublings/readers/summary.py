"""A few lines on how a file was read, for standard error, `add` and the trace."""

import pandas as pd

from doublings.messages import Message
from doublings.readers.grid import Reading
from doublings.readers.words.headers import NUMBER_ROLES

_MOST_NAMES = 12


def _few(texts: list[str], between: str) -> str:
    more = f" and {len(texts) - _MOST_NAMES} more" if len(texts) > _MOST_NAMES else ""
    return between.join(texts[:_MOST_NAMES]) + more


def _money(currency: str, price_year: str, per: str) -> str:
    prices = {"": "price year not stated", "unknown": "price year unknown", "nominal": "nominal"}
    if currency == "none":
        return f"not money, per {per}" if per else "not money"
    what = (currency or "no stated currency") + (f" per {per}" if per else "")
    return f"{what}, {prices.get(price_year, f'prices of {price_year}')}"


def _measure(rows: pd.DataFrame, role: str) -> str:
    if role in ("cost", "total_cost"):
        moneys = rows.dropna(subset="cost")[
            ["currency", "price_year", "cost_per"]
        ].drop_duplicates()
        return _few([_money(*money) for money in moneys.itertuples(index=False)], " or ")
    units = [unit for unit in rows["production_unit"].unique() if unit]
    return f"in {_few(units, ' or ')}" if units and role not in ("cost_error", "deflator") else ""


def summarise_reading(reading: Reading) -> list[Message]:
    """Say in a few lines which columns were used, how each was read, and which were left out.

    Each line is a `Message`. A vintage stores them as plain strings.
    """
    named = {role: f'{role} is "{" ".join(h.split())}"' for role, h in reading.columns.items()}
    if "technology" not in reading.rows:
        currencies = _few(reading.rows["currency"].unique().tolist(), ", ")
        details = "".join(f"; {how}" for how in reading.how.values())
        text = f"Read as {reading.format}: {', '.join(named.values())}, for {currencies}{details}."
        return [Message(text, kind="read-as")]
    labels = [text for role, text in named.items() if role not in NUMBER_ROLES]
    text = f"Read as {reading.format}{': ' if labels else ''}{', '.join(labels)}."
    lines = [Message(text, kind="read-as")]
    for role in (role for role in NUMBER_ROLES if role in named):
        details = "; ".join(filter(None, [_measure(reading.rows, role), reading.how.get(role)]))
        text = f"{named[role]}: {details}." if details else f"{named[role]}."
        lines.append(Message(text, kind="column-read"))
    if reading.left_out:
        names = [f'"{" ".join(name.split())}"' for name in reading.left_out]
        lines.append(Message(f"Not used: {_few(names, ', ')}.", kind="unused-columns"))
    return lines
