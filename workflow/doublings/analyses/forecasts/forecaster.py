"""One model on one series. Forecasts and their tests both go through here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.random import Generator

from doublings.analyses.forecasts.scenarios import ahead_of, expected_ahead, expected_range
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats, stream
from doublings.curves.deployment import DEGREES
from doublings.curves.fits import enough
from doublings.curves.forecast import Futures, Model
from doublings.curves.growth import uncertain
from doublings.curves.lattice import Integrated, experience_shocks, integrated
from doublings.curves.stated import Above
from doublings.curves.student import Student
from doublings.errors import NotApplicable
from doublings.settings.config import Settings
from doublings.settings.forecasts import EXPECTED, Course, Scenario

T = TypeVar("T")
LogCost = Student | Integrated | Above
"""A distribution for each year ahead."""


class Shared:
    """What all models of one series have in common over one horizon, worked out once."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], Any] = {}

    def once(self, key: tuple[str, ...], work: Callable[..., T], *arguments: Any) -> T:
        if key not in self._known:
            self._known[key] = work(*arguments)
        return cast("T", self._known[key])


@dataclass(frozen=True)
class Outlook:
    """By years ahead. Experience is its log over today's."""

    cost: LogCost
    ahead: Floats
    least: Floats
    most: Floats
    """With `least`, the 95% interval of `ahead`."""


class Forecaster:
    """All scenarios meet the same shocks."""

    def __init__(self, one: Series, model: Model, settings: Settings, rho: float) -> None:
        self.one, self.settings, self.rho = one, settings, rho
        self.x = np.log(one.known_experience() if model.needs_experience else one.experience)
        self.y = np.log(one.cost)
        enough(len(self.x), model.fewest)
        self.model = model.over(one.year)
        if model.fewest > 1 and model.needs_experience and self.x[-1] == self.x[0]:
            raise NotApplicable("experience does not grow", kind="flat-experience")
        if model.fewest > 1 and one.year[-1] == one.year[0]:
            raise NotApplicable("all observations are of one year", kind="single-year")

    def under(self, scenario: Scenario, horizon: Floats) -> Self:
        """The forecaster for a scenario. It is another only if parts have their own courses."""
        return self

    def given(self, ahead: Floats, horizon: Floats) -> LogCost:
        """`ahead` is one course, or has a row for each of the lattice's shocks to experience."""
        found = self.model.predict(self.x, self.y, ahead, horizon, self.rho)
        return found if ahead.ndim == 1 else integrated(found)

    def futures(self, size: tuple[int, int], random: Generator) -> Futures:
        return self.model.simulate(self.x, self.y, size, self.rho, random)

    def outlook(self, course: Course, horizon: Floats, shared: Shared | None = None) -> Outlook:
        """It ends early with a course that does."""
        one, settings = self.one, self.settings.forecast
        if course.growth != EXPECTED:
            ahead = ahead_of(one, course, horizon, settings)
            return Outlook(self.given(ahead, horizon[: len(ahead)]), ahead, ahead, ahead)
        once = (shared or Shared()).once
        least, ahead, most = once(("range",), expected_range, one, horizon, settings)
        if not self.model.needs_experience:
            return Outlook(self.given(ahead, horizon), ahead, least, most)
        courses = once(("lattice",), expected_ahead, one, horizon, settings, experience_shocks())
        return Outlook(self.given(courses, horizon), ahead, least, most)


@dataclass(frozen=True)
class Headline:
    """A series' first model that has a forecast, in its first scenario that has one."""

    forecaster: Forecaster
    model: str
    label: str
    scenario: Scenario
    course: Course


class Simulator:
    """Sample paths over `horizon`, as draws by years."""

    def __init__(self, forecaster: Forecaster, horizon: Floats) -> None:
        self.forecaster, self.one, self.horizon = forecaster, forecaster.one, horizon
        self.settings = forecaster.settings
        self.draws = max(self.settings.forecast.draws, self.settings.forecast.paths)

    @cached_property
    def _futures(self) -> Futures:
        own, random = self.forecaster, stream(self.settings.seed, "paths", self.one.technology)
        return own.futures((self.draws, len(self.horizon)), random)

    def expected(self) -> Floats:
        random = stream(self.settings.seed, "deployment", self.one.technology)
        shocks = random.standard_t(DEGREES, (self.draws, 1))
        return expected_ahead(self.one, self.horizon, self.settings.forecast, shocks)

    def straying(self, ahead: Floats) -> Floats:
        self.one.known_experience()
        random = stream(self.settings.seed, "production", self.one.technology)
        # Drawn for the whole horizon, so that a shorter table shares the other scenarios' shocks.
        whole = np.pad(ahead, (0, len(self.horizon) - len(ahead)), "edge")
        return uncertain(whole, self.one.production, self.draws, random)[:, : len(ahead)]

    def log_costs(self, ahead: Floats) -> Floats:
        return self._futures.until(ahead.shape[-1]).log_costs(np.nan_to_num(ahead))
