"""The audit of a published rate."""

import warnings
from typing import Unpack

import pandas as pd

from doublings.analyses.audit import best_match, further_columns, methods_of, reach_of, variants
from doublings.api.drivers import with_kinds
from doublings.api.inputs import Data, InputOptions, collect_inputs
from doublings.api.looks import Names, as_names, emit_notes, result_table
from doublings.errors import DoublingsWarning, InputError
from doublings.messages import Message
from doublings.prepare.series.experience import build_experience
from doublings.settings.base import from_flags
from doublings.settings.claims import Claim
from doublings.settings.drivers import DriverModel
from doublings.settings.sources import ITEM_KINDS


def audit(
    *data: Data,
    progress_ratio: float | str | None = None,
    learning_rate: float | str | None = None,
    tolerance: float | None = None,
    min_years: int = 5,
    method: Names = None,
    factor: Names = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Which choices of fit, years, experience and prices give a published figure.

    Args:
        data: Files or frames of costs and production. An option that is given fixes its choice.
        progress_ratio: The published figure, as a fraction. As text, such as "0.760", it keeps
            its last zero, and so its precision.
        learning_rate: Or else that, likewise.
        tolerance: How far off a match may be; by default half of the figure's last digit.
        min_years: The shortest run of years that is tried.
        method: The fits to try; by default `loglog`, `nonlinear` and `differences`.
        factor: Further columns, which are tried in logs.

    Returns:
        The table `audit`: every variant, those that match first.
    """
    claim = from_flags(
        Claim, progress_ratio=progress_ratio, learning_rate=learning_rate, tolerance=tolerance
    )
    if claim.ratios()[0] > 5:
        raise InputError(
            f"--progress-ratio is {progress_ratio}. Give a fraction, as 0.8 for 80%.",
            kind="not-a-fraction",
        )
    model, given = from_flags(DriverModel, factors=as_names(factor)), collect_inputs(data, options)
    given = with_kinds(given, model) if model.factors else given.with_lots()
    if items := given.of_kind(*ITEM_KINDS):
        raise InputError(
            "an audit needs a cost for each year, not lots or projects.",
            at=min(items),
            kind="not-for-lots",
        )
    ingested, normalised = given.read_tables()
    emit_notes(build_experience(normalised))
    series = ingested["observations"]["technology"].unique()
    emit_notes(further := given.read_non_series(ingested, dict.fromkeys(series, model)))
    published, parts = claim.ratios()[0], []
    for name, raw in ingested["observations"].groupby("technology"):
        real = normalised["observations"][normalised["observations"]["technology"] == name]
        found = variants(
            raw,
            real,
            ingested["indices"],
            claim,
            methods_of(as_names(method)),
            options,
            min_years,
            further_columns(further["factors"], name, name),
        )
        parts.append(found)
        if len(found):
            reach, picked = reach_of(found, claim), best_match(found, claim)[0] == "inconclusive"
            chance = "; some do by chance" if found["matches"].any() else ""
            summary = (
                f"{found['matches'].sum()} of {len(found)} variants match "
                f"({found['matches'].mean():.1%}){chance}. "
                f"{(found['progress_ratio'] < published).mean():.0%} give a lower progress ratio, "
                f"and 98% lie from {reach['lowest_variant']:.2f} to {reach['highest_variant']:.2f}."
                + (" The match is inconclusive: it needs choices picked to fit." if picked else "")
            )
            kind = "inconclusive-match" if picked else "audit-matches"
            warnings.warn(DoublingsWarning(Message(summary, kind=kind, at=name)), stacklevel=2)
    return result_table("audit", {"audit": pd.concat(parts, ignore_index=True)}, options)
