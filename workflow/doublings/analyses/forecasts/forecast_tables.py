"""The `forecasts` table, and the tables that are drawn from sample paths."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from doublings.analyses.forecasts import sample_paths
from doublings.analyses.forecasts.configured_models import autocorrelation, model_of
from doublings.analyses.forecasts.doubts import history_doubts, scenario_doubts
from doublings.analyses.forecasts.forecaster import Forecaster, Headline, Outlook, Shared, Simulator
from doublings.analyses.forecasts.projections import projections
from doublings.analyses.forecasts.reference_classes import (
    class_weights,
    doubt_about_pooled,
    weights_in_words,
)
from doublings.analyses.forecasts.sample_paths import (
    Paths,
    check_paths,
    cost_quantiles,
    drawn_quantiles,
)
from doublings.analyses.forecasts.scenario_files import plan_doubts, with_plans
from doublings.analyses.forecasts.scenarios import course_of, yearly_production, years_ahead
from doublings.analyses.forecasts.stated import StatedForecaster, doubts_about
from doublings.analyses.money_factor import worth_of
from doublings.analyses.series import Note, Remarks, Series
from doublings.curves.arrays import Floats, exponentiated
from doublings.curves.lattice import scale_of
from doublings.curves.models import MODELS
from doublings.errors import NotApplicable, chosen
from doublings.messages import Message
from doublings.prepare.units import size_in
from doublings.settings.config import Settings
from doublings.settings.forecasts import EXPECTED, Course, Scenario
from doublings.settings.outlook import Target
from doublings.settings.stated import STATED
from doublings.tables.forecasts import FORECAST, LATER, PROJECTIONS
from doublings.tables.frames import Frames, Piece, stacked

_NO_COURSE = Message(
    "It has no forecast, as no scenario has a course for it. Give it one under forecast.scenarios, "
    "or state its production and set forecast.scenario to expected.",
    kind="no-course",
)


def target_of(one: Series, settings: Settings) -> float | None:
    own, share = (
        settings.outlook.targets.get(one.technology, Target()),
        settings.outlook.target_share,
    )
    return settings.forecast.target or own.target or (share and share * one.latest_cost)


def _experience(one: Series, ahead: Floats, least: Floats, most: Floats) -> dict[str, Floats]:
    today = np.log(one.experience[-1])
    return {
        "experience": exponentiated(today + ahead),
        "experience_lower_95": exponentiated(today + least),
        "experience_upper_95": exponentiated(today + most),
        "experience_multiple": exponentiated(ahead),
    }


def _stated(one: Series, outlook: Outlook, target: float) -> dict[str, Any]:
    if np.abs(outlook.cost.location).max() > 700:
        raise NotApplicable(
            "the forecast leaves the range of numbers; choose an earlier year", kind="out-of-range"
        )
    return (
        cost_quantiles(outlook.cost)
        | _experience(one, outlook.ahead, outlook.least, outlook.most)
        | {
            "log_sd": outlook.cost.scale,
            "probability_under_target": outlook.cost.cdf(np.log(np.array(target))),
        }
    )


def _strayed(simulator: Simulator, course: Floats) -> tuple[Floats, dict[str, Floats]]:
    """Draws of production that strays from its course, and their columns of experience."""
    ahead = simulator.straying(course)
    bounds, middle = drawn_quantiles(ahead), np.median(np.ascontiguousarray(ahead.T), axis=1)
    return ahead, _experience(simulator.one, middle, bounds["lower_95"], bounds["upper_95"])


def _drawn(simulator: Simulator, ahead: Floats, degrees: int, target: float) -> dict[str, Any]:
    """The columns of cost that change when production strays from its course."""
    if not simulator.forecaster.model.needs_experience:
        return {}
    logs = simulator.log_costs(ahead)
    bounds = drawn_quantiles(logs)
    under = np.nan if np.isnan(target) else (logs <= np.log(target)).mean(0)
    return {name: exponentiated(values) for name, values in bounds.items()} | {
        "log_sd": scale_of(bounds["lower_80"], bounds["upper_80"], degrees),
        "probability_under_target": under,
    }


@dataclass
class Forecast:
    """Of one series."""

    pieces: list[tuple[str, Piece]] = field(default_factory=list)
    """Of tables, by name."""
    drawn: list[Paths] = field(default_factory=list)
    """The sample paths of its first model."""
    headline: Headline | None = None


def _piece(
    simulator: Simulator, label: str, scenario: Scenario, course: Course, shared: Shared
) -> tuple[dict[str, Any], Outlook, Floats]:
    """One scenario's columns of `forecasts`, and the course or the draws of its experience."""
    forecaster, horizon = simulator.forecaster, simulator.horizon
    one, settings = forecaster.one, forecaster.settings
    target, outlook = (
        target_of(one, settings) or np.nan,
        forecaster.outlook(course, horizon, shared),
    )
    columns, ahead = _stated(one, outlook, target), outlook.ahead
    if scenario.uncertain and course.growth != EXPECTED:
        ahead, experience = shared.once(("strayed", label), _strayed, simulator, ahead)
        columns |= experience | _drawn(simulator, ahead, outlook.cost.degrees, target)
    production = shared.once(
        ("production", label), yearly_production, one, course, horizon, settings.forecast
    )
    columns |= {
        "year": one.year[-1] + horizon[: len(outlook.ahead)],
        "production": production[: len(outlook.ahead)],
        "target": target,
        "autocorrelation": forecaster.rho if forecaster.model.correlated else np.nan,
        "timing": one.timing,
        "initial": one.initial,
    }
    return columns, outlook, ahead


