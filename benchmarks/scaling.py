"""A study of 10,000 series of 25 years against one of 1,000, both with the template's config."""

import resource
import tempfile
from functools import partial

from workloads import invented, run, seconds, study_of

times = []
for count in (1_000, 10_000):
    with tempfile.TemporaryDirectory() as scratch:
        study = study_of(invented([25] * count), scratch)
        command = partial(run, study, "-m", "doublings")
        times.append(seconds(partial(command, "run")))
        traced = seconds(
            partial(command, "trace", "forecasts/product-00700/pooled/past-growth/2040/median")
        )
        print(f"{count:,} series: {times[-1]:.0f} s to build, {traced:.0f} s to trace", flush=True)
largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
print(
    f"Ten times the series: {times[1] / times[0]:.1f} times as long; largest process "
    f"{largest:.2f} GB"
)
