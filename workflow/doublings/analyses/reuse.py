"""Work on one series that an earlier build has done already.

An analysis over all series wraps what it does with each in `reuse_or_compute`. In a study the stage
then supplies the last build's answers under the same settings and code. Elsewhere nothing is kept.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar, cast

from doublings.analyses.series import Series

T = TypeVar("T")
_MOST_BYTES = 2**26
"""The most that a memo keeps. A large study's further series are worked out each time."""


@dataclass
class Memo:
    """The pickled results that a build may reuse, and those that it leaves for the next."""

    earlier: dict[str, bytes]
    kept: dict[str, bytes] = field(default_factory=dict)
    """What this build has used or worked out."""
    size: int = 0
    """The bytes in `kept`."""
    asked: int = 0
    reused: int = 0


_IN_USE: list[Memo] = []


@contextmanager
def offer_for_reuse(earlier: dict[str, bytes]) -> Iterator[Memo]:
    """Offer an earlier build's results for reuse within the block, and collect this one's."""
    _IN_USE.append(Memo(earlier))
    try:
        yield _IN_USE[-1]
    finally:
        _IN_USE.pop()


def _pickled(result: object) -> bytes:
    """Pickle a result. What cannot be pickled, such as a plugin's model, gives no bytes."""
    try:
        return pickle.dumps(result)
    except (pickle.PicklingError, AttributeError, TypeError):
        return b""


def reuse_or_compute(series: Series, what: object, work: Callable[[], T]) -> T:
    """Give the result of `work`, from an earlier build if that had the same series and `what`.

    The work may rest only on the series, the stage's settings and `what`, which is told apart by
    its `repr`. Whatever comes from other series must be in `what`.
    """
    if not _IN_USE:
        return work()
    memo, key = _IN_USE[-1], f"{series.fingerprint} {what!r}"
    memo.asked += 1
    if key in memo.earlier:
        memo.reused += 1
        stored = memo.earlier[key]
        result = cast("T", pickle.loads(stored))
    else:
        result = work()
        stored = _pickled(result) if memo.size < _MOST_BYTES else b""
    if stored and memo.size < _MOST_BYTES:
        memo.kept[key] = stored
        memo.size += len(stored)
    return result
