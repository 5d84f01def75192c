"""Which production counts towards a series' experience, and from which start.

All of it counts, with or without a cost, and `--years` only picks the years to fit. But a stated
`--initial` with `--years` holds at the first of those years, and a stated number at the first cost.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from doublings.curves.arrays import Floats
from doublings.curves.experience import inferred_initial, summed, year_before
from doublings.errors import NotApplicable
from doublings.messages import Message

Flags = NDArray[np.bool_]
Remark = tuple[str, Message]
"""A level and a message."""


@dataclass(frozen=True)
class ProductionHistory:
    """One series' production, once a year or period, in order."""

    year: Floats
    production: Floats
    """Yearly production as stated, or else from the cumulative figures."""
    peak: Floats
    """Cumulative production, held at its highest."""
    priced: Flags
    """Whether the year has a cost, be it excluded."""
    inside: Flags
    """Whether it is one of the selected years."""
    cut: bool
    """Whether years were selected."""
    step: float = 1.0
    """The most that a year or period can be after the one before it."""


@dataclass(frozen=True)
class ExperienceCount:
    """A series' experience in each year of its history, and NaN where that is unknown."""

    start: float
    """The initial experience."""
    opening: Floats
    """The experience at the start of each year."""
    closing: Floats
    """The experience at the end of each year."""
    used: Flags
    """The years that the experience rests on."""
    known: Flags
    """The years of the `production` table."""
    remarks: list[Remark]
    failure: Message | None = None
    """Why there is no initial experience, if there is none."""


def fill_cumulative(year: Floats, yearly: Floats, total: Floats) -> Floats:
    """Fill the gaps of cumulative production `total` from the yearly figures next to them."""
    total, next_to = total.copy(), np.flatnonzero(np.isclose(np.diff(year), 1))
    for at in next_to[np.isnan(total[next_to + 1])]:
        total[at + 1] = total[at] + yearly[at + 1]
    for at in next_to[np.isnan(total[next_to])][::-1]:
        earlier = total[at + 1] - yearly[at + 1]
        total[at] = earlier if earlier > 0 else np.nan
    return total


def count_reported(history: ProductionHistory) -> ExperienceCount:
    """Count experience by the file's own cumulative figures."""
    before = year_before(history.year, history.peak)
    # Last year's total is the better figure: the subtraction can lose digits.
    stated = np.where(np.isnan(before), history.peak - history.production, before)
    opening = np.where(np.isnan(stated), np.nan, np.fmax.accumulate(stated))
    first = int(history.inside.argmax())
    used = history.inside | (np.arange(len(opening)) == first - 1)
    known = np.maximum.accumulate(history.inside[::-1])[::-1]
    return ExperienceCount(float(opening[first]), opening, history.peak, used, known, [])


def _unbroken_run(history: ProductionHistory) -> tuple[int, int, int, int]:
    """Find the unbroken run of production that holds the costs.

    The result has the positions of its start, its first and last year with a cost, and its end.
    """
    year, production = history.year, history.production
    usable = np.flatnonzero(history.priced & ~np.isnan(production))
    if not len(usable):
        raise NotApplicable(
            "no year has both a cost and its production", kind="no-cost-with-production"
        )
    broken = (np.diff(year) > history.step) | np.isnan(production[1:] + production[:-1])
    runs = np.r_[0, np.cumsum(broken)]
    run = np.flatnonzero(runs == runs[usable[0]])
    if run[-1] < usable[-1]:
        raise NotApplicable(
            f"production is unknown after {year[run[-1]]:g}, and experience is not "
            "summed across it; choose --years on one side, or give cumulative production",
            kind="gap-in-production",
        )
    return int(run[0]), int(usable[0]), int(usable[-1]), int(run[-1])


def _infer_initial(history: ProductionHistory, first: int, last: int) -> float:
    if not np.allclose(np.diff(history.year[first : last + 1]), history.step, atol=1e-5):
        raise NotApplicable(
            "the initial experience can be inferred only from whole years, or equal parts of them",
            kind="uneven-years",
        )
    return inferred_initial(history.production[first : last + 1])


def count_by_summing(history: ProductionHistory, initial: str) -> ExperienceCount:
    """Count experience by summing yearly production.

    `initial` is `inferred`, `zero` or a number. If it is empty, the initial experience is inferred
    from all production, whatever years are selected.
    """
    begin, first_cost, last_cost, end = _unbroken_run(history)
    production, kept = history.production, np.flatnonzero(history.inside)
    at_cut = bool(initial) and history.cut
    first, last = (max(begin, int(kept[0])), last_cost) if at_cut else (begin, end)
    if initial not in ("", "inferred", "zero"):
        first = first_cost
    # Years of no production before the first cost add nothing, and give no rate of growth.
    first += int(np.argmax(np.r_[production[first:first_cost] > 0, True]))
    last -= int(np.argmax(np.r_[production[last_cost + 1 : last + 1][::-1] > 0, True]))
    infers, start, failure = initial in ("", "inferred"), math.nan, None
    try:
        start = (
            _infer_initial(history, first, last) if infers else float(initial.replace("zero", "0"))
        )
    except NotApplicable as error:
        failure = error.reason
    index = np.arange(len(production))
    known = (index >= first) & (index <= min(end, kept[-1]))
    opening, closing = np.full((2, len(production)), np.nan)
    opening[known] = summed(production[known], start, "start")
    closing[known] = summed(production[known], start, "end")
    used = (index >= first) & (index <= (last if infers else last_cost))
    remarks = [] if failure else list(_remarks(history, initial, start, used, begin))
    return ExperienceCount(start, opening, closing, used, known, remarks, failure)


def _remarks(
    history: ProductionHistory, initial: str, start: float, used: Flags, begin: int
) -> Iterator[Remark]:
    year, first = history.year[used], int(used.argmax())
    if not history.priced[first]:
        text = f"Production counts from {year[0]:g}, before the first cost that is used."
        yield "note", Message(text, kind="production-before-costs")
    if not history.inside[used][-1]:
        text = (
            f"The initial experience is inferred from all production, up to {year[-1]:g}; "
            "--initial inferred takes only the selected years."
        )
        yield "note", Message(text, kind="initial-from-all-production")
    earlier = float(np.nansum(history.production[:first]))
    if not earlier:
        return
    if not history.production[begin:first].any():
        if initial in ("", "inferred") or start < earlier:
            text = (
                f"Production is unknown before {year[0]:g}, so the {earlier:.6g} made in still "
                "earlier years is not summed. --initial NUMBER states the experience."
            )
            yield "warning", Message(text, kind="production-before-gap")
        return
    # What the file itself gives for that year: its cumulative figure, or all production summed.
    by_file = history.peak[first] - history.production[first]
    if math.isnan(by_file) and initial == "inferred":
        with suppress(NotApplicable):
            by_file = count_by_summing(history, "").opening[first]
    if start < 0.99 * earlier or start > 2 * by_file:
        text = (
            f"The initial experience of {start:.6g} in {year[0]:g} does not fit the file's earlier "
            f"production of {earlier:.6g}. Leave out --initial to count that."
        )
        yield "warning", Message(text, kind="initial-contradicts-file")
