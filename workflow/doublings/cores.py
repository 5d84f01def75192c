"""How many cores a piece of work may use."""

import os

LIMIT = "DOUBLINGS_THREADS"
"""The variable through which a rule passes on its threads."""


def cores() -> int:
    if (given := os.environ.get(LIMIT, "")).isdigit():
        return max(int(given), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
