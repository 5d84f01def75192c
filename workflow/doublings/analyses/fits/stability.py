"""Van Sark's tests of a progress ratio: moving windows, periods, Chow's test and added noise."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from doublings.analyses.fits import learning_rates
from doublings.analyses.fits.learning_rates import LARGEST_EXPONENT, ratio_columns
from doublings.analyses.series import Remarks, Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.fits import enough, nonlinear, relative_logs
from doublings.curves.piecewise import chow
from doublings.curves.power_laws import power_laws
from doublings.errors import NotApplicable, chosen
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.tables.fits import CHOW, MOVING, NOISE, NOISE_TRIALS, NOISY_COSTS, PERIODS
from doublings.tables.frames import Frames, Piece, frame, messages_in, stacked
from doublings.tables.series import NOTES, SKIPPED

_RANDOMNESS = np.array([10, 50, 100])
_OF_THE_PAPER = np.array([1, 5, 10, 50, 100, 150, 200])


def _fitted(one: Series, cost: Floats, weights: Floats) -> tuple[dict[str, Floats], Floats]:
    """The progress ratios and their errors (van Sark 2008, Eq 2, 4), and R²; NaN for no fit."""
    found = power_laws(np.log(one.experience / one.experience[-1]), cost / cost.max(), weights)
    told = np.abs(found.exponent) + found.exponent_error <= LARGEST_EXPONENT
    ratio = 2 ** np.where(told, found.exponent, np.nan)
    error = np.log(2) * ratio * found.exponent_error
    return {"progress_ratio": ratio, "progress_ratio_error": error}, found.r_squared


def _moving(one: Series, settings: Settings) -> Piece:
    lengths, years = np.array(list(dict.fromkeys(settings.fit.window_lengths))), np.unique(one.year)
    row, column = np.nonzero(years + lengths[:, None] - 1 <= years[-1])
    length, first = lengths[row], years[column]
    inside = (one.year >= first[:, None]) & (one.year < (first + length)[:, None])
    columns, r_squared = _fitted(one, one.cost, inside * 1.0)
    columns["r_squared"] = r_squared
    # A window that cannot be fitted leaves a gap among the others.
    fitted = ~np.isnan(columns["progress_ratio"]) & (inside.sum(1) >= 3)
    if not fitted.any():
        raise NotApplicable("no window of the lengths asked for can be fitted", kind="no-window")
    columns |= {"length": length, "first_year": first, "last_year": (one.year * inside).max(1)}
    return {name: values[fitted] for name, values in columns.items()}


def _chow(one: Series, settings: Settings) -> Piece:
    enough(len(one.year), 6)
    rows, x = np.arange(3, len(one.year) - 2), np.log(one.experience / one.experience[-1])
    rows = rows[(one.year[rows] > one.year[rows - 1]) & (x[0] < x[rows - 1]) & (x[rows] < x[-1])]
    statistic, p_value = chow(x, np.log(one.cost / one.cost[-1]), rows)
    return {"year": one.year[rows], "statistic": statistic, "p_value": p_value}


def _noise(one: Series, settings: Settings) -> Piece:
    relative_logs(one.experience, one.cost)
    shape = (len(_RANDOMNESS), settings.fit.noise_draws, len(one.cost))
    uniform = stream(settings.seed, "noise", one.technology).random(shape)
    factors = 1 + (uniform - 0.5) * _RANDOMNESS[:, None, None] / 100
    columns, r_squared = _fitted(one, one.cost * factors, np.ones(len(one.cost)))
    if np.isnan(columns["progress_ratio"]).any():
        raise NotApplicable("the fit does not converge", kind="no-convergence")
    return {name: values.mean(1) for name, values in columns.items()} | {
        "randomness": _RANDOMNESS,
        "progress_ratio_sd": columns["progress_ratio"].std(1, ddof=1),
        "r_squared": r_squared.mean(1),
    }


def _copies(one: Series, settings: Settings) -> tuple[float, dict[str, Floats], Floats]:
    """The fitted curve's ratio, each copy's level and number, and the copies' costs (Eq 10)."""
    fit, count = nonlinear(one.year, one.experience, one.cost), settings.fit.noise_trials
    ratio = ratio_columns(fit)["progress_ratio"]
    curve = fit.last_fitted_cost * (one.experience / one.experience[-1]) ** fit.exponent
    # A draw is the same however many follow it.
    random = stream(settings.seed, "noise trials", one.technology)
    uniform = random.random((count, len(_OF_THE_PAPER), len(curve))).swapaxes(0, 1)
    costs = curve * (1 + (uniform - 0.5) * _OF_THE_PAPER[:, None, None] / 100)
    keys = {
        "randomness": np.repeat(_OF_THE_PAPER, count),
        "draw": np.tile(np.arange(1.0, count + 1), len(_OF_THE_PAPER)),
    }
    return ratio, keys, costs.reshape(-1, len(curve))


