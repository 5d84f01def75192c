"""Settings of the tests of forecasts."""

from typing import Annotated, Literal

from pydantic import Field

from doublings.settings.base import Section

Window = Annotated[int, Field(ge=1, le=1000)] | Literal["all"]


class HindcastSettings(Section):
    """Settings of the tests of forecasts."""

    models: tuple[str, ...] = ("pooled", "wright", "moore", "loglog")
    """The models to test."""
    window: Window = 5
    """The changes that each forecast may learn from; `all` is the whole history, from five on."""
    further_windows: tuple[Window, ...] = ()
    """Others to score as well, for the table `hindcast_windows`."""
    production: Literal["actual", "forecast", "past-growth"] = "actual"
    """Later production as it came, as `expected` foretold it, or growing as it had."""
    horizon: int = Field(default=20, ge=1, le=1000)
    """The most years ahead."""
    surrogates: int = Field(default=200, ge=0, le=1_000_000)
    """The simulated data sets behind the bands, which only `actual` production has."""
    prior: Literal["shipped", "leave-one-out"] = "shipped"
    """Score `pooled` under `forecast.prior`, or each series under a prior fitted to the others."""

    @property
    def changes(self) -> int | None:
        """The number of changes in the window, or None for the whole history."""
        return None if self.window == "all" else self.window
