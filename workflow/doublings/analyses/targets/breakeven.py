"""The `breakeven` table, and its `sensitivity` to the progress ratio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from doublings.analyses.fits.learning_rates import ratio_columns
from doublings.analyses.money_factor import worth_of
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.curves.breakeven import investment, log_growth
from doublings.curves.fits import Fit, Linearised
from doublings.curves.lasting import lasting
from doublings.curves.methods import METHODS
from doublings.errors import NotApplicable, chosen
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.outlook import Goal, OutlookSettings, Target
from doublings.tables.declaration import Row
from doublings.tables.frames import Frames, frame
from doublings.tables.targets import BREAKEVEN, SENSITIVITY

NEVER = "never: the cost does not fall, or too slowly"
_NEAR_THE_FLOOR = Message(
    "The stated floor is over half of today's cost. So near it, breakeven's 95% bounds hold only "
    "about nine times in ten.",
    kind="near-floor",
)


def start_of(one: Series, settings: OutlookSettings) -> tuple[Target, float, float, float | None]:
    """A series' settings, cost, experience and target."""
    own = settings.targets.get(one.technology, Target())
    cost = own.cost or one.latest_cost
    default = cost * settings.target_share if settings.target_share else None
    return own, cost, own.experience or one.known_experience()[-1], own.target or default


@dataclass(frozen=True)
class Way:
    """From today's cost and experience to a target."""

    cost: float
    experience: float
    target: float
    years: float | None = None
    """In which to get there."""
    money: float = 1.0
    """What turns cost times experience into money."""

    def blocked(self, floor: float) -> str:
        if floor >= self.cost:
            return f"the floor of {floor:g} is not under today's cost"
        if self.target <= floor:
            return f"never: the target is at or under the floor of {floor:g}"
        return ""

    def takes(self, exponent: float, floor: float) -> dict[str, float]:
        """Each is NaN for never."""
        names = ("experience", "investment", "growth")[: 2 if self.years is None else 3]
        if self.blocked(floor) and self.target < self.cost:
            return dict.fromkeys(names, np.nan)
        ratio = (self.target - floor) / (self.cost - floor) if self.target < self.cost else 1.0
        growth, area = (float(own(np.array(exponent), ratio)) for own in (log_growth, investment))
        values = (
            self.experience * np.exp(growth),
            area * (self.cost - floor) * self.experience * self.money,
            np.expm1(growth / (self.years or 1)),
        )
        return dict(zip(names, values, strict=False))


def reach(
    way: Way, exponent: float, floor: float = 0.0, edge: Floats | None = None
) -> dict[str, Any]:
    """A row of `breakeven`. `edge` has the exponents and floors that bound a 95% interval."""
    row: dict[str, Any] = {"target": way.target, "learning_rate": 1 - 2**exponent, "floor": floor}
    row |= {"start_cost": way.cost, "start_experience": way.experience}
    if edge is not None:
        others = [way.takes(*point) for point in edge]
        for name in others[0]:
            ordered = np.sort([other[name] for other in others])
            row[f"{name}_lower_95"], row[f"{name}_upper_95"] = ordered[0], ordered[-1]
    if status := way.blocked(floor):
        doubtful = row.get("experience_lower_95", np.nan) > way.experience
        return row | {"status": status + (", but the floor may be lower" if doubtful else "")}
    row |= (own := way.takes(exponent, floor))
    for name, factor in (("better", 0.99), ("worse", 1.01)):
        row[f"experience_{name}_ratio"] = way.takes(exponent + np.log2(factor), floor)["experience"]
    reached, never = way.target >= way.cost, np.isnan(own["experience"])
    return row | {"status": "already reached" if reached else NEVER if never else ""}


def years_until(by: int | None, year: float) -> float | None:
    if by is not None and by - year < 1:
        raise NotApplicable(f"the series already reaches {by}", kind="year-already-reached")
    return None if by is None else by - year


