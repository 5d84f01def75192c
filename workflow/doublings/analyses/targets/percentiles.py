"""How far the windows of one series disagree (Nemet 2009, Tables 1 and 3)."""

import numpy as np

from doublings.curves.arrays import Floats
from doublings.tables.frames import Piece

_SHARES = np.array([5, 50, 95])
_NEVER = 1e300


def _spread(values: Floats, downward: bool = False) -> Floats:
    """Percentiles by Hazen's rule, and the standard deviation. NaN is never, and ranks last."""
    known = values[~np.isnan(values)]
    ranked = np.where(np.isnan(values), -_NEVER if downward else _NEVER, values)
    ends = np.percentile(ranked, 100 - _SHARES if downward else _SHARES, method="hazen")
    whole = len(known) == len(values) > 1 and np.abs(known).max() < 1e150
    return np.append(
        np.where(np.abs(ends) < 1e200, ends, np.nan), known.std(ddof=1) if whole else np.nan
    )


def percentiles(windows: Piece) -> list[Piece]:
    """Of one series' piece of `windows`. Rates run downward, as crossover years run upward."""
    pieces: list[Piece] = []
    last = windows["last_year"]
    for name, chosen in (("all", np.full(len(last), True)), ("latest", last == last.max())):
        own = {
            "technology": windows["technology"],
            "windows": name,
            "statistic": np.array([*map(str, _SHARES), "sd"], dtype=object),
            "n": int(chosen.sum()),
            "learning_rate": _spread(windows["learning_rate"][chosen], downward=True),
        }
        if "subsidy" in windows:
            subsidy, saved = windows["subsidy"][chosen], windows["niche_savings"][chosen]
            share = (saved / np.where(subsidy > 0, subsidy, np.nan))[subsidy > 0]
            own |= {
                "crossover_year": _spread(windows["crossover_year"][chosen]),
                "subsidy": _spread(subsidy),
                "subsidy_after_niches": _spread(subsidy - saved),
                "niche_share": _spread(share) if len(share) else np.nan,
                "never": int(np.isnan(windows["crossover_year"][chosen]).sum()),
                "money_unit": windows["money_unit"],
            }
        pieces.append(own)
    return pieces
