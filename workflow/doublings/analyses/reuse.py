"""Work on one series that an earlier build has done already.

An analysis over all series wraps what it does with each in `remembered`. In a study the stage then
supplies the last build's answers under the same settings and code. Elsewhere nothing is kept.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar, cast

from doublings.analyses.series import Series

T = TypeVar("T")
_MOST_BYTES = 2**26
"""Beyond this, a large study's further series are worked out again each time."""


@dataclass
class Memo:
    earlier: dict[str, bytes]
    kept: dict[str, bytes] = field(default_factory=dict)
    """What this build has used or worked out."""
    size: int = 0
    asked: int = 0
    reused: int = 0


_IN_USE: list[Memo] = []


@contextmanager
def remembering(earlier: dict[str, bytes]) -> Iterator[Memo]:
    _IN_USE.append(Memo(earlier))
    try:
        yield _IN_USE[-1]
    finally:
        _IN_USE.pop()


def _stored(result: object) -> bytes:
    """Empty for what cannot be stored, as a plugin's model may be."""
    try:
        return pickle.dumps(result)
    except (pickle.PicklingError, AttributeError, TypeError):
        return b""


def remembered(one: Series, what: object, work: Callable[[], T]) -> T:
    """The result of `work`, which may rest only on the series, the stage's settings and `what`.

    `what` is told apart by its `repr`. Whatever comes from other series must be in it.
    """
    if not _IN_USE:
        return work()
    memo, key = _IN_USE[-1], f"{one.fingerprint} {what!r}"
    memo.asked += 1
    if key in memo.earlier:
        memo.reused += 1
        stored = memo.earlier[key]
        result = cast("T", pickle.loads(stored))
    else:
        result = work()
        stored = _stored(result) if memo.size < _MOST_BYTES else b""
    if stored and memo.size < _MOST_BYTES:
        memo.kept[key] = stored
        memo.size += len(stored)
    return result
