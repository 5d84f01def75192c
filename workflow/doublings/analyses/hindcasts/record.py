"""The record of the headline forecast, scored as it is published, beside two baselines."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from doublings.analyses.forecasts.configured_models import autocorrelation, model_of, unseeing
from doublings.analyses.forecasts.scenarios import course_of
from doublings.analyses.hindcasts.origins import origins
from doublings.analyses.hindcasts.past_forecasts import (
    Trials,
    as_published,
    check_length,
    tell_of_guesses,
)
from doublings.analyses.hindcasts.priors import sample_of
from doublings.analyses.hindcasts.scores import Scored, score_tables, scored
from doublings.analyses.reuse import remembered
from doublings.analyses.series import Remarks, Series
from doublings.curves.models import MODELS
from doublings.errors import chosen
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.forecasts import (
    EXPECTED,
    FROM_A_FILE,
    PAST_GROWTH,
    Course,
    ForecastSettings,
)
from doublings.tables.frames import Frames, Piece, stacked
from doublings.tables.hindcasts import BASELINES, RECORD, REFERENCE


@dataclass(frozen=True)
class _Deployment:
    """Of one series' forecasts of experience."""

    count: int
    inside: int
    error: float
    """The summed absolute error of its log."""


def _deployment(trials: Trials) -> _Deployment:
    own = trials.columns
    came = own["actual_experience"]
    inside = (came >= own["experience_lower_95"] * (1 - 1e-9)) & (
        came <= own["experience_upper_95"] * (1 + 1e-9)
    )
    return _Deployment(len(came), int(inside.sum()), np.abs(np.log(own["experience"] / came)).sum())


def _deployment_columns(
    own: dict[str, _Deployment], steady: dict[str, _Deployment]
) -> tuple[Piece, Piece]:
    """For each technology, and for all."""
    count, inside, error = np.array([list(vars(one).values()) for one in own.values()]).T
    baseline = np.array([steady[name].error if name in steady else np.nan for name in own])
    # Exactly steady growth is foretold without error, and has no ratio.
    known = (error > 1e-9) & (baseline > 1e-9)
    ratios = np.where(known, error, np.nan) / np.where(known, baseline, np.nan)
    return (
        {"experience_coverage_95": inside / count, "experience_error_ratio": ratios},
        {
            "experience_coverage_95": inside.sum() / count.sum(),
            "experience_error_ratio": np.exp(np.log(ratios[known]).mean())
            if known.any()
            else np.nan,
        },
    )


def _testable_scenario(settings: ForecastSettings, remarks: Remarks) -> str:
    """The headline's, unless it is a plan that only today's knowledge could have made."""
    label, scenario = next(iter(settings.all_scenarios().items()))
    courses = (scenario, *scenario.technologies.values())
    planned = scenario == FROM_A_FILE or any(
        c.ceiling or c.experience or c.production for c in courses
    )
    if scenario.uncertain or planned:
        remarks.note(
            "",
            Message(
                f"The scenario {label} cannot be tried on the past, so the record is that of the "
                "headline's model under expected.",
                kind="scenario-not-testable",
            ),
        )
        return EXPECTED
    return label


def _tried(
    one: Series, procedures: Sequence[tuple[str, str]], course: Course, settings: Settings
) -> tuple[dict[tuple[str, str], tuple[Scored, _Deployment]], Remarks]:
    """By model and scenario. The first is the headline, whose scenario has that `course`."""
    found, remarks, horizon, headline = {}, Remarks(), settings.hindcast.horizon, procedures[0]
    # A baseline counts only for the series that the headline's own model can forecast.
    with remarks.attempt(one.technology, RECORD.name):
        check_length(one, MODELS[headline[0]], None)
        if MODELS[headline[0]].needs_experience:
            one.known_experience()
        known = list(origins(one, None, horizon))
        for key in procedures:
            model = model_of(key[0], settings.forecast, one.technology)
            if key != headline and model.needs_experience and np.isnan(known[0].ahead).any():
                continue
            rho = autocorrelation([], settings.forecast, key[0])
            own = course if key == headline else Course(growth="past")
            trials = as_published(known, model, own, settings, horizon, rho, bounds=False)
            found[key] = scored(one, model, trials, horizon), _deployment(trials)
        tell_of_guesses(one.technology, known, remarks)
    return found, remarks


def analyse(series: Sequence[Series], settings: Settings) -> Frames:
    remarks = Remarks()
    settings = unseeing(settings, remarks)
    if not (models := chosen(settings.forecast.models[:1], MODELS, "model")):
        return {RECORD.name: stacked(RECORD, [])} | remarks.frames()
    headline = models[0], _testable_scenario(settings.forecast, remarks)
    scenario = settings.forecast.named_scenarios()[headline[1]]
    procedures = list(dict.fromkeys([headline, *((name, PAST_GROWTH) for name in BASELINES)]))
    scores: dict[tuple[str, str], list[Scored]] = defaultdict(list)
    deployments: dict[tuple[str, str], dict[str, _Deployment]] = defaultdict(dict)
    if len(sample := sample_of(series)) < len(series):
        remarks.note(
            "",
            Message(
                f"The record is that of {len(sample)} series, picked by chance.",
                kind="record-of-sample",
            ),
        )
    for one in sorted(sample, key=lambda one: one.technology):
        if (course := course_of(one.technology, scenario)) is None:
            continue
        work = partial(_tried, one, procedures, course, settings)
        found, said = remembered(one, RECORD.name, work)
        remarks.add(said)
        for key, (score, deployment) in found.items():
            scores[key].append(score)
            deployments[key][one.technology] = deployment
    pieces: list[Piece] = []
    reference = REFERENCE, PAST_GROWTH
    for key in filter(scores.__getitem__, procedures):
        tables = score_tables(scores[key], scores[reference], {}, settings.seed)
        parts = [piece for name, piece in tables if name == "hindcast"]
        further: tuple[Piece, Piece] = {}, {}
        if key == headline and scenario.growth == EXPECTED:
            further = _deployment_columns(deployments[key], deployments[reference])
        about = {"model": key[0], "scenario": key[1], "headline": key == headline}
        pieces += [{**about, **part, **more} for part, more in zip(parts, further, strict=True)]
    rows = stacked(RECORD, pieces).sort_values(["all_technologies", "technology"], kind="stable")
    return {RECORD.name: rows} | remarks.frames()
