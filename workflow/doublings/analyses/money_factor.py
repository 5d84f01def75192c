"""What turns a cost times an amount of production into a sum of money."""

from dataclasses import dataclass

import numpy as np

from doublings.analyses.series import Series
from doublings.messages import Message
from doublings.prepare.units import size_in
from doublings.settings.outlook import OutlookSettings, Target

_HOURS = 8760
_UNUSED_PLANT = Message(
    "The capacity factor and lifetime are only for a cost per kWh and a capacity.",
    kind="unused-capacity-factor",
)


@dataclass(frozen=True)
class Worth:
    factor: float
    """NaN if the product is no sum of money."""
    unit: str
    remark: Message | None = None
    """A note on what the factor assumes, or on the sums that are left out for want of one."""
    obstacle: str = ""
    """Why there is no factor, and what to do about it, as the end of a sentence."""


def worth_of(one: Series, settings: OutlookSettings) -> Worth:
    own = settings.targets.get(one.technology, Target())
    return worth(one.currency, one.cost_per, one.production_unit, own)


def worth(currency: str, per: str, made: str, own: Target) -> Worth:
    """A cost per kWh is paid on all that a unit of capacity generates in its life, undiscounted."""
    idle = _UNUSED_PLANT if own.capacity_factor or own.lifetime else None
    if not (made and per):
        return Worth(1.0, f"{currency or 'cost'} per {per or 'unit'} × {made or 'units'}", idle)
    if (size := size_in(made, per)) > 0:
        return Worth(size, currency, idle)
    hourly = size_in(made, "kW") * size_in("kWh", per)
    if hourly > 0 and own.capacity_factor and own.lifetime:
        return Worth(
            hourly * _HOURS * own.capacity_factor * own.lifetime,
            currency,
            Message(
                f"Sums of money count {own.lifetime:g} years of output at a capacity factor of "
                f"{own.capacity_factor:g}.",
                kind="lifetime-output",
            ),
        )
    advice = (
        " Give --capacity-factor and --lifetime, or those keys under outlook.targets."
        if hourly > 0
        else ""
    )
    obstacle = f"a cost per {per} times {made} is no money.{advice}"
    remark = Message(f"Investment and subsidy are left out: {obstacle}", kind="product-not-money")
    return Worth(np.nan, "", remark, obstacle)
