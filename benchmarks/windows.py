"""All of Nemet's windows for 1,000 series, against `numpy.polyfit` for each."""

import numpy as np
from workloads import invented, seconds

from doublings.curves.windows import all_windows

LENGTH, SHORTEST = 25, 10
SERIES = [
    (rows["year"].to_numpy(float), *np.log(rows[["cumulative_production", "cost"]].to_numpy().T))
    for _, rows in invented([LENGTH] * 1000).groupby("technology")
]
WINDOWS = [
    slice(first, end) for first in range(LENGTH) for end in range(first + SHORTEST, LENGTH + 1)
]

taken = seconds(lambda: [all_windows(year, x, y, SHORTEST) for year, x, y in SERIES], 5)
plain = seconds(lambda: [np.polyfit(x[rows], y[rows], 1) for _, x, y in SERIES for rows in WINDOWS])
print(f"Windows: {plain / taken:.0f} times as fast as polyfit")
