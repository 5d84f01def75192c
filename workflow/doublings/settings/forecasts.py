"""Settings of the forecasts."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from doublings.curves.prior import Prior
from doublings.settings.base import Section

Coefficient = Annotated[float, Field(ge=-1, le=1)] | Literal["estimated"]
Growth = Annotated[float, Field(ge=0, le=10)]
Year = Annotated[int, Field(ge=1000, le=3000)]


class PriorSettings(Section):
    """What `pooled` borrows from other technologies. `doublings prior` fits it."""

    exponent: float = Field(default=Prior.exponent, ge=-10, le=10)
    """The typical exponent, beside the trend in time."""
    exponent_spread: float = Field(default=Prior.exponent_spread, ge=1e-6, le=1000)
    """Its standard deviation over technologies."""
    noise: float = Field(default=Prior.noise, ge=1e-6, le=1000)
    """The typical standard deviation of a year's change in log cost."""
    time_trend: float = Field(default=Prior.time_trend, ge=-1, le=1)
    """The yearly change in log cost that comes without production."""
    wander: float = Field(default=Prior.wander, ge=0, le=1000)
    """How far an exponent strays in a year."""


class Course(Section):
    """How experience grows, in the results' unit of production."""

    growth: Growth | Literal["past"] | None = None
    """Its yearly growth as a fraction, or `past`; unset, that of `forecast.growth`."""
    ceiling: PositiveFloat | None = None
    """The experience that an S-curve levels off at. It starts with that growth."""
    experience: dict[Year, PositiveFloat] = Field(default_factory=dict)
    """Experience by year, with steady growth in between. The forecast ends with the table."""
    production: dict[Year, NonNegativeFloat] = Field(default_factory=dict)
    """Yearly production by year, with straight lines in between. Likewise."""

    def rules(self) -> int:
        steady = self.growth is not None or self.ceiling is not None
        return steady + bool(self.experience) + bool(self.production)

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if self.rules() > 1:
            raise ValueError("give growth or a ceiling, or one table of years")
        amounts = [amount for _, amount in sorted(self.experience.items())]
        if amounts != sorted(amounts):
            raise ValueError("experience cannot fall; yearly amounts go under production")
        return self


class Scenario(Course):
    """A named future of production."""

    uncertain: bool = False
    """Whether production strays from the course as it has in the past."""
    technologies: dict[str, Course] = Field(default_factory=dict)
    """Courses of single technologies. The others are left out, unless the scenario has its own."""


class ForecastSettings(Section):
    """Settings of the forecasts."""

    models: tuple[str, ...] = ("pooled", "wright", "moore", "loglog")
    """The models to forecast with. The first that suits a series is its headline."""
    to: Year | None = None
    """The last year; unset, twenty years after each series' last."""
    growth: Growth | None = None
    """The first scenario's yearly growth of experience, as a fraction; unset, its past mean."""
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    """Further scenarios, by name."""
    rho: Coefficient = 0.19
    """The MA(1) coefficient of `wright` and `pooled`, in hindcasts too."""
    theta: Coefficient = 0.23
    """The MA(1) coefficient of `moore`, in hindcasts too."""
    prior: PriorSettings = Field(default_factory=PriorSettings)
    target: float | None = Field(default=None, gt=0)
    """One target cost for every series; unset, those under `outlook`."""
    draws: int = Field(default=2000, ge=100, le=200_000)
    """The sample paths behind each simulated probability and interval."""
    paths: int = Field(default=0, ge=0, le=200_000)
    """The sample paths to write to the `paths` table."""

    def all_scenarios(self) -> dict[str, Scenario]:
        first = "past-growth" if self.growth is None else "given-growth"
        return {first: Scenario()} | self.scenarios
