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
"""The widths of the uniform noise in the table `noise`, in percent of the cost."""
_PAPER_RANDOMNESS = np.array([1, 5, 10, 50, 100, 150, 200])
"""The widths that van Sark tried, for `noise_trials` and `noisy_costs`."""


def _fit_ratios(series: Series, cost: Floats, weights: Floats) -> tuple[dict[str, Floats], Floats]:
    """Fit many power laws at once, giving their ratio columns and R², or NaN for no fit.

    The columns are the progress ratio and its error (van Sark 2008, Eq 2, 4).
    """
    found = power_laws(
        np.log(series.experience / series.experience[-1]), cost / cost.max(), weights
    )
    usable = np.abs(found.exponent) + found.exponent_error <= LARGEST_EXPONENT
    ratio = 2 ** np.where(usable, found.exponent, np.nan)
    error = np.log(2) * ratio * found.exponent_error
    return {"progress_ratio": ratio, "progress_ratio_error": error}, found.r_squared


def _moving(series: Series, settings: Settings) -> Piece:
    """Fit each window of each length in `fit.window_lengths`."""
    lengths, years = (
        np.array(list(dict.fromkeys(settings.fit.window_lengths))),
        np.unique(series.year),
    )
    row, column = np.nonzero(years + lengths[:, None] - 1 <= years[-1])
    length, first = lengths[row], years[column]
    inside = (series.year >= first[:, None]) & (series.year < (first + length)[:, None])
    columns, r_squared = _fit_ratios(series, series.cost, inside * 1.0)
    columns["r_squared"] = r_squared
    # A window that cannot be fitted leaves a gap among the others.
    fitted = ~np.isnan(columns["progress_ratio"]) & (inside.sum(1) >= 3)
    if not fitted.any():
        raise NotApplicable("no window of the lengths asked for can be fitted", kind="no-window")
    columns |= {"length": length, "first_year": first, "last_year": (series.year * inside).max(1)}
    return {name: values[fitted] for name, values in columns.items()}


def _chow(series: Series, settings: Settings) -> Piece:
    """Test for a break at each year that has three rows and growing experience on both sides."""
    enough(len(series.year), 6)
    rows, x = np.arange(3, len(series.year) - 2), np.log(series.experience / series.experience[-1])
    rows = rows[
        (series.year[rows] > series.year[rows - 1]) & (x[0] < x[rows - 1]) & (x[rows] < x[-1])
    ]
    statistic, p_value = chow(x, np.log(series.cost / series.cost[-1]), rows)
    return {"year": series.year[rows], "statistic": statistic, "p_value": p_value}


def _noise(series: Series, settings: Settings) -> Piece:
    """Refit the observed costs under added noise, and sum up the draws at each width."""
    relative_logs(series.experience, series.cost)
    shape = (len(_RANDOMNESS), settings.fit.noise_draws, len(series.cost))
    uniform = stream(settings.seed, "noise", series.technology).random(shape)
    factors = 1 + (uniform - 0.5) * _RANDOMNESS[:, None, None] / 100
    columns, r_squared = _fit_ratios(series, series.cost * factors, np.ones(len(series.cost)))
    if np.isnan(columns["progress_ratio"]).any():
        raise NotApplicable("the fit does not converge", kind="no-convergence")
    return {name: values.mean(1) for name, values in columns.items()} | {
        "randomness": _RANDOMNESS,
        "progress_ratio_sd": columns["progress_ratio"].std(1, ddof=1),
        "r_squared": r_squared.mean(1),
    }