def _later(forecaster: Forecaster, name: str, label: str, scenario: Scenario) -> Iterator[Piece]:
    """The years after the forecast's last that the file for PyPSA-Eur needs."""
    one, settings = forecaster.one, forecaster.settings
    wanted, course = settings.exports.pypsa, course_of(one.technology, scenario)
    horizon = np.arange(1.0, wanted.to - one.year[-1] + 1)
    done = len(years_ahead(one, settings.forecast))
    exported = (
        one.technology in wanted.technologies
        if wanted.technologies
        else size_in("kW", one.cost_per) > 0
    )
    if exported and course and len(horizon) > done:
        with suppress(NotApplicable):
            simulator = Simulator(forecaster.under(scenario, horizon), horizon)
            columns = _piece(simulator, label, scenario, course, Shared())[0]
            later = {key: own[done:] for key, own in columns.items() if key in LATER.names}
            yield {"technology": one.technology, "model": name, "scenario": label} | later


def _in_order(one: Series, scenarios: Mapping[str, Scenario]) -> dict[str, Scenario]:
    """For a series without a past: the headline's, and then first those that were made for it."""
    first, *others = scenarios
    others.sort(key=lambda label: one.technology not in scenarios[label].technologies)
    return {label: scenarios[label] for label in (first, *others)}


