"""What turns a cost times an amount of production into a sum of money."""

from dataclasses import dataclass

import numpy as np

from doublings.analyses.series import Series
from doublings.messages import Message
from doublings.readers.words.units import conversion_factor
from doublings.settings.outlook import OutlookSettings, Target

_HOURS_A_YEAR = 8760
_UNUSED_PLANT = Message(
    "The capacity factor and lifetime are only for a cost per kWh and a capacity.",
    kind="unused-capacity-factor",
)


@dataclass(frozen=True)
class MoneyFactor:
    """The factor that turns a cost times an amount of production into money, in `unit`."""

    factor: float
    """The factor itself, or NaN if the product is no sum of money."""
    unit: str
    remark: Message | None = None
    """A note on what the factor assumes, or on the sums that are left out for want of one."""
    obstacle: str = ""
    """Why there is no factor, and what to do about it, as the end of a sentence."""


def money_factor_of(series: Series, settings: OutlookSettings) -> MoneyFactor:
    """Give the money factor for a series' units and its entry in `outlook.targets`."""
    target = settings.targets.get(series.technology, Target())
    return money_factor_for_units(series.currency, series.cost_per, series.production_unit, target)


def money_factor_for_units(
    currency: str, cost_per: str, production_unit: str, plant: Target
) -> MoneyFactor:
    """Work out the factor that turns a cost times an amount of production into money.

    A cost per kWh is paid on all that a unit of capacity generates in its life, undiscounted.

    Args:
        currency: The cost's currency, or "" if unknown.
        cost_per: The unit that the cost is for, such as `kWh`, or "".
        production_unit: The unit of production, such as `MW`, or "".
        plant: The settings with the capacity factor, as a fraction, and the lifetime in years.
    """
    unused = _UNUSED_PLANT if plant.capacity_factor or plant.lifetime else None
    if not (production_unit and cost_per):
        return MoneyFactor(
            1.0,
            f"{currency or 'cost'} per {cost_per or 'unit'} × {production_unit or 'units'}",
            unused,
        )
    if (size := conversion_factor(production_unit, cost_per)) > 0:
        return MoneyFactor(size, currency, unused)
    hourly = conversion_factor(production_unit, "kW") * conversion_factor("kWh", cost_per)
    if hourly > 0 and plant.capacity_factor and plant.lifetime:
        return MoneyFactor(
            hourly * _HOURS_A_YEAR * plant.capacity_factor * plant.lifetime,
            currency,
            Message(
                f"Sums of money count {plant.lifetime:g} years of output at a capacity factor of "
                f"{plant.capacity_factor:g}.",
                kind="lifetime-output",
            ),
        )
    advice = (
        " Give --capacity-factor and --lifetime, or those keys under outlook.targets."
        if hourly > 0
        else ""
    )
    obstacle = f"a cost per {cost_per} times {production_unit} is no money.{advice}"
    remark = Message(f"Investment and subsidy are left out: {obstacle}", kind="product-not-money")
    return MoneyFactor(np.nan, "", remark, obstacle)
