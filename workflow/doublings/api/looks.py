"""What every quick look does: load, analyse, warn, draw, and return one table."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from doublings.analyses.series import Series, split_series
from doublings.api.inputs import Data, InputOptions, load_frames
from doublings.errors import DoublingsWarning, InputError
from doublings.tables.catalogue import TABLES
from doublings.tables.frames import Frames, frame

_MOST_PANELS = 24

Names = str | Sequence[str] | None


def names(given: Names) -> Sequence[str] | None:
    return [given] if isinstance(given, str) else given or None


def announce(frames: Frames) -> None:
    """Turn the rows of `notes` and `skipped` into warnings."""
    messages = []
    if "notes" in frames:
        for technology, _, message in frames["notes"].itertuples(index=False):
            messages.append(f"{technology}: {message}" if technology else message)
    if "skipped" in frames:
        for technology, table, method, reason in frames["skipped"].itertuples(index=False):
            messages.append(f"{technology}: left out of {method or table}: {reason}")
    for message in dict.fromkeys(messages):
        warnings.warn(message, DoublingsWarning, stacklevel=4)


def answer(table: str, frames: Frames, options: InputOptions) -> pd.DataFrame:
    """One of the frames, after its figure has been drawn if one was asked for."""
    if (target := options.get("plot")) is not None:
        from doublings.report.canvas import plot
        from doublings.report.figures import look_charts

        charts = look_charts(table, frames)
        if not charts:
            raise InputError(f"The table {table} has nothing to plot; leave out --plot.")
        if len(charts) > _MOST_PANELS:
            raise InputError(
                f"{len(charts)} figures are too many for one plot. Pick one with --technology."
            )
        plot(charts, Path(target) if isinstance(target, str | os.PathLike) else target)
    return frame(TABLES[table], frames[table])


def look(
    table: str,
    data: Sequence[Data],
    options: InputOptions,
    analyse: Callable[[list[Series]], Frames],
) -> pd.DataFrame:
    prepared = load_frames(data, options)
    announce(prepared)
    made = analyse(split_series(prepared))
    announce(made)
    return answer(table, prepared | made, options)
