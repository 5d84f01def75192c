"""Settings of the forecasts."""

from typing import Annotated, Literal

from pydantic import Field

from doublings.settings.base import Section

Coefficient = Annotated[float, Field(ge=-1, le=1)] | Literal["estimated"]


class ForecastSettings(Section):
    """Settings of the forecasts."""

    models: tuple[str, ...] = ("wright", "moore", "loglog")
    """The models to forecast with. The report draws the first that suits a series."""
    to: int | None = Field(default=None, ge=1000, le=3000)
    """The last year; unset, twenty years after each series' last."""
    growth: float | None = Field(default=None, ge=0, le=10)
    """The yearly growth of experience as a fraction; unset, its past mean."""
    rho: Coefficient = 0.19
    """The MA(1) coefficient of `wright`, in hindcasts too."""
    theta: Coefficient = 0.23
    """The MA(1) coefficient of `moore`, in hindcasts too."""
    target: float | None = Field(default=None, gt=0)
    """A cost whose probability of being undercut is wanted."""
