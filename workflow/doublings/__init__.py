"""Experience curves with error bars, tested forecasts and traceable numbers.

The functions for notebooks are in `doublings.api`.
"""

__version__ = "0.3.0"
