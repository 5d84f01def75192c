"""The notebook function for a cost that is a sum of parts."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from doublings.analyses.fits import components as analysis
from doublings.api.looks import result_table
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.outlook import OutlookSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def components(
    parts: Mapping[str, Mapping[str, Any]],
    *,
    product: str = "product",
    doublings: int | None = None,
    seed: int | None = None,
    plot: "str | os.PathLike[str] | Figure | None" = None,
) -> pd.DataFrame:
    """The cost of a sum of parts after each doubling (Ferioli et al. 2009, Eq 5).

    Args:
        parts: By name, each part's `cost` today and its `learning_rate`, as a fraction. It may
            add the `learning_rate_error`, and as `experience_ratio` its experience over the
            product's.
        product: The name of the sum.
        doublings: How many to follow; 10 by default.
        seed: Seeds the random draws; 1 by default.
        plot: A file or a matplotlib figure to draw into.

    Returns:
        The table `components`, with the rate that the sum seems to have.
    """
    section = from_flags(
        OutlookSettings, components={product: parts}, component_doublings=doublings
    )
    rows = analysis.components(from_flags(Settings, outlook=section, seed=seed))
    return result_table("components", {"components": rows}, {} if plot is None else {"plot": plot})
