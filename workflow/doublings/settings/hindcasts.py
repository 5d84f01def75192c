"""Settings of the tests of forecasts."""

from typing import Literal

from pydantic import Field

from doublings.settings.base import Section


class HindcastSettings(Section):
    """Settings of the tests of forecasts."""

    models: tuple[str, ...] = ("pooled", "wright", "moore", "loglog")
    """The models to test."""
    window: int = Field(default=5, ge=1, le=1000)
    """The yearly changes that each forecast may learn from."""
    horizon: int = Field(default=20, ge=1, le=1000)
    """The most years ahead."""
    surrogates: int = Field(default=200, ge=0, le=1_000_000)
    """The simulated data sets behind the bands."""
    prior: Literal["shipped", "leave-one-out"] = "shipped"
    """Score `pooled` under `forecast.prior`, or each series under a prior fitted to the others."""
