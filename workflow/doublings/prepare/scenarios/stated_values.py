"""Stated values as a series of one row, in the results' money and units."""

import math
from collections.abc import Iterator, Mapping, Sequence

from doublings.errors import InputError, suggestion
from doublings.prepare.money.conversion import money_steps, traced_factor
from doublings.prepare.units import preferred_unit
from doublings.settings.money import MoneySettings
from doublings.settings.stated import Stated
from doublings.tables.declaration import Row
from doublings.tables.frames import Frames, frame, merge
from doublings.tables.series import SERIES, STEPS


def _stated_row(
    name: str, stated: Stated, prices: Frames, money: MoneySettings | None, units: Sequence[str]
) -> Frames:
    """Make the one row of a stated series. Without `money`, it stays in the stated money."""
    assert stated.total and stated.experience
    key = {"technology": name, "year": stated.year, "quantity": "cost"}
    currency, price_year, factor, made = stated.currency or "", stated.price_year, 1.0, Frames()
    if money and currency != "none":
        if not (currency and price_year):
            raise InputError(
                "give its currency and its price year, or the currency none.",
                kind="unknown-money",
                at=f"stated.{name}",
            )
        try:
            factor, made = traced_factor(key, money_steps(currency, price_year, money, prices))
        except InputError as error:
            raise InputError(*error.faults, at=f"stated.{name}") from None
        currency, price_year = money.currency, money.price_year
    per, larger = preferred_unit(stated.cost_per or "", units)
    unit, size = preferred_unit(stated.unit or "", units)
    steps = [
        key | {"quantity": quantity, "step": "unit", "factor": by, "detail": detail}
        for quantity, by, detail in (
            ("cost", 1 / larger, f"per {stated.cost_per} to per {per}"),
            ("experience", size, f"{stated.unit} to {unit}"),
        )
        if by != 1
    ]
    row = {
        "technology": name,
        "year": stated.year,
        "cost": stated.total * factor / larger,
        "experience": stated.experience * size,
        "production": (stated.production or math.nan) * size,
        "currency": currency,
        "price_year": price_year,
        "cost_per": per,
        "production_unit": unit,
        "timing": "end",
        "initial": "stated",
    }
    return merge([made, {"series": frame(SERIES, [row]), "steps": frame(STEPS, steps)}])


def stated_series(
    stated: Mapping[str, Stated],
    known: Sequence[str],
    prices: Frames,
    money: MoneySettings | None,
    units: Sequence[str],
) -> Iterator[Frames]:
    """Yield the stated values' rows of `series`, `steps`, `lineage` and `notes`.

    `known` names the series that have a history. Without `money`, costs are not converted.
    """
    for name, values in stated.items():
        if values.total and name in known:
            raise InputError(
                f'"{name}" is also a series. Give it another name, or leave out the '
                "cost, the experience and the year to start from that series.",
                kind="series-name-taken",
                at=f"stated.{name}",
            )
        if not values.total and name not in known:
            raise InputError(
                "give its cost, experience and year, as there is no such series. "
                f"{suggestion(name, known)}",
                kind="no-such-series",
                at=f"stated.{name}",
            )
        step = {
            "technology": name,
            "year": values.year,
            "step": "stated",
            "detail": values.in_words(),
        }
        # A series' values rows and fits do not rest on what is stated of its future.
        steps: list[Row] = [
            step | {"quantity": quantity, "only_for": "" if values.total else "stated"}
            for quantity in (("cost", "experience") if values.total else ("cost",))
        ]
        yield {"steps": frame(STEPS, steps)}
        if values.total:
            yield _stated_row(name, values, prices, money, units)
