"""Van Sark's tests of a progress ratio: moving windows, Chow's test and added noise."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from doublings.analyses.fits import ratio_columns
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import stream
from doublings.curves.fits import enough, nonlinear
from doublings.curves.piecewise import chow
from doublings.errors import NotApplicable, chosen
from doublings.settings.config import Settings
from doublings.tables.fits import CHOW, MOVING, NOISE
from doublings.tables.frames import Frames, frame

Rows = list[dict[str, Any]]
_RANDOMNESS = (10, 50, 100)


def _moving(one: Series, settings: Settings) -> Rows:
    rows = []
    for length in dict.fromkeys(settings.fit.window_lengths):
        for first in np.unique(one.year[one.year + length - 1 <= one.year[-1]]):
            inside = (one.year >= first) & (one.year < first + length)
            # A window that cannot be fitted leaves a gap among the others.
            with suppress(NotApplicable):
                fit = nonlinear(one.year[inside], one.experience[inside], one.cost[inside])
                rows.append(
                    {"length": length, "first_year": first, "last_year": one.year[inside][-1]}
                    | ratio_columns(fit)
                )
    if not rows:
        raise NotApplicable("no window of the lengths asked for can be fitted")
    return rows


def _chow(one: Series, settings: Settings) -> Rows:
    enough(len(one.year), 6)
    rows = []
    for row in range(3, len(one.year) - 2):
        if one.year[row] > one.year[row - 1]:
            with suppress(NotApplicable):
                statistic, p_value = chow(one.year, one.experience, one.cost, row)
                rows.append({"year": one.year[row], "statistic": statistic, "p_value": p_value})
    return rows


def _noise(one: Series, settings: Settings) -> Rows:
    random, rows = stream(settings.seed, "noise", one.technology), []
    for randomness in _RANDOMNESS:
        factors = (
            1 + (random.random((settings.fit.noise_draws, len(one.cost))) - 0.5) * randomness / 100
        )
        fits = [nonlinear(one.year, one.experience, one.cost * factor) for factor in factors]
        draws = pd.DataFrame([ratio_columns(fit) | {"r_squared": fit.r_squared} for fit in fits])
        rows.append(
            {
                "randomness": randomness,
                "progress_ratio_sd": draws["progress_ratio"].std(),
                **draws.mean(),
            }
        )
    return rows


_TESTS = {"moving": (MOVING, _moving), "chow": (CHOW, _chow), "noise": (NOISE, _noise)}


def analyse(
    series: Sequence[Series], settings: Settings, only: Sequence[str] = tuple(_TESTS)
) -> Frames:
    remarks, made = Remarks(), {}
    for name in chosen(only, _TESTS, "test"):
        table, test = _TESTS[name]
        rows: Rows = []
        for one in series:
            with remarks.attempt(one.technology, name):
                one.known_experience()
                rows += [row | {"technology": one.technology} for row in test(one, settings)]
        made[name] = frame(table, rows)
    return made | remarks.frames()