def _noise_trials(one: Series, settings: Settings) -> Piece:
    ratio, keys, costs = _copies(one, settings)
    columns, r_squared = _fitted(one, costs, np.ones(len(one.cost)))
    columns |= keys | {
        "progress_ratio_shift": columns["progress_ratio"] - ratio,
        "r_squared": r_squared,
        "reduced_chi_squared": (1 - r_squared) * costs.var(1, ddof=2),
    }
    return {name: values[~np.isnan(columns["progress_ratio"])] for name, values in columns.items()}


def _noisy_costs(one: Series, settings: Settings) -> Piece:
    _, keys, costs = _copies(one, settings)
    return {name: np.repeat(values, len(one.year)) for name, values in keys.items()} | {
        "year": np.tile(one.year, len(costs)),
        "experience": np.tile(one.experience, len(costs)),
        "cost": costs.ravel(),
    }


def of_period(one: Series, period: str) -> Series:
    """The rows of a range such as `1980:2002`, whose ends may be open."""
    first, last = period.split(":")
    year = np.floor(one.year)
    return one.rows((year >= float(first or "-inf")) & (year <= float(last or "inf")))


def fits_of_periods(series: Sequence[Series], settings: Settings, remarks: Remarks) -> pd.DataFrame:
    """The table `periods`. What is skipped or doubtful goes to `remarks`, with its period."""
    parts = []
    for one in series:
        for period in dict.fromkeys(settings.fit.periods.get(one.technology, ())):
            if not len((part := of_period(one, period)).year):
                reason = Message("it has no cost in those years", kind="no-cost-in-period")
                remarks.skip(one.technology, "periods", period, reason)
                continue
            made = learning_rates.analyse([part], settings)
            parts.append(made["fits"].assign(period=period)[PERIODS.names])
            reasons = messages_in(SKIPPED, made["skipped"])
            for method, reason in zip(made["skipped"]["method"], reasons, strict=True):
                remarks.skip(one.technology, "periods", f"{method}, {period}", reason)
            for note in messages_in(NOTES, made["notes"]):
                remarks.note(one.technology, Message(f"In {period}: {note}", kind=note.kind))
    return frame(PERIODS, pd.concat(parts) if parts else [])


_TESTS = {
    "moving": (MOVING, _moving),
    "chow": (CHOW, _chow),
    "noise": (NOISE, _noise),
    "noise_trials": (NOISE_TRIALS, _noise_trials),
    "noisy_costs": (NOISY_COSTS, _noisy_costs),
}
_OF_STUDIES = ("moving", "chow", "noise", "noise_trials")


def analyse(
    series: Sequence[Series], settings: Settings, only: Sequence[str] = _OF_STUDIES
) -> Frames:
    remarks, made = Remarks(), {}
    for name in chosen(only, _TESTS, "test"):
        table, test = _TESTS[name]
        pieces = []
        for one in series:
            with remarks.attempt(one.technology, name):
                one.known_experience()
                pieces.append({"technology": one.technology, **test(one, settings)})
        made[name] = stacked(table, pieces)
    made["periods"] = fits_of_periods(series, settings, remarks)
    return made | remarks.frames()
