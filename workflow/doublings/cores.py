"""How many cores a piece of work may use."""

import os

THREADS_VARIABLE = "DOUBLINGS_THREADS"
"""The environment variable through which a rule passes on its number of threads."""


def usable_cores() -> int:
    """The number of cores to use: as `DOUBLINGS_THREADS` says, or else all that are allowed."""
    if (given := os.environ.get(THREADS_VARIABLE, "")).isdigit():
        return max(int(given), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
