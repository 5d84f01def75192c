"""Yearly means of a monthly or quarterly index or rate."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from doublings.errors import InputError
from doublings.lines import line_ranges
from doublings.messages import Message, where
from doublings.readers.grid import Place
from doublings.readers.prices.price_rows import Value
from doublings.readers.words.periods import Period

_MOST_FILLED = 2
"""Months a year that were never published."""


@dataclass(frozen=True)
class Observation:
    period: Period
    value: float
    place: Place


@dataclass(frozen=True)
class Means:
    values: list[Value]
    notes: list[Message]
    periods: int
    """In a year."""


def _by_month(observations: Sequence[Observation], file: str) -> dict[int, Observation]:
    """Months count from the year 0."""
    months: dict[int, Observation] = {}
    for own in observations:
        part = 0 if math.isnan(own.period.part) else own.period.part
        month = int(own.period.year) * 12 + int(part * 12 + 1e-6)
        if months.setdefault(month, own) is not own:
            raise InputError(
                "its year or month is there twice. "
                "An index or a rate is yearly, quarterly or monthly.",
                kind="repeated-year",
                at=where(file, *own.place),
            )
    return months


def yearly_means(observations: Sequence[Observation], currency: str, file: str) -> Means:
    """Of whole years only. A single month between two known ones is their geometric mean."""
    months = _by_month(observations, file)
    step = math.gcd(12, *(later - earlier for earlier, later in pairwise(sorted(months))))
    if len({month // 12 for month in months}) == len(months):
        step = 12
    known = {month: own for month, own in months.items() if not math.isnan(own.value)}
    years: dict[int, list[Observation]] = {}
    for month, own in sorted(known.items()):
        years.setdefault(month // 12, []).append(own)
    values, notes, periods = list[Value](), [], 12 // step
    for year, held in years.items():
        figures, lines = [own.value for own in held], [own.place[0] for own in held]
        gaps = [month for month in range(year * 12, year * 12 + 12) if month not in known]
        between = all(month - 1 in known and month + 1 in known for month in gaps)
        if step == 1 and len(gaps) <= _MOST_FILLED and between and min(figures) > 0:
            for month in gaps:
                around = known[month - 1], known[month + 1]
                figures.append(math.sqrt(abs(around[0].value * around[1].value)))
                lines += [own.place[0] for own in around]
                notes.append(
                    Message(
                        f"The month {year}-{month % 12 + 1:02} is missing, and was put halfway "
                        "between its neighbours.",
                        kind="month-interpolated",
                    )
                )
        if len(figures) < periods:
            notes.append(
                Message(
                    f"{year} has {len(figures)} of {periods} values, and is left out.",
                    kind="incomplete-year",
                )
            )
            continue
        first, last = held[0].place[1], held[-1].place[1]
        cells = first if first == last else f"{first}:{last.rpartition('!')[2]}"
        values.append((currency, year, statistics.fmean(figures), line_ranges(lines), cells))
    return Means(values, notes, periods)
