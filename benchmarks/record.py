"""The record of `mixture` under `expected`, with each series scored by numbers fitted to others.

It needs the reference data, which DOUBLINGS_REFERENCE_DATA names.
"""

import os
import runpy
import warnings
from pathlib import Path

import pandas as pd

from doublings import api

corpus = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/corpus.py"))
warnings.simplefilter("ignore")
sets = corpus["sets"](Path(os.environ["DOUBLINGS_REFERENCE_DATA"]))
folds = list(corpus["folds"](sets))
print(corpus["record"](folds).round(3).to_string())

ratios = {}
for name in sets:
    for window in (5, 10, 15, "all"):
        flags = {"model": ["mixture", "wright", "no-change"], "window": window}
        rows = pd.concat(api.hindcast(held[name], prior=prior, **flags) for prior, held in folds)
        crps = rows[~rows["all_technologies"]].pivot(
            index="technology", columns="model", values="crps"
        )
        for baseline in ("wright", "no-change"):
            ratios[name, baseline, window] = corpus["typical"](crps["mixture"] / crps[baseline])
print("\nGiven the production that came: CRPS over a baseline's, by window")
print(pd.Series(ratios).unstack(sort=False).round(3).to_string())
