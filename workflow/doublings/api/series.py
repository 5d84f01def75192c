"""The quick look at the series as the fits get them."""

from typing import Unpack

from doublings.api.declaration import quick_look
from doublings.api.options import Data, DataFrame, InputOptions


@quick_look(example="prices.csv --money EUR2020")
def prepare(*data: Data, **options: Unpack[InputOptions]) -> DataFrame:
    """Show costs in one money, with their experience.

    Args:
        data: Files of costs and production. In Python, DataFrames too.
        **options: What describes the files, the results' money and `plot`: see `InputOptions`.

    Returns:
        The table `series`.
    """
    from doublings.api.looks import read_and_analyse

    return read_and_analyse("series", data, options, lambda series: {})
