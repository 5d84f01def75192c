"""What all production costs in each scenario, over several technologies (Way et al. 2022)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from doublings.analyses.forecasts.sample_paths import Paths, drawn_quantiles, spread
from doublings.analyses.money_factor import worth_of
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.errors import InputError
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.tables.declaration import ALL
from doublings.tables.energy_models import SCENARIO_COSTS, SCENARIO_DIFFERENCES
from doublings.tables.frames import Frames, Piece, stacked


@dataclass(frozen=True)
class Spending:
    """One technology in one scenario."""

    model: str
    years: Floats
    paid: Floats
    """Each year's cost times its production, as draws by years."""


def spending(paths: Paths) -> Spending:
    """Experience at the start of a year lacks that year's production, which the next one shows."""
    made = paths.one.experience[-1] * np.diff(np.expm1(paths.ahead), prepend=0)
    made = made[..., int(paths.one.timing == "start") :]
    costs = np.exp(np.minimum(paths.log_costs[:, : made.shape[-1]], 300))
    return Spending(paths.key["model"], paths.years[: made.shape[-1]], costs * made)


def _factors(series: Sequence[Series], settings: Settings, remarks: Remarks) -> tuple[Floats, str]:
    """What turns each one's cost times production into one money, and that money."""
    worths = [worth_of(one, settings.outlook) for one in series]
    for one, worth in zip(series, worths, strict=True):
        if np.isnan(worth.factor):
            raise InputError(
                f"{one.technology} cannot be summed: {worth.obstacle}", kind="product-not-money"
            )
        if worth.remark:
            remarks.note(one.technology, worth.remark)
    moneys = [(own.unit, str(one.price_year)) for one, own in zip(series, worths, strict=True)]
    unsure = any(
        not (one.cost_per and one.production_unit) or np.isnan(one.price_year) for one in series
    )
    if len(series) > 1 and (unsure or len(set(moneys)) > 1):
        raise InputError(
            "The costs of several technologies can only be summed if each has its units, and all "
            "have one known currency and price year. In a quick look, --money gives them one.",
            kind="no-common-money",
        )
    return np.array([worth.factor for worth in worths]), worths[0].unit


def _span(each: Sequence[Spending], wanted: int | None) -> tuple[float, float]:
    first = max(own.years[0] if len(own.years) else np.inf for own in each)
    last = min(own.years[-1] if len(own.years) else -np.inf for own in each)
    if wanted and wanted > last:
        raise InputError(
            f"A scenario's cost is to count up to {wanted}, but a forecast's production ends in "
            f"{last:g}. Forecast further, or choose that year.",
            kind="sum-beyond-forecast",
        )
    if (wanted or last) < first or any(own.years[0] % 1 for own in each):
        raise InputError(
            "The forecasts of these technologies have no whole year in common.",
            kind="no-common-year",
        )
    return first, wanted or last


def _rows(name: str, draws: Floats, keys: Sequence[Piece]) -> list[dict[str, Any]]:
    """`draws` are by technology. One row for each, and one for their sum."""
    rows = [{**key, **spread(name, own)} for key, own in zip(keys, draws, strict=True)]
    bounds = drawn_quantiles(draws.T)
    together = {f"{name}_together_{end}": bounds[end].sum() for end in ("lower_95", "upper_95")}
    whole = {"technology": ALL, "all_technologies": True, **spread(name, draws.sum(0)), **together}
    return [*rows, whole]


def scenario_costs(
    series: Sequence[Series],
    spent: Sequence[Mapping[str, Spending]],
    settings: Settings,
    remarks: Remarks,
) -> Frames:
    """`spent` has each series' scenarios. Only those count that every one of them has."""
    labels = list(dict.fromkeys(label for own in spent for label in own))
    for one, own in zip(series, spent, strict=True):
        if lacking := [label for label in labels if label not in own]:
            listed = ", ".join(lacking)
            remarks.note(
                "",
                Message(
                    f"{one.technology} has no forecast in {listed}, so there is no sum.",
                    kind="scenario-not-summed",
                ),
            )
    if not (labels := [label for label in labels if all(label in own for own in spent)]):
        raise InputError(
            "No scenario has a forecast for each of the technologies that are summed.",
            kind="no-common-scenario",
        )
    factors, unit = _factors(series, settings, remarks)
    rate = settings.scenario_costs.discount
    first, last = _span([own[k] for own in spent for k in labels], settings.scenario_costs.to)
    ends = {label: min(own[label].years[-1] for own in spent) for label in labels}
    if not settings.scenario_costs.to and last < max(ends.values()):
        shortest = min(ends, key=ends.__getitem__)
        remarks.warn(
            "",
            Message(
                f"Every scenario is summed only to {last:g}, where {shortest} ends.",
                kind="sums-cut-short",
            ),
        )
    if not settings.scenario_costs.to and any(one.timing == "start" for one in series):
        remarks.note(
            "",
            Message(
                f"The sums end in {last:g}. With experience at the start of a year, a forecast "
                "must reach a year further to count a year's production.",
                kind="sums-end-a-year-early",
            ),
        )
    if late := [one for one in series if one.year[-1] < first - 2]:
        remarks.warn(
            "",
            Message(
                f"The cost of {late[0].technology} was last seen in {late[0].year[-1]:g}, but the "
                f"sums over scenarios start in {first:g}. They rest on its forecast for the years "
                "between.",
                kind="stale-cost",
            ),
        )

    def discounted(own: Spending) -> Floats:
        weights = (1 + rate) ** (first - 1 - own.years) * (
            (own.years >= first) & (own.years <= last)
        )
        return np.asarray((own.paid * weights).sum(1))

    sums = {k: np.stack([discounted(own[k]) for own in spent]) * factors[:, None] for k in labels}
    basis = {"money_unit": unit, "price_year": series[0].price_year, "discount": rate}
    basis |= {"first_year": first, "last_year": last, "shocks": "independent"}
    names = [{"technology": one.technology, "all_technologies": False} for one in series]
    costs, differences = [], []
    for label in labels:
        keys = [key | {"model": own[label].model} for key, own in zip(names, spent, strict=True)]
        costs += [row | basis | {"scenario": label} for row in _rows("cost", sums[label], keys)]
    for baseline, label in combinations(labels, 2):
        gaps, about = sums[label] - sums[baseline], {"scenario": label, "baseline": baseline}
        chances = (np.vstack([gaps, gaps.sum(0)]) < 0).mean(1)
        for row, chance in zip(_rows("difference", gaps, names), chances, strict=True):
            differences.append(row | basis | about | {"probability_cheaper": chance})
    remarks.note(
        "",
        Message(
            "In the sums over scenarios, the technologies' shocks are taken as independent. Only "
            "these technologies count, so a scenario that builds less looks cheaper unless what "
            "it uses in their place is among them.",
            kind="independent-shocks",
        ),
    )
    return {
        table.name: stacked(table, rows).sort_values(
            ["all_technologies", "technology"], kind="stable"
        )
        for table, rows in ((SCENARIO_COSTS, costs), (SCENARIO_DIFFERENCES, differences))
    }
