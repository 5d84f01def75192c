"""Experience under forgetting and spillover, in each row of a sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from doublings.analyses.drivers.samples import Sample
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats
from doublings.curves.regression import Rows
from doublings.curves.stocks import decayed
from doublings.errors import InputError
from doublings.messages import where
from doublings.settings.drivers import FORGETTING, MOST_FORGETTING, SPILLOVER

ESTIMATED = "estimated"
USUAL = {FORGETTING: 0.0, SPILLOVER: 1.0}
"""The shares under which experience is plain cumulative production."""


def own_by_year(sample: Sample, member: str) -> pd.Series:
    """A series' own cumulative production at the end of each year."""
    read = sample.read_of(member, sample.model.own or "", "own")
    return read.groupby(np.floor(read["year"]))["value"].last()


def _own(sample: Sample) -> Floats:
    """In each row, counted at the same time as the world's."""
    column = sample.model.own or ""
    if sample.series:
        own = np.empty(len(sample.rows))
        for member, rows in sample.members().items():
            one = sample.series[member]
            years = np.floor(one.year) - (one.timing == "start")
            own[rows] = own_by_year(sample, member).reindex(years)
            for year in years[np.isnan(own[rows])][:1]:
                raise InputError(
                    f'"{column}" gives no sum for the end of {year:g}.',
                    kind="gap-in-own-production",
                    at=member,
                )
    else:
        own = sample.column(column, "own").to_numpy(float)
    world = sample.rows["experience"].to_numpy()
    for row in sample.rows[(own > world * (1 + 1e-6)) | (own < 0)][:1].itertuples():
        raise InputError(
            f'"{column}" is not between zero and the experience, '
            "which must be the world's, in the same unit, with the own production included.",
            kind="own-above-world",
            at=where(row.series, row.lines),
        )
    return own


@dataclass(frozen=True)
class _History:
    """One series' production in every year that counts."""

    opening: float
    additions: Floats
    inferred: bool
    at: Rows
    """Of each cost, among the opening stock and the closing ones."""

    def kept(self, decay: Floats) -> Floats:
        opening = np.full(len(decay), self.opening)
        if self.inferred and self.opening > 0:
            # Production that had always grown at one rate leaves less, the more is forgotten.
            opening = self.additions[0] / (self.additions[0] / self.opening + decay)
        return decayed(opening, self.additions, decay)[self.at]


def _history(one: Series, closing: Floats, first: float, inferred: bool) -> _History:
    """`first` is the first year's production. If it is not known, all so far counts as that."""
    assert one.made
    opening = 0.0 if np.isnan(first) else max(closing[0] - first, 0)
    additions = np.maximum(np.diff(closing, prepend=opening), 0)
    at = np.searchsorted(one.made.year, one.year) + (one.timing != "start")
    return _History(opening, additions, inferred, at)


def _histories(sample: Sample, own: bool) -> list[_History]:
    found = []
    for member, one in sample.series.items():
        made = one.made
        if made is None or np.isnan(made.closing).any() or (np.diff(made.year) != 1).any():
            raise InputError(
                "forgetting needs the production of every year.",
                kind="gap-in-production",
                at=member,
            )
        if not own:
            found.append(_history(one, made.closing, made.yearly[0], made.initial == "inferred"))
            continue
        known = own_by_year(sample, member).dropna()
        closing = np.interp(np.r_[made.year[0] - 1, made.year], known.index, known, left=np.nan)
        first, closing = closing[1] - closing[0], np.nan_to_num(closing[1:])
        found.append(_history(one, closing, first, inferred=False))
    return found


class Experience:
    """Its log in each row, for any values of the shares that are to be estimated."""

    def __init__(self, sample: Sample) -> None:
        model = sample.model
        stated = {FORGETTING: model.forgetting, SPILLOVER: model.spillover}
        self.stated = {name: value for name, value in stated.items() if value is not None}
        self.unknown = [name for name, value in stated.items() if value == ESTIMATED]
        self._world = sample.rows[["experience"]].to_numpy()
        self._own = _own(sample)[:, None] if SPILLOVER in self.stated else None
        self._histories: list[list[_History]] = []
        if model.forgetting:
            if not sample.series:
                raise InputError(
                    "forgetting needs yearly series, not projects.",
                    kind="projects-without-years",
                    at=sample.name,
                )
            kinds = [False] if self._own is None else [False, True]
            self._histories = [_histories(sample, own) for own in kinds]

    @staticmethod
    def share(name: str, position: Floats) -> Floats:
        """From a position between 0 and 1. Even a small spillover can matter much."""
        return MOST_FORGETTING * position if name == FORGETTING else position**3

    def logs(self, shares: dict[str, Floats]) -> Floats:
        """As rows by points, and NaN where it is zero. A share that is not given is as stated."""
        given = {n: np.array([v]) for n, v in (USUAL | self.stated).items() if v != ESTIMATED}
        decay, spillover = ((given | shares)[name] for name in (FORGETTING, SPILLOVER))
        world, own = self._world, self._own
        if self._histories:
            world, *rest = (np.vstack([h.kept(decay) for h in kind]) for kind in self._histories)
            own = rest[0] if rest else None
        amount = world if own is None else own + spillover * np.maximum(world - own, 0)
        return np.asarray(np.log(np.where(amount > 0, amount, np.nan)))
