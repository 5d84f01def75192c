"""How often each fit's 95% interval holds the true exponent, in a seeded simulation."""

import numpy as np
from scipy.special import stdtrit

from doublings.curves.methods import METHODS
from doublings.errors import NotApplicable

YEAR = np.arange(30.0)
EXPERIENCE, EXPONENT, DRAWS = 1.25**YEAR, -0.32, 500

if __name__ == "__main__":
    print("| method | noise | textbook | robust | fitted |\n| --- | --- | --- | --- | --- |")
    for name, method in METHODS.items():
        share = 0.2 if name == "floor" else 0
        truth = share + (1 - share) * EXPERIENCE**EXPONENT
        shocks = np.random.default_rng(1).normal(0, 0.05, (DRAWS, len(YEAR)))
        for kind, noise in (("independent", shocks), ("accumulating", shocks.cumsum(1))):
            held = []
            for draw in noise:
                try:
                    fit = method(YEAR, EXPERIENCE, truth * np.exp(draw), None)
                except NotApplicable:
                    continue
                margins = stdtrit(fit.degrees, 0.975) * np.array(
                    [fit.exponent_error, fit.robust_error]
                )
                held.append(abs(fit.exponent - EXPONENT) <= margins)
            plain, robust = np.mean(held, axis=0)
            print(f"| `{name}` | {kind} | {plain:.0%} | {robust:.0%} | {len(held)} |")
