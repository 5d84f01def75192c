"""Settings of the forecasts."""

from pydantic import Field

from doublings.settings.base import Section


class ForecastSettings(Section):
    """Settings of the forecasts."""

    models: tuple[str, ...] = ("wright", "moore", "loglog")
    """The models to forecast with. The report draws the first that suits a series."""
    to: int | None = Field(default=None, ge=1000, le=3000)
    """The last year; unset, twenty years after each series' last."""
    growth: float | None = Field(default=None, ge=0, le=10)
    """The yearly growth of experience as a fraction; unset, its past mean."""
    rho: float = Field(default=0.19, ge=-1, le=1)
    """The MA(1) coefficient of `wright`, in hindcasts too."""
    theta: float = Field(default=0.23, ge=-1, le=1)
    """The MA(1) coefficient of `moore`, in hindcasts too."""

    def autocorrelation(self, model: str) -> float:
        return self.theta if model == "moore" else self.rho
