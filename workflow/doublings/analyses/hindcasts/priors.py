"""The prior of `pooled`, fitted to a set of series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict

import numpy as np
import pandas as pd

from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats
from doublings.curves.fits import enough, yearly_steps
from doublings.curves.pooling import fit_prior
from doublings.curves.prior import Prior
from doublings.errors import InputError, NotApplicable
from doublings.files import value_hash
from doublings.tables.forecasts import PRIOR
from doublings.tables.frames import Frames, frame

_MOST_SERIES, _MOST_FITS = 500, 100
"""Five numbers need no more. Beyond these, series are sampled and left out in groups."""


def _by_chance(series: Sequence[Series]) -> list[Series]:
    """In an order that names alone decide, and that favours no part of the alphabet."""
    return sorted(series, key=lambda one: value_hash(one.technology))


def sample_of(series: Sequence[Series]) -> list[Series]:
    """All of them, or enough of a large study's for a fit or a score."""
    return _by_chance(series)[:_MOST_SERIES]


def _histories(series: Sequence[Series], remarks: Remarks) -> dict[str, tuple[Floats, Floats]]:
    found = {}
    for one in _by_chance(series):
        with remarks.attempt(one.technology, "prior"):
            enough(len(one.year), 3)
            yearly_steps(one.year)
            if one.known_experience()[-2] == one.experience[0]:
                raise NotApplicable("experience does not grow", kind="flat-experience")
            found[one.technology] = np.log(one.experience), np.log(one.cost)
    return found


def fitted_prior(series: Sequence[Series], rho: float) -> Frames:
    remarks = Remarks()
    histories = list(_histories(series, remarks).values())[:_MOST_SERIES]
    try:
        row = asdict(fit_prior(histories, rho)) | {"technologies": len(histories)}
    except NotApplicable as error:
        raise InputError(f"No prior can be fitted: {error}.", kind=error.reason.kind) from None
    return {"prior": frame(PRIOR, pd.DataFrame([row]))} | remarks.frames()


def unseen_priors(series: Sequence[Series], rho: float) -> dict[str, Prior]:
    """For each series, a prior from others alone; none if there are no others."""
    histories, priors = _histories(series, Remarks()), dict[str, Prior]()
    names = list(histories)
    for group in (set(names[first::_MOST_FITS]) for first in range(min(len(names), _MOST_FITS))):
        others = [own for name, own in histories.items() if name not in group]
        with suppress(NotApplicable):
            priors |= dict.fromkeys(group, fit_prior(others[:_MOST_SERIES], rho))
    return priors
