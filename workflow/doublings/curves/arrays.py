"""The array type of the mathematics, and its random streams."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def stream(seed: int, *names: str) -> np.random.Generator:
    """A generator that depends on the seed and the names alone.

    Name a stream for its purpose and its series, so that adding a series or sharding a study
    changes no other series' numbers.
    """
    digest = hashlib.sha256("\0".join((str(seed), *names)).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest[:16], "little")))


def exponentiated(logs: Floats) -> Floats:
    """A value too large for a float is left empty."""
    return np.asarray(np.exp(np.where(logs < 700, logs, np.nan)))


def reuse_freed_memory() -> None:
    """Once glibc has freed a block this large, it reuses smaller ones without mapping them anew."""
    np.empty(30 * 2**20, np.uint8)
