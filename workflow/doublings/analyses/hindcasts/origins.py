"""A series as it was known in each past year."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from doublings.analyses.series import Production, Series
from doublings.curves.arrays import Floats
from doublings.curves.experience import inferred_initial, summed
from doublings.curves.hindcast import windows_of
from doublings.errors import NotApplicable

LEAST_GROWTH = 0.01
"""Of production, where it had not grown by an origin and the initial experience is inferred."""


@dataclass(frozen=True)
class Origin:
    seen: Series
    """The window, with nothing that was not known in its last year."""
    year: Floats
    cost: Floats
    ahead: Floats
    """With `year` and `cost`, what came: log experience over the window's last, as counted then."""
    guessed: bool
    """Whether the initial experience rests on `LEAST_GROWTH`."""

    @property
    def horizon(self) -> Floats:
        return np.asarray(self.year - self.seen.year[-1])


def _until(made: Production, year: float) -> Production:
    known = made.year <= year
    return replace(
        made, year=made.year[known], yearly=made.yearly[known], closing=made.closing[known]
    )


def _inferred_in(one: Series, made: Production, year: float) -> tuple[Series, bool]:
    """The whole series with the initial experience that this year gave, and if that is a guess."""
    try:
        start, guessed = inferred_initial(made.yearly[made.year <= year]), False
    except NotApplicable:
        start, guessed = made.yearly[0] / LEAST_GROWTH, True
    experience = summed(made.yearly, start, made.timing)[np.searchsorted(made.year, one.year)]
    made = replace(made, closing=summed(made.yearly, start, "end"))
    return replace(one, experience=experience, timing=made.timing, made=made), guessed


def origins(one: Series, window: int | None, horizon: int) -> Iterator[Origin]:
    """Each window of so many changes, or with None each whole history of five or more."""
    made = one.made
    inferring = made if made and made.initial == "inferred" and made.yearly[0] > 0 else None
    if inferring:
        one = one.rows(np.flatnonzero(np.isin(one.year, inferring.year)))
    for past, later in windows_of(one.year, window, horizon):
        now = one.year[past[-1]]
        whole, guessed = _inferred_in(one, inferring, now) if inferring else (one, False)
        seen = replace(whole.rows(past), made=whole.made and _until(whole.made, now))
        x = np.log(whole.experience)
        yield Origin(seen, one.year[later], one.cost[later], x[later] - x[past[-1]], guessed)
