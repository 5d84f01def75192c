"""Notebook functions for series."""

from typing import Unpack

import pandas as pd

from doublings.api.inputs import Data, InputOptions, answer, load_frames
from doublings.tables.catalogue import TABLES


def prepare(*data: Data, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Costs in one money, with their experience."""
    return answer(TABLES["series"], load_frames(data, options))
