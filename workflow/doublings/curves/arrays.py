"""The array type of the mathematics, and its random streams."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
"""An array of double-precision numbers, of any shape."""


def stream(seed: int, *names: str) -> np.random.Generator:
    """Make a random generator that depends on the seed and the names alone.

    Name a stream for its purpose and its series, so that adding a series or sharding a study
    changes no other series' numbers.

    Args:
        seed: The seed of the study or the command.
        names: Words that tell this stream from every other.
    """
    digest = hashlib.sha256("\0".join((str(seed), *names)).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest[:16], "little")))


def exponentiated(logs: Floats) -> Floats:
    """Turn natural logs back into values, with NaN in place of an overflow.

    Args:
        logs: Natural logs; any shape.

    Returns:
        `exp(logs)`, and NaN where a log is 700 or more.
    """
    return np.asarray(np.exp(np.where(logs < 700, logs, np.nan)))


def reuse_freed_memory() -> None:
    """Speed up a search that allocates large arrays again and again.

    It allocates and frees 30 MiB. Once glibc has freed a block this large, it reuses smaller ones
    without mapping them anew.
    """
    np.empty(30 * 2**20, np.uint8)