def _noisy_copies(series: Series, settings: Settings) -> tuple[float, dict[str, Floats], Floats]:
    """Draw noisy copies of the fitted curve (van Sark 2008, Eq 10).

    The result is the curve's progress ratio, each copy's width of noise and number, and the copies'
    costs.
    """
    fit, count = nonlinear(series.year, series.experience, series.cost), settings.fit.noise_trials
    ratio = ratio_columns(fit)["progress_ratio"]
    curve = fit.last_fitted_cost * (series.experience / series.experience[-1]) ** fit.exponent
    # A draw is the same however many follow it.
    random = stream(settings.seed, "noise trials", series.technology)
    uniform = random.random((count, len(_PAPER_RANDOMNESS), len(curve))).swapaxes(0, 1)
    costs = curve * (1 + (uniform - 0.5) * _PAPER_RANDOMNESS[:, None, None] / 100)
    keys = {
        "randomness": np.repeat(_PAPER_RANDOMNESS, count),
        "draw": np.tile(np.arange(1.0, count + 1), len(_PAPER_RANDOMNESS)),
    }
    return ratio, keys, costs.reshape(-1, len(curve))


def _noise_trials(series: Series, settings: Settings) -> Piece:
    ratio, keys, costs = _noisy_copies(series, settings)
    columns, r_squared = _fit_ratios(series, costs, np.ones(len(series.cost)))
    columns |= keys | {
        "progress_ratio_shift": columns["progress_ratio"] - ratio,
        "r_squared": r_squared,
        "reduced_chi_squared": (1 - r_squared) * costs.var(1, ddof=2),
    }
    return {name: values[~np.isnan(columns["progress_ratio"])] for name, values in columns.items()}


def _noisy_costs(series: Series, settings: Settings) -> Piece:
    _, keys, costs = _noisy_copies(series, settings)
    return {name: np.repeat(values, len(series.year)) for name, values in keys.items()} | {
        "year": np.tile(series.year, len(costs)),
        "experience": np.tile(series.experience, len(costs)),
        "cost": costs.ravel(),
    }


def _rows_of_period(series: Series, period: str) -> Series:
    """Select the rows of a range such as `1980:2002`, whose ends may be open."""
    first, last = period.split(":")
    year = np.floor(series.year)
    return series.rows((year >= float(first or "-inf")) & (year <= float(last or "inf")))


def _fit_periods(
    all_series: Sequence[Series], settings: Settings, remarks: Remarks
) -> pd.DataFrame:
    """Make the table `periods` (van Sark 2008, §3.2, 3.3).

    What is skipped or doubtful goes to `remarks`, with its period.
    """
    parts = []
    for series in all_series:
        for period in dict.fromkeys(settings.fit.periods.get(series.technology, ())):
            if not len((part := _rows_of_period(series, period)).year):
                reason = Message("it has no cost in those years", kind="no-cost-in-period")
                remarks.skip(series.technology, "periods", period, reason)
                continue
            tables = learning_rates.analyse([part], settings)
            parts.append(tables["fits"].assign(period=period)[PERIODS.names])
            reasons = messages_in(SKIPPED, tables["skipped"])
            for method, reason in zip(tables["skipped"]["method"], reasons, strict=True):
                remarks.skip(series.technology, "periods", f"{method}, {period}", reason)
            for note in messages_in(NOTES, tables["notes"]):
                remarks.note(series.technology, Message(f"In {period}: {note}", kind=note.kind))
    return frame(PERIODS, pd.concat(parts) if parts else [])


_TESTS = {
    "moving": (MOVING, _moving),
    "chow": (CHOW, _chow),
    "noise": (NOISE, _noise),
    "noise_trials": (NOISE_TRIALS, _noise_trials),
    "noisy_costs": (NOISY_COSTS, _noisy_costs),
}
_STUDY_TESTS = ("moving", "chow", "noise", "noise_trials")


def analyse(
    all_series: Sequence[Series], settings: Settings, only: Sequence[str] = _STUDY_TESTS
) -> Frames:
    """Make the table of each test that `only` names, and the table `periods`."""
    remarks, tables = Remarks(), {}
    for name in chosen(only, _TESTS, "test"):
        table, test = _TESTS[name]
        pieces = []
        for series in all_series:
            with remarks.attempt(series.technology, name):
                series.known_experience()
                pieces.append({"technology": series.technology, **test(series, settings)})
        tables[name] = stacked(table, pieces)
    tables["periods"] = _fit_periods(all_series, settings, remarks)
    return tables | remarks.frames()
