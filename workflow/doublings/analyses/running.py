"""Calling the declared analyses."""

import importlib
from collections.abc import Iterable, Sequence

from doublings.analyses.series import Series, split_series
from doublings.settings.config import Settings
from doublings.tables.catalogue import ANALYSES, TABLES
from doublings.tables.declaration import Analysis
from doublings.tables.frames import Frames, frame, merge


def run_analysis(
    analysis: Analysis, series: Sequence[Series], settings: Settings, needed: Frames
) -> Frames:
    made: Frames = importlib.import_module(analysis.module).analyse(series, settings, needed)
    return made


def result_tables(parts: Iterable[Frames]) -> Frames:
    """The declared tables among the stages' frames, merged and in their declared shape."""
    declared = ({name: data for name, data in part.items() if name in TABLES} for part in parts)
    return {name: frame(TABLES[name], data) for name, data in merge(declared).items()}


def analyse_all(ingested: Frames, prepared: Frames, settings: Settings) -> Frames:
    """Every result table, in this process: what a run would give for these inputs."""
    series = split_series(prepared)
    made: dict[str, Frames] = {}
    for name, analysis in ANALYSES.items():
        needed = merge(ingested if need == "ingest" else made[need] for need in analysis.needs)
        made[name] = run_analysis(analysis, series, settings, needed)
    return result_tables([prepared, *made.values()])
