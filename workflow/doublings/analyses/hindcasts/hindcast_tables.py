"""Each model's past forecasts, under the config's window and knowledge of production."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from doublings.analyses.forecasts.configured_models import autocorrelation, model_of, unseeing
from doublings.analyses.hindcasts.origins import origins
from doublings.analyses.hindcasts.past_forecasts import (
    as_published,
    check_length,
    given_production,
    tell_of_guesses,
)
from doublings.analyses.hindcasts.priors import unseen_priors
from doublings.analyses.hindcasts.scores import Scored, score_tables, scored
from doublings.analyses.hindcasts.surrogate_scores import surrogate_bands
from doublings.analyses.reuse import remembered
from doublings.analyses.series import Remarks, Series
from doublings.curves.forecast import Model
from doublings.curves.models import MODELS
from doublings.curves.pooled import Pooled
from doublings.errors import NotApplicable, chosen
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.forecasts import Course
from doublings.tables.frames import Frames, Piece, frame, stacked
from doublings.tables.hindcasts import BY_WINDOW, EACH, HINDCAST, HORIZONS, PIT, REFERENCE


@dataclass(frozen=True)
class _Tested:
    """One model on one series."""

    score: Scored
    forecasts: Piece
    """Its rows of `hindcast_each`, if those were asked for."""
    remarks: Remarks


def _tested(one: Series, model: Model, settings: Settings, rho: float, each: bool) -> _Tested:
    own, remarks = settings.hindcast, Remarks()
    if own.production == "actual":
        trials = given_production(one, model, own.changes, own.horizon, rho, each)
    else:
        check_length(one, model, own.changes)
        known = list(origins(one, own.changes, own.horizon))
        course = Course(growth="expected" if own.production == "forecast" else "past")
        trials = as_published(known, model, course, settings, own.horizon, rho, each)
        tell_of_guesses(one.technology, known, remarks)
    return _Tested(scored(one, model, trials, own.horizon), trials.columns if each else {}, remarks)


def _of_model(
    series: Sequence[Series], name: str, settings: Settings, each: bool
) -> tuple[list[_Tested], Remarks]:
    """The series that the model can be tested on, and what there is to say of all."""
    rho, remarks, found = autocorrelation(series, settings.forecast, name), Remarks(), []
    unseen = name == "pooled" and settings.hindcast.prior == "leave-one-out"
    priors = unseen_priors(series, rho) if unseen else {}
    for one in series:
        with remarks.attempt(one.technology, "hindcast", name):
            model = model_of(name, settings.forecast, one.technology)
            if isinstance(model, Pooled) and one.technology in priors:
                model = replace(model, prior=priors[one.technology])
            work = partial(_tested, one, model, settings, rho, each)
            tested = remembered(one, (name, model, rho, each, settings.hindcast.window), work)
            remarks.add(tested.remarks)
            if unseen and one.technology not in priors:
                raise NotApplicable(
                    "there is no other series to fit its prior to", kind="no-series-for-prior"
                )
            found.append(tested)
    return found, remarks


def _pieces(
    series: Sequence[Series],
    name: str,
    tested: Sequence[_Tested],
    reference: Sequence[_Tested],
    settings: Settings,
) -> Iterator[tuple[str, Piece]]:
    """One model's pieces of each table."""
    scores, ranges = [own.score for own in tested], {}
    for own in tested:
        if own.forecasts:
            yield EACH.name, {"technology": own.score.one.technology, **own.forecasts}
    if settings.hindcast.surrogates and settings.hindcast.production == "actual":
        rho, common = (autocorrelation(series, settings.forecast, n) for n in (name, REFERENCE))
        ranges = surrogate_bands(name, [(s.one, s.model) for s in scores], settings, rho, common)
    yield from score_tables(scores, [own.score for own in reference], ranges, settings.seed)


def _of_window(series: Sequence[Series], settings: Settings, each: bool) -> Frames:
    own, remarks = settings.hindcast, Remarks()
    names = chosen(own.models, MODELS, "model")
    if own.production != "actual":
        settings = unseeing(settings, remarks)
    if own.prior == "leave-one-out" and "mixture" in names:
        remarks.note(
            "",
            Message(
                "Leave-one-out refits the prior of pooled alone; mixture keeps its own.",
                kind="mixture-not-refitted",
            ),
        )
    tested = {}
    for name in names:
        tested[name], said = _of_model(series, name, settings, each)
        remarks.add(said)
    if REFERENCE not in tested:
        tested[REFERENCE] = _of_model(series, REFERENCE, settings, each=False)[0]
    pieces: dict[str, list[Piece]] = defaultdict(list)
    for name in names:
        if tested[name]:
            for table, piece in _pieces(series, name, tested[name], tested[REFERENCE], settings):
                pieces[table].append({"model": name, "window": str(own.window), **piece})
    made = {
        table.name: stacked(table, pieces[table.name]) for table in (HINDCAST, EACH, PIT, HORIZONS)
    }
    made["hindcast"] = made["hindcast"].sort_values(
        ["all_technologies", "technology"], kind="stable"
    )
    return made | remarks.frames()


def analyse(
    series: Sequence[Series], settings: Settings, each: bool = False, every_window: bool = False
) -> Frames:
    """`hindcast`, `pit` and `horizons`, and with `each` every forecast in `hindcast_each`.

    They are of the first window, or of `every_window`. `hindcast_windows` sums up all.
    """
    own, parts = settings.hindcast, []
    for window in dict.fromkeys([own.window, *own.further_windows]):
        section = own.model_copy(update={"window": window})
        parts.append(_of_window(series, settings.model_copy(update={"hindcast": section}), each))
        if len(parts) > 1:
            parts[-1]["skipped"]["method"] += f", window {window}"
    if len(parts) == 1:
        return parts[0] | {BY_WINDOW.name: frame(BY_WINDOW, [])}
    whole = {
        name: pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]
    }
    overall = whole["hindcast"][whole["hindcast"]["all_technologies"]]
    return (whole if every_window else parts[0]) | {
        BY_WINDOW.name: frame(BY_WINDOW, overall[BY_WINDOW.names]),
        "skipped": whole["skipped"],
        "notes": whole["notes"].drop_duplicates(ignore_index=True),
    }
