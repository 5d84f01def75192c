"""The `breakeven` table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from doublings.analyses.fits import ratio_columns
from doublings.analyses.series import Remarks, Series, money_of
from doublings.curves.breakeven import investment, log_growth
from doublings.curves.methods import METHODS
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.settings.outlook import OutlookSettings, Target
from doublings.tables.frames import Frames, frame
from doublings.tables.outlook import BREAKEVEN

NEVER = "never: the cost does not fall, or too slowly"


def start_of(one: Series, settings: OutlookSettings) -> tuple[Target, float, float, float | None]:
    """A series' settings, cost, experience and target."""
    own = settings.targets.get(one.technology, Target())
    cost = own.cost or one.cost[-1]
    default = cost * settings.target_share if settings.target_share else None
    return own, cost, own.experience or one.known_experience()[-1], own.target or default


def reach(
    exponent: float,
    margin: float,
    cost: float,
    experience: float,
    target: float,
    floor: float = 0.0,
    years: float | None = None,
    money: float = 1.0,
) -> dict[str, Any]:
    """A row of `breakeven`. Each result is monotonic in the exponent, so its bounds carry over."""
    row: dict[str, Any] = {"target": target, "learning_rate": 1 - 2**exponent}
    row |= {"start_cost": cost, "start_experience": experience, "floor": floor}
    if floor >= cost:
        return row | {"status": f"the floor of {floor:g} is not under today's cost"}
    if target <= floor:
        return row | {"status": f"never: the target is at or under the floor of {floor:g}"}
    exponents = exponent + np.array([0, -margin, margin, np.log2(0.99), np.log2(1.01)])
    ratio = (target - floor) / (cost - floor)
    growth = log_growth(exponents, ratio)
    results = {
        "experience": experience * np.exp(growth),
        "investment": investment(exponents, ratio) * (cost - floor) * experience * money,
    }
    if years is not None:
        results["growth"] = np.expm1(growth / years)
    for name, values in results.items():
        row[name] = values[0]
        if not np.isnan(margin):
            row[f"{name}_lower_95"], row[f"{name}_upper_95"] = values[1:3]
    row["experience_better_ratio"], row["experience_worse_ratio"] = results["experience"][3:]
    return row | {
        "status": "already reached" if ratio >= 1 else NEVER if np.isnan(growth[0]) else ""
    }


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    outlook, remarks, rows = settings.outlook, Remarks(), []
    [method] = chosen([outlook.method], METHODS, "method")
    for one in series:
        with remarks.attempt(one.technology, "breakeven"):
            own, cost, experience, target = start_of(one, outlook)
            if target is None:
                raise NotApplicable("it has no target")
            years = None if own.by is None else own.by - one.year[-1]
            if years is not None and years < 1:
                raise NotApplicable(f"the series already reaches {own.by}")
            fit = METHODS[method](one.year, one.known_experience(), one.cost, None)
            ratio_columns(fit)
            margin, (money, unit) = stdtrit(fit.degrees, 0.975) * fit.exponent_error, money_of(one)
            row = reach(
                fit.exponent,
                margin,
                cost,
                experience,
                target,
                own.floor or fit.floor_cost,
                years,
                money,
            )
            rows.append(
                row
                | {
                    "technology": one.technology,
                    "money_unit": unit,
                    "timing": one.timing,
                    "initial": one.initial,
                }
            )
    return remarks.frames() | {"breakeven": frame(BREAKEVEN, rows)}
