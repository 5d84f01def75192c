"""The model `stated`: a series' forecast from assumed values."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.random import Generator

from doublings.analyses.fits.components import exponent_of
from doublings.analyses.forecasts.forecaster import Forecaster, Outlook, Shared
from doublings.analyses.forecasts.scenarios import ahead_of
from doublings.analyses.series import Series
from doublings.curves.arrays import Floats
from doublings.curves.forecast import Futures, Model
from doublings.curves.lattice import Integrated
from doublings.curves.prior import Classes
from doublings.curves.stated import Above, Assumed, OfClass, Part, Sum
from doublings.errors import InputError, NotApplicable
from doublings.messages import Message
from doublings.prepare.units import size_in
from doublings.settings.config import Settings
from doublings.settings.forecasts import EXPECTED, Course, Scenario
from doublings.settings.stated import Stated, StatedPart, part_name
from doublings.tables.display import cost_unit


def floor_of(one: Series, stated: Stated) -> float:
    """In the series' money and unit."""
    if stated.floor >= (cost := stated.total or one.latest_cost):
        raise InputError(
            f"the floor of {stated.floor:g} is not under the cost of {cost:g}.",
            kind="floor-above-cost",
            at=one.technology,
        )
    return stated.floor * one.latest_cost / cost


def doubt_about_rate(rate: float | None) -> Message | None:
    if rate is None or rate <= 0.5:
        return None
    return Message(
        f"A learning rate of {rate:.0%} is very high. If {rate:g} is a progress ratio, "
        f"the rate is {1 - rate:g}.",
        kind="very-high-rate",
    )


def doubts_about(one: Series, stated: Stated) -> Iterator[tuple[str, Message]]:
    """Levels and messages."""
    if stated.floor and not stated.total:
        share = stated.floor / one.latest_cost
        yield (
            "warning" if share < 0.05 else "note",
            Message(
                f"The floor of {stated.floor:g} is taken in the results' unit, "
                f"{cost_unit(vars(one))}. That is {100 * share:.2g}% of the last cost.",
                kind="floor-unit",
            ),
        )
    parts: list[Stated | StatedPart] = [*stated.components.values()] or [stated]
    for part in parts:
        if doubt := doubt_about_rate(part.learning_rate):
            yield "warning", doubt
    if stated.reference_class:
        like = "a commodity" if stated.reference_class == "commodity" else "a typical technology"
        yield (
            "note",
            Message(
                f"The forecast is that of {like}, and rests on no history of this cost.",
                kind="class-without-history",
            ),
        )
    elif not (stated.noise or any(part.learning_rate_error for part in parts)):
        yield (
            "warning",
            Message(
                "No error of the learning rate is stated, so the interval leaves it out.",
                kind="no-rate-error",
            ),
        )
    elif not stated.noise:
        yield (
            "note",
            Message(
                "The interval holds only the stated error of the rate. Real costs also wander, by "
                f"about {Classes.typical_noise:.2f} a year in logs; a stated noise adds that.",
                kind="no-noise",
            ),
        )


class StatedForecaster(Forecaster):
    def __init__(self, one: Series, settings: Settings) -> None:
        flags = Assumed(
            exponent=0, fewest=1, needs_every_year=False, stepwise=False, correlated=False
        )
        super().__init__(one, flags, settings, 0.0)
        self.stated = settings.stated[one.technology]
        self.whole = Sum(floor_of(one, self.stated), ())

    def _model(self, name: str, own: Stated | StatedPart) -> Model:
        if own.learning_rate is None:
            prior = Classes(**dict(self.settings.forecast.mixture))
            return OfClass(prior=prior, declared=self.stated.reference_class)
        exponent, error = exponent_of(name, own.learning_rate, own.learning_rate_error)
        return Assumed(exponent=exponent, error=error, noise=self.stated.noise)

    def _part(self, name: str, own: StatedPart, scenario: Scenario, horizon: Floats) -> Part:
        stated = self.stated
        assert stated.total and stated.experience
        part = Part(self._model(name, own), own.cost / stated.total * self.one.latest_cost)
        experience = own.experience or own.experience_ratio * stated.experience
        steady = None if own.growth is None else Course(growth=own.growth)
        if (course := scenario.technologies.get(name, steady)) is None:
            size = size_in(own.unit, stated.unit or "") if own.unit and own.experience else 1
            if np.isnan(size):
                raise NotApplicable(
                    f"{name} has a unit of its own, and so needs its own course",
                    kind="part-needs-course",
                )
            return replace(part, experience_ratio=experience * size / stated.experience)
        if course.growth == EXPECTED:
            raise NotApplicable(
                f"{name} has no past from which to expect its growth", kind="no-past-growth"
            )
        alone = replace(self.one, experience=np.array([experience]), production=np.array([np.nan]))
        try:
            return replace(part, course=ahead_of(alone, course, horizon, self.settings.forecast))
        except NotApplicable as error:
            raise NotApplicable(f"for {name}, {error}", kind=error.reason.kind) from None

    def under(self, scenario: Scenario, horizon: Floats) -> Self:
        name, other = self.one.technology, copy(self)
        parts = [
            self._part(part_name(name, part), own, scenario, horizon)
            for part, own in sorted(self.stated.components.items())
        ] or [Part(self._model(name, self.stated), self.one.latest_cost - self.whole.floor)]
        other.whole = replace(self.whole, parts=parts)
        return other

    def outlook(self, course: Course, horizon: Floats, shared: Shared | None = None) -> Outlook:
        ends = (len(part.course) for part in self.whole.parts if part.course is not None)
        return super().outlook(course, horizon[: min(ends, default=len(horizon))])

    def given(self, ahead: Floats, horizon: Floats) -> Above | Integrated:
        return self.whole.predict(ahead, horizon)

    def futures(self, size: tuple[int, int], random: Generator) -> Futures:
        return self.whole.simulate(size, random)
