"""What every quick look takes: files or frames, and the options that describe them."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TypeAlias, TypedDict

import pandas as pd

from doublings.analyses.series import Series, split_series
from doublings.errors import DoublingsWarning
from doublings.tables.declaration import Table
from doublings.tables.frames import Frames, frame

Data: TypeAlias = str | os.PathLike[str] | pd.DataFrame


class InputOptions(TypedDict, total=False):
    """The flags that describe the input, and those that choose the money."""

    technology: str
    entity: str
    currency: str
    price_year: int | str
    cost_per: str
    unit: str
    format: str
    sheet: str
    range: str
    columns: Mapping[str, str]
    years: str
    exclude: Sequence[float]
    repeats: str
    timing: str
    initial: float | str
    money: str
    order: str
    indices: Sequence[str | os.PathLike[str]]
    rates: Sequence[str | os.PathLike[str]]


def load_frames(data: Sequence[Data], options: InputOptions) -> Frames:
    """The prepared frames of a quick look, by the same functions as a study's."""
    raise NotImplementedError


def load(data: Sequence[Data], options: InputOptions) -> list[Series]:
    prepared = load_frames(data, options)
    announce(prepared)
    return split_series(prepared)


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


def answer(table: Table, frames: Frames) -> pd.DataFrame:
    """A quick look's table, after its remarks have been announced."""
    announce(frames)
    return frame(table, frames[table.name])
