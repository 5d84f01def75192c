"""The quick look that audits a published rate."""

import warnings
from typing import Annotated, Unpack

from doublings.api.declaration import Flag, quick_look
from doublings.api.options import Data, DataFrame, InputOptions, Names, as_names
from doublings.errors import DoublingsWarning, InputError
from doublings.messages import Message


@quick_look(example="ethanol.csv --progress-ratio 0.832 --years 1980:2002")
def audit(
    *data: Data,
    progress_ratio: Annotated[float | str | None, Flag("FLOAT")] = None,
    learning_rate: Annotated[float | str | None, Flag("FLOAT")] = None,
    tolerance: float | None = None,
    min_years: Annotated[int, Flag(minimum=3)] = 5,
    method: Names = None,
    factor: Annotated[Names, Flag("COLUMN")] = None,
    **options: Unpack[InputOptions],
) -> DataFrame:
    """Find the choices that give a published rate.

    It tries fits, years, measures of experience and prices. An option that is given fixes its
    choice.

    Args:
        data: Files of costs and production. In Python, DataFrames too.
        progress_ratio: The published progress ratio, as a fraction such as 0.8. In Python, text
            such as "0.760" keeps its last zero, and so its precision.
        learning_rate: Or the published learning rate, as a fraction such as 0.2. In Python, it may
            be text too.
        tolerance: How far off a match may be, as a fraction; by default half of the figure's last
            digit.
        min_years: The shortest run of years to try.
        method: The fits to try; by default `loglog`, `nonlinear` and `differences`.
        factor: Further columns to try as factors, in logs.
        **options: What describes the files, the results' money and `plot`: see `InputOptions`.

    Returns:
        The table `audit`: every variant, those that match first.
    """
    import pandas as pd

    from doublings.analyses.audit import (
        audit_methods,
        audit_variants,
        best_match,
        log_factor_columns,
        variant_range,
    )
    from doublings.api.file_kinds import declare_file_kinds
    from doublings.api.inputs import collect_inputs
    from doublings.api.looks import emit_notes, result_table
    from doublings.api.projects import with_projects
    from doublings.prepare.series.experience import build_experience
    from doublings.settings.base import section_from_flags
    from doublings.settings.claims import Claim
    from doublings.settings.drivers import DriverModel
    from doublings.settings.sources import ITEM_KINDS

    claim = section_from_flags(
        Claim, progress_ratio=progress_ratio, learning_rate=learning_rate, tolerance=tolerance
    )
    if claim.ratios()[0] > 5:
        raise InputError(
            f"--progress-ratio is {progress_ratio}. Give a fraction, as 0.8 for 80%.",
            kind="not-a-fraction",
        )
    model, given = (
        section_from_flags(DriverModel, factors=as_names(factor)),
        collect_inputs(data, options),
    )
    given = declare_file_kinds(given, model) if model.factors else with_projects(given.with_lots())
    if items := given.of_kind(*ITEM_KINDS):
        raise InputError(
            "an audit needs years, with one cost for each, and not lots or projects.",
            at=min(items),
            kind="not-for-lots",
        )
    ingested, normalised = given.read_tables()
    emit_notes(build_experience(normalised))
    series = ingested["observations"]["technology"].unique()
    emit_notes(further := given.read_non_series(ingested, dict.fromkeys(series, model)))
    emit_notes(given.notes_on_inputs(normalised, further))
    published, parts = claim.ratios()[0], []
    for name, raw in ingested["observations"].groupby("technology"):
        real = normalised["observations"][normalised["observations"]["technology"] == name]
        found = audit_variants(
            raw,
            real,
            ingested["indices"],
            claim,
            audit_methods(as_names(method)),
            {*options, *given.stated_choices()},
            min_years,
            log_factor_columns(further["factors"], name, name),
        )
        parts.append(found)
        if len(found):
            reach, picked = (
                variant_range(found, claim),
                best_match(found, claim)[0] == "inconclusive",
            )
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
