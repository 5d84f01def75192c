"""Checks that what a plugin adds keeps to its contract, where a slip would not show otherwise."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from doublings.curves.arrays import Floats
from doublings.curves.fits import Fit
from doublings.curves.forecast import Model
from doublings.curves.linear import Linear
from doublings.errors import InputError, NotApplicable
from doublings.plugins.describing import KINDS

_DRAWS = 4000


@dataclass(frozen=True)
class PluginEntry:
    """A method, model or reader of a plugin, as a fault names it."""

    file: str
    kind: str
    """The key of `KINDS` under which it is added."""
    name: str

    def fault(self, predicate: str, kind: str) -> InputError:
        """Make the error whose sentence has this entry as its subject."""
        return InputError(
            f'the {KINDS[self.kind]} "{self.name}" {predicate}', kind=kind, at=self.file
        )


def vetted_method(
    method: Any, entry: PluginEntry
) -> Callable[[Floats, Floats, Floats, Floats | None], Fit]:
    """Check a fit method's signature, and wrap it so that each of its answers is checked."""
    try:
        inspect.signature(method).bind(*range(4))
    except (TypeError, ValueError):
        raise entry.fault(
            "must be a function of year, experience, cost and sigma.", kind="plugin-signature"
        ) from None

    def fit(year: Floats, experience: Floats, cost: Floats, sigma: Floats | None) -> Fit:
        # Copies, since the other methods use the same arrays.
        found = method(year.copy(), experience.copy(), cost.copy(), sigma)
        if not isinstance(found, Fit):
            raise entry.fault(
                f"must return a Fit, and gave a {type(found).__name__}.", kind="plugin-no-fit"
            )
        numbers = (found.exponent, found.exponent_error, found.last_fitted_cost)
        if not np.isfinite(numbers).all():
            raise NotApplicable(
                "the plugin gave no finite exponent, error and cost", kind="plugin-not-finite"
            )
        if found.exponent_error < 0 or found.degrees < 1:
            raise NotApplicable(
                "the plugin gave a negative error, or no degree of freedom", kind="plugin-bad-error"
            )
        if not cost.min() / 5 <= found.last_fitted_cost <= cost.max() * 5:
            raise NotApplicable(
                "the plugin's last_fitted_cost is far from every cost; is it a log?",
                kind="plugin-far-cost",
            )
        if np.ndim(found.residuals) != 1 or not 0 < len(found.residuals) <= len(cost):
            raise entry.fault(
                "must give a residual for each observation, or for each step.",
                kind="plugin-residuals",
            )
        return found

    return fit


def _check_paths(model: Model, x: Floats, y: Floats, ahead: Floats, entry: PluginEntry) -> None:
    """Check that the sample paths are those of the distribution that `predict` states."""
    horizon = np.arange(1.0, len(ahead) + 1)
    stated = model.predict(x, y, ahead, horizon, 0.2)
    if not (np.asarray(stated.scale) >= 0).all():
        raise entry.fault("gives a scale that is negative, or no number.", kind="plugin-bad-scale")
    if not (np.abs(stated.location - y[-1]) < 3).all():
        raise entry.fault(
            "must give log cost, starting from the history's y[..., -1].",
            kind="plugin-no-log-cost",
        )
    futures = model.simulate(x, y, (_DRAWS, len(ahead)), 0.2, np.random.default_rng(2))
    drawn = np.broadcast_to(futures.log_costs(ahead), (_DRAWS, len(ahead)))
    slack = 1e-9 + 0.25 * (stated.quantile(0.9) - stated.quantile(0.1))
    for share in (0.1, 0.5, 0.9):
        if not (np.abs(np.quantile(drawn, share, axis=0) - stated.quantile(share)) <= slack).all():
            raise entry.fault(
                f"simulates other costs than it predicts: their {share:.0%} quantiles "
                "differ. Paths are of log cost, and set out from y[-1].",
                kind="plugin-paths-differ",
            )


def vetted_model(model: Any, entry: PluginEntry) -> Model:
    """Try a forecast model on made-up histories, and return it if it keeps to its contract.

    Hindcasts give a model many histories at once, which it must not mix up.
    """
    if not isinstance(model, Model):
        raise entry.fault(
            "must be an instance of doublings.curves.forecast.Model.", kind="plugin-no-model"
        )
    random, horizon = np.random.default_rng(1), np.arange(1.0, 4)
    x = random.uniform(0.1, 0.3, (2, max(model.fewest, 8))).cumsum(-1)
    y = random.normal(0, 0.05, x.shape).cumsum(-1) - 0.3 * x + 5
    ahead = np.outer([0.1, 0.2], horizon)
    singly = [model.predict(x[row], y[row], ahead[row], horizon, 0.2) for row in (0, 1)]
    advice = "A history lies along the last axis, as in y[..., -1] and mean(-1)."
    try:
        together = model.predict(x[:, None], y[:, None], ahead, horizon, 0.2)
    except (ValueError, IndexError, TypeError) as error:
        raise entry.fault(
            f"fails on two histories at once ({error}). {advice}", kind="plugin-fails-on-batch"
        ) from None
    for part in ("location", "scale"):
        found, wanted = (
            getattr(together, part),
            np.array([getattr(alone, part) for alone in singly]),
        )
        if not np.shape(found) == wanted.shape == ahead.shape or not np.allclose(found, wanted):
            raise entry.fault(
                f"gives another {part} for two histories at once than for each alone. " + advice,
                kind="plugin-mixes-histories",
            )
    _check_paths(model, x[0], y[0], ahead[0], entry)
    if isinstance(model, Linear):
        first, second, both = (model.learn(x[0], alone) for alone in (y[0], y[1], y[0] + y[1]))
        if not np.isclose(both.exponent, first.exponent + second.exponent):
            raise entry.fault(
                "is not linear in the log costs. Derive it from Model.", kind="plugin-not-linear"
            )
    return model


def vetted_reader(reader: Any, entry: PluginEntry) -> Any:
    """Check that a reader is a function, and return it."""
    if not callable(reader):
        raise entry.fault("must be a function of a file's bytes.", kind="plugin-not-callable")
    return reader
