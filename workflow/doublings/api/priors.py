"""Fitting the priors of `pooled` and `mixture`, and passing one on."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, Unpack

import pandas as pd

from doublings.analyses.forecasts.configured_models import autocorrelation
from doublings.analyses.hindcasts.priors import fitted_prior
from doublings.analyses.hindcasts.refitting import fitted_mixture
from doublings.analyses.series import Series, split_series
from doublings.api.inputs import Data, InputOptions, load_frames
from doublings.api.looks import emit_notes, read_and_analyse, result_table
from doublings.bundled import bundled
from doublings.errors import InputError, chosen
from doublings.files import file_hash, files_under
from doublings.prepare.money.conversion import normalise
from doublings.prepare.series.experience import build_experience
from doublings.prepare.sources.ingest import Input, ingest, study_inputs
from doublings.settings.base import Section, parse
from doublings.settings.config import Settings
from doublings.settings.priors import MixtureSettings, PriorSettings, SlowingSettings
from doublings.settings.sources import Sources
from doublings.tables.frames import Frames

GivenPrior: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Mapping[str, float] | None
"""`shipped`, what `prior` returned, or a file of what `doublings prior --json` printed."""


def prior_settings(given: GivenPrior) -> dict[str, Section]:
    """The sections of the forecasts' settings that it sets."""
    values: Any = given
    if isinstance(given, pd.DataFrame):
        values = given.to_dict("records")
    elif given is None or given == "shipped":
        return {}
    elif not isinstance(given, Mapping):
        try:
            values = json.loads(Path(given).read_bytes())
        except (OSError, ValueError, RecursionError):
            values = None
    values = values[0] if isinstance(values, list) and len(values) == 1 else values
    place = str(given) if isinstance(given, str | os.PathLike) else "the prior"
    if not isinstance(values, Mapping):
        raise InputError(
            "it is no prior. Give shipped, for a hindcast leave-one-out, or a file from "
            "`doublings prior --json`.",
            kind="not-a-prior",
            at=place,
        )
    left = {name: value for name, value in values.items() if name != "technologies"}
    slowing = {name: left.pop(name) for name in SlowingSettings.model_fields if name in left}
    of_mixture = MixtureSettings.model_fields.keys() - PriorSettings.model_fields.keys()
    if not slowing and of_mixture.isdisjoint(left):
        return {"prior": parse(PriorSettings, left, place)}
    return {
        "mixture": parse(MixtureSettings, left, place),
        "deployment": parse(SlowingSettings, slowing, place),
    }


def check_class_is_used(reference_class: str | None, models: Collection[str]) -> None:
    if reference_class and "mixture" not in models:
        raise InputError(
            "--reference-class changes only the model mixture. Add --model mixture.",
            kind="needs-option",
        )


def _table_1(folder: Path) -> Frames:
    """The papers template lists these series, as the only ones with inferred experience."""
    from doublings.study.config import read_yaml

    listed = parse(Sources, read_yaml(bundled("workflow/templates/papers"), "sources.yaml")).sources
    found = {file_hash(path): path for path in files_under(folder).values()}
    wanted = {name: source for name, source in listed.items() if source.initial == "inferred"}
    if lacking := [name for name, source in wanted.items() if source.pinned_sha256 not in found]:
        raise InputError(
            f"it lacks {len(lacking)} of Table 1's files, such as {lacking[0]}. "
            "`doublings refresh` in a study from the papers template fetches them to data/raw.",
            kind="no-such-file",
            at=str(folder),
        )
    inputs = {
        name: Input(found[s.pinned_sha256 or ""], name, s.file, s) for name, s in wanted.items()
    }
    return normalise(ingest(inputs, need_money=False), Settings().money, keep_own=True)


def _of_study(root: Path) -> tuple[Frames, Settings]:
    from doublings.study.config import load_settings, load_sources

    settings, sources = load_settings(root), load_sources(root)
    frames = ingest(study_inputs(root, sources), True, sources.series, settings.units)
    return normalise(frames, settings.money), settings


def _files(data: Sequence[Data], options: InputOptions) -> list[list[Series]]:
    """Each as a set of its own."""
    loaded = [load_frames([item], options) for item in data]
    for frames in loaded:
        emit_notes(frames)
    return [split_series(frames) for frames in loaded]


def prior(
    *data: Data,
    table_1: str | os.PathLike[str] | None = None,
    study: str | os.PathLike[str] | None = None,
    model: str = "pooled",
    deployment: Sequence[Data] = (),
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """The numbers that `pooled` or `mixture` borrow from other technologies, fitted anew.

    Args:
        data: Files or frames of costs and production. For `mixture`, each counts alike.
        table_1: A folder with the 50 series of Table 1 of Lafond et al. (2018).
        study: Or else a study's folder.
        model: `pooled`, or `mixture`, which has the numbers of the scenario `expected` too.
        deployment: Files or frames that count for `expected` alone.

    Returns:
        One row, which `forecast` and `hindcast` take as their `prior`.
    """
    mixture = chosen([model], ("pooled", "mixture"), "model with a prior") == ["mixture"]
    given = bool(data) + (table_1 is not None) + (study is not None)
    if not given or (given > 1 and (study or not mixture)) or (options and not data):
        raise InputError("Name files, or with no other flag a study or --table-1.", kind="no-input")
    if deployment and not mixture:
        raise InputError(
            "--deployment is for the numbers of expected. Add --model mixture.", kind="needs-option"
        )
    settings, sets = Settings(), []
    if data and not mixture:
        rho = autocorrelation([], settings.forecast, "pooled")
        return read_and_analyse("prior", data, options, lambda series: fitted_prior(series, rho))
    if table_1 is not None:
        sets.append(split_series(build_experience(_table_1(Path(table_1)))))
    if study is not None:
        frames, settings = _of_study(Path(study))
        sets.append(split_series(build_experience(frames)))
    if mixture:
        made = fitted_mixture(sets + _files(data, options), _files(deployment, options))
    else:
        made = fitted_prior(sets[0], autocorrelation(sets[0], settings.forecast, "pooled"))
    emit_notes(made)
    return result_table("mixture_prior" if mixture else "prior", made, options)
