"""Notebook functions for fits."""

from typing import Unpack

import pandas as pd

from doublings.analyses import fits
from doublings.api.inputs import Data, InputOptions, Names, answer, load, names
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.fits import CurveSettings
from doublings.tables.catalogue import TABLES


def fit(*data: Data, method: Names = None, **options: Unpack[InputOptions]) -> pd.DataFrame:
    """Learning rates with their errors."""
    settings = Settings.model_validate({"fit": from_flags(CurveSettings, methods=names(method))})
    return answer(TABLES["fits"], fits.analyse(load(data, options), settings))
