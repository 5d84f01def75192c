"""What every quick look does: load, analyse, warn, draw, and return one table."""

import logging
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from doublings.analyses.lots import without_years
from doublings.analyses.series import Series, split_series
from doublings.api.inputs import Data, InputOptions, given_by
from doublings.errors import DoublingsNote, DoublingsWarning, InputError, and_more, kind_of_message
from doublings.messages import Message
from doublings.tables.catalogue import TABLES
from doublings.tables.frames import Frames, frame, merge, messages_in
from doublings.tables.series import NOTES, SKIPPED

_MOST_PANELS = 24
_MOST_ALIKE = 10
LOG = logging.getLogger("doublings")

Names = str | Sequence[str] | None


def names(given: Names) -> Sequence[str] | None:
    return [given] if isinstance(given, str) else given or None


def announce(frames: Frames) -> None:
    """Log how the files were read, and turn the other notes and `skipped` into warnings."""
    rows: list[tuple[str, str, Message]] = []
    if (notes := frames.get("notes")) is not None:
        rows += zip(notes["technology"], notes["level"], messages_in(NOTES, notes), strict=True)
    if (skipped := frames.get("skipped")) is not None:
        for row, reason in zip(skipped.itertuples(), messages_in(SKIPPED, skipped), strict=True):
            text = f"left out of {row.method or row.table}: {reason}"
            rows.append((row.technology, "warning", Message(text, kind=reason.kind)))
    said: dict[tuple[str, str], dict[Message, str]] = {}
    for technology, level, message in rows:
        if level == "read":
            LOG.info("%s", message)
        else:
            alike = said.setdefault((level, kind_of_message(message)), {})
            alike[message.within(technology)] = technology
    for (level, _), alike in said.items():
        messages = list(alike)
        if len(messages) > _MOST_ALIKE + 1 and all(alike.values()):
            messages[_MOST_ALIKE:] = [and_more(len(messages) - _MOST_ALIKE, messages[-1])]
        category = DoublingsNote if level == "note" else DoublingsWarning
        for message in messages:
            warnings.warn(category(message), stacklevel=4)


def skips_as_faults(skipped: pd.DataFrame, place: str) -> list[Message]:
    """Turn the reasons in a table `skipped` into faults, for a result that has no other rows.

    Args:
        skipped: The rows of that table.
        place: The column that names each fault's place: `technology` or `method`.
    """
    reasons = zip(skipped[place], messages_in(SKIPPED, skipped), strict=True)
    return [reason.reworded(f"{reason.text}.").within(name) for name, reason in reasons]


def answer(table: str, frames: Frames, options: InputOptions) -> pd.DataFrame:
    """One of the frames, after its figure has been drawn if one was asked for."""
    if (target := options.get("plot")) is not None:
        from doublings.report.charts.canvas import plot
        from doublings.report.charts.catalogue import look_charts

        charts = look_charts(table, frames)
        if not charts:
            raise InputError(
                f"The table {table} has nothing to plot; leave out --plot.", kind="nothing-to-plot"
            )
        if len(charts) > _MOST_PANELS:
            raise InputError(
                f"{len(charts)} figures are too many for one plot. Pick one with --technology.",
                kind="too-many-figures",
            )
        plot(charts, Path(target) if isinstance(target, str | os.PathLike) else target)
    return frame(TABLES[table], frames[table])


def look(
    table: str,
    data: Sequence[Data],
    options: InputOptions,
    analyse: Callable[[list[Series]], Frames],
    of_lots: Callable[[Frames], Frames] | None = None,
    lots: bool = False,
) -> pd.DataFrame:
    """`of_lots` is for the files of units or lots, which all are if `lots` is set."""
    prepared = given_by(data, options).with_lots(lots).prepared()
    return look_at(table, prepared, options, analyse, of_lots)


def look_at(
    table: str,
    prepared: Frames,
    options: InputOptions,
    analyse: Callable[[list[Series]], Frames],
    of_lots: Callable[[Frames], Frames] | None = None,
) -> pd.DataFrame:
    announce(prepared)
    series, parts = split_series(prepared), [{table: frame(TABLES[table], [])}]
    if series or "items" not in prepared:
        parts = [analyse(series)]
    if "items" in prepared:
        parts.append(of_lots(prepared) if of_lots else without_years(prepared["items"], table))
        if not series and parts[-1].get(table, prepared["series"]).empty and "plot" in options:
            announce(parts[-1])
            raise InputError(
                f"The table {table} has nothing to plot; leave out --plot.", kind="nothing-to-plot"
            )
    made = merge(parts) if len(parts) > 1 else parts[0]
    announce(made)
    return answer(table, prepared | made, options)