@dataclass(frozen=True)
class Run:
    """What the forecasts of all series have in common."""

    settings: Settings
    rho: dict[str, float]
    """By model, in the order of preference."""
    scenarios: Mapping[str, Scenario] | None
    every_model: bool
    all_paths: bool
    """Whether to draw sample paths that no table of the forecast needs."""

    @staticmethod
    def of(
        series: Sequence[Series],
        settings: Settings,
        every_model: bool = False,
        scenarios: Mapping[str, Scenario] | None = None,
        all_paths: bool = False,
    ) -> "Run":
        models = chosen(settings.forecast.models, MODELS, "model")
        histories = [one for one in series if len(one.year) > 1]
        rho = {name: autocorrelation(histories, settings.forecast, name) for name in models}
        check_paths(series, settings.forecast, len(models) if every_model else 1)
        return Run(settings, rho, scenarios, every_model, all_paths)

    def _of_model(
        self, forecaster: Forecaster, name: str, with_paths: bool, remarks: Remarks, shared: Shared
    ) -> Forecast:
        one, settings = forecaster.one, forecaster.settings.forecast
        asked = self.scenarios or settings.all_scenarios()
        scenarios = {**asked} | {p.scenario: settings.scenarios[p.scenario] for p in one.plans}
        scenarios = _in_order(one, scenarios) if len(one.year) == 1 else scenarios
        horizon, target = years_ahead(one, settings), target_of(one, forecaster.settings)
        common, found = Simulator(forecaster, horizon), Forecast()
        for label, scenario in scenarios.items():
            if (course := course_of(one.technology, scenario)) is None:
                continue
            key = {"technology": one.technology, "model": name, "scenario": label}
            where = f"{name}, {label}" if len(scenarios) > 1 else name
            with remarks.attempt(one.technology, "forecasts", where):
                own = forecaster.under(scenario, horizon)
                simulator = common if own is forecaster else Simulator(own, horizon)
                columns, outlook, ahead = _piece(simulator, label, scenario, course, shared)
                found.pieces.append(("forecasts", key | columns))
                found.headline = found.headline or Headline(
                    forecaster, name, label, scenario, course
                )
                doubts = shared.once(
                    ("doubts", label), scenario_doubts, one, label, outlook.ahead, settings
                )
                if with_paths and name != STATED:
                    doubts = [*doubts, *history_doubts(one, name, outlook.cost.scale)]
                for doubt in doubts:
                    remarks.warn(one.technology, doubt)
                if with_paths and (
                    target or len(scenarios) > 1 or settings.paths or self.all_paths
                ):
                    if course.growth == EXPECTED:
                        ahead = simulator.expected()[:, : len(ahead)]
                    found.drawn.append(Paths(key, one, ahead, simulator.log_costs(ahead)))
        worth = worth_of(one, forecaster.settings.outlook)
        if found.drawn and target and worth.remark:
            remarks.note(one.technology, worth.remark)
        found.pieces += sample_paths.answers(found.drawn, target, settings.paths, worth)
        return found

    def _models(self, one: Series, remarks: Remarks) -> list[str]:
        if (stated := self.settings.stated.get(one.technology)) is None:
            return list(self.rho)
        remarks.notes += [Note(one.technology, *doubt) for doubt in doubts_about(one, stated)]
        return [STATED] if stated.total else [STATED, *self.rho]

    def _classes(self, one: Series, done: list[str], remarks: Remarks) -> list[tuple[str, Piece]]:
        if not {"mixture", "pooled"} & set(done):
            return []
        classes = class_weights(one, self.settings.forecast)
        if "mixture" in done and self.every_model:
            remarks.note(one.technology, weights_in_words(classes))
        if "pooled" in done and (doubt := doubt_about_pooled(classes)):
            say = remarks.warn if self.every_model or done[0] == "pooled" else remarks.note
            say(one.technology, doubt)
        return [("classes", classes)] if "mixture" in done else []

    def series(self, one: Series, remarks: Remarks) -> Forecast:
        settings, shared, whole = with_plans(self.settings, one), Shared(), Forecast()
        if one.plans:
            check_paths([one], settings.forecast, 1)
        done: list[str] = []
        for name in self._models(one, remarks):
            with remarks.attempt(one.technology, "forecasts", name):
                if name == STATED:
                    forecaster: Forecaster = StatedForecaster(one, settings)
                else:
                    model = model_of(name, settings.forecast, one.technology)
                    forecaster = Forecaster(one, model, settings, self.rho[name])
                found = self._of_model(
                    forecaster, name, self.every_model or not done, remarks, shared
                )
                whole.pieces += found.pieces
                if found.headline and not done:
                    whole.drawn, whole.headline = found.drawn, found.headline
                if found.headline:
                    done.append(name)
        if not done and np.isnan(one.experience).any() and "moore" not in self.rho:
            remarks.warn(
                one.technology,
                Message(
                    "It has no forecast. The model moore needs no production.", kind="no-forecast"
                ),
            )
        elif not done and one.technology in settings.stated:
            remarks.warn(one.technology, _NO_COURSE)
        for doubt in plan_doubts(one):
            remarks.warn(one.technology, doubt)
        whole.pieces += self._classes(one, done, remarks)
        whole.pieces += [(PROJECTIONS.name, row) for row in projections(one, whole.headline)]
        if (first := whole.headline) and not (self.every_model or self.all_paths):
            known = settings.forecast.all_scenarios()
            if (label := settings.exports.pypsa.scenario or next(iter(known))) in known:
                later = _later(first.forecaster, first.model, label, known[label])
                whole.pieces += [(LATER.name, piece) for piece in later]
        return whole


def analyse(
    series: Sequence[Series],
    settings: Settings,
    every_model: bool = False,
    scenarios: Mapping[str, Scenario] | None = None,
) -> Frames:
    """The tables of sample paths are of each series' headline model, or of `every_model`."""
    run, remarks = Run.of(series, settings, every_model, scenarios), Remarks()
    pieces: dict[str, list[Piece]] = defaultdict(list)
    for one in series:
        for table, piece in run.series(one, remarks).pieces:
            pieces[table].append(piece)
    return {t.name: stacked(t, pieces[t.name]) for t in FORECAST.tables} | remarks.frames()
