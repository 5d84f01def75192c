"""Notebook functions for series."""

from typing import Unpack

import pandas as pd

from doublings.api.inputs import Data, InputOptions
from doublings.api.looks import read_and_analyse


def prepare(*data: Data, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Costs in one money, with the experience that the fits use.

    Args:
        data: Files or frames of costs and production.

    Returns:
        The table `series`.
    """
    return read_and_analyse("series", data, options, lambda series: {})