def sensitivity(
    way: Way, found: Row, own: Target, year: float, changes: Sequence[float]
) -> list[dict[str, Any]]:
    """The rows that go with one of `breakeven`, whose cost is that of `year`."""
    rows, ratio, floor = [], 1 - found["learning_rate"], found["floor"]
    if np.isnan(ratio) or floor >= way.cost:
        return []
    for number, goal in enumerate([Goal(target=way.target, by=own.by), *own.goals], 1):
        if goal.by is not None and goal.by - year < 1:
            rows.append(
                {"goal": number, "target": goal.target, "year": goal.by, "ratio_change": 0}
                | {"status": f"the year is past: the series reaches {year:g}"}
            )
            continue
        for change in sorted({0.0, *changes}):
            # A curve that turns about an earlier point has another cost today.
            turned = (way.experience / (own.pivot or way.experience)) ** np.log2(1 + change)
            other = replace(
                way,
                cost=floor + (way.cost - floor) * turned,
                target=goal.target,
                years=years_until(goal.by, year),
            )
            row = reach(other, np.log2(ratio * (1 + change)), floor)
            about = {"goal": number, "year": goal.by, "ratio_change": change}
            kept = {name: row[name] for name in SENSITIVITY.names if name in row}
            rows.append(kept | about | {"progress_ratio": ratio * (1 + change)})
    return rows


def _edge(fit: Fit, year: Floats, floor: float) -> Floats:
    """The ends of the exponent's interval; with a fitted floor, an ellipse of both."""
    own = lasting(fit, year)
    if len(own.covariance) == 1:
        return np.array([[fit.exponent + side * own.reach * own.error, floor] for side in (-1, 1)])
    values, vectors = np.linalg.eigh(own.covariance)
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    circle = own.reach * np.column_stack([np.cos(angles), np.sin(angles)])
    moves = circle * np.sqrt(np.maximum(values, 0)) @ vectors.T
    # A floor is kept only where noise lets it show, so the true one is more often lower.
    moves[moves[:, 1] < 0] *= 2
    return np.column_stack([fit.exponent + moves[:, 0], floor * np.maximum(1 + moves[:, 1], 0)])


def _fitted(one: Series, way: Way, method: str, floor: float) -> dict[str, Any]:
    """With a stated floor, it is the cost above that which learns."""
    if floor >= one.cost.min():
        under = f"the floor of {floor:g} is not under the cost of {one.year[one.cost.argmin()]:g}"
        return reach(way, np.nan, floor) | {"status": way.blocked(floor) or under}
    fitting = METHODS["loglog" if floor and method == "floor" else method]
    fit = fitting(one.year, one.known_experience(), one.cost - floor, None)
    ratio_columns(fit)
    edge = _edge(fit, one.year, floor + fit.floor_cost)
    if floor and fit.linearised and not fit.floor_cost:
        # The shocks may be to the whole cost, and are then ever larger beside the part that learns.
        share, own = 1 - floor / one.cost, fit.linearised
        whole = Linearised(own.slopes * share[:, None], own.left * share, own.influence / share)
        edge = np.vstack([edge, _edge(replace(fit, linearised=whole), one.year, floor)])
    return reach(way, fit.exponent, floor + fit.floor_cost, edge)


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    outlook, remarks, rows, varied = settings.outlook, Remarks(), [], []
    [method] = chosen([outlook.method], METHODS, "method")
    for one in series:
        with remarks.attempt(one.technology, "breakeven"):
            own, cost, experience, target = start_of(one, outlook)
            if target is None:
                raise NotApplicable("it has no target", kind="no-target")
            worth = worth_of(one, outlook)
            way = Way(cost, experience, target, years_until(own.by, one.year[-1]), worth.factor)
            row = _fitted(one, way, method, own.floor)
            about = {"technology": one.technology, "money_unit": worth.unit}
            rows.append(row | about | {"timing": one.timing, "initial": one.initial})
            others = sensitivity(way, row, own, one.year[-1], outlook.ratio_changes)
            varied += [other | about for other in others]
            if cost / 2 < own.floor < cost:
                remarks.warn(one.technology, _NEAR_THE_FLOOR)
            if worth.remark:
                remarks.note(one.technology, worth.remark)
    made = {"breakeven": frame(BREAKEVEN, rows), "sensitivity": frame(SENSITIVITY, varied)}
    return remarks.frames() | made
