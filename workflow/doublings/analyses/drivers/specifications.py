"""How far a learning rate depends on the model: on its other terms, and on being shared."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from doublings.analyses.drivers.coefficients import ModelEstimate, rate_columns
from doublings.errors import NotApplicable
from doublings.messages import Message
from doublings.settings.drivers import EXPERIENCE, TREND
from doublings.tables.display import format_percent

_ENTANGLED = 2.5
"""Terms that widen an error so many times cannot be told apart."""
_MOST_GROUPS = 200
_ALONE = "experience alone"


def _choices(others: list[str], dated: bool) -> Iterator[list[str]]:
    yield []
    yield from ([name] for name in others)
    yield from ([name for name in others if name != left] for left in others)
    yield others
    if dated and TREND not in others:
        yield [*others, TREND]


def specification_rows(found: ModelEstimate) -> list[dict[str, Any]]:
    """Give the rows of `specifications`: the learning rate under other choices of terms.

    The choices are no other term, each alone, all but each, all, and all with a trend.
    """
    design, others, rows = found.design, list(found.terms)[1:], []
    columns = {TREND: design.sample.time} | found.terms
    for names in dict.fromkeys(map(tuple, _choices(others, not np.isnan(columns[TREND]).any()))):
        with suppress(NotApplicable):
            fitted, chosen = (
                design.fit({n: columns[n] for n in (EXPERIENCE, *names)}),
                names == tuple(others),
            )
            low, high = (found.low, found.high) if chosen else fitted.bounds()
            value, error = fitted.stated.values[0], fitted.stated.errors[0]
            about = {"specification": " + ".join(names) or _ALONE, "chosen": chosen}
            about |= {"estimate": value, "error": found.rows[0]["error"] if chosen else error}
            rows.append(about | rate_columns(value, low[0], high[0]))
    return rows


def _words(name: str) -> str:
    return "time" if name == TREND else name


def collinearity_notes(
    found: ModelEstimate, tried: list[dict[str, Any]]
) -> Iterator[tuple[str, Message]]:
    """Yield levels and messages on terms that move together, and on how far the rate moves.

    `tried` has the model's rows of `specifications`.
    """
    design, terms, named = found.design, found.terms, set()
    for row in found.rows[: len(terms)]:
        name, others = row["term"], [other for other in terms if other != row["term"]]
        if row["inflation"] >= _ENTANGLED and name not in named:
            rival = max(others, key=lambda other: design.inflation(terms, name, [other]))
            named.add(rival)
            yield (
                "warning",
                Message(
                    f"By {design.method}, {_words(name)} and {_words(rival)} move together, and "
                    f"cannot be told apart well. The other terms make the error of {_words(name)} "
                    f"{row['inflation']:.1f} times as large.",
                    kind="entangled-terms",
                ),
            )
    if TREND not in terms and tried[-1]["specification"].endswith(TREND):
        timed, others = terms | {TREND: design.sample.time}, list(terms)[1:]
        before, after = (
            design.inflation(timed, EXPERIENCE, rivals) for rivals in (others, [*others, TREND])
        )
        if after / before >= _ENTANGLED:
            yield (
                "note",
                Message(
                    f"By {design.method}, experience and time cannot be told apart well. With a "
                    "trend the rate would be "
                    f"{format_percent(tried[-1]['learning_rate'], 0.03)}, and "
                    f"its error {tried[-1]['error'] / max(found.rows[0]['error'], 1e-300):.1f} "
                    "times as large.",
                    kind="entangled-with-time",
                ),
            )
    if len(tried) > 1:
        low, high = (end(tried, key=lambda row: row["learning_rate"]) for end in (min, max))
        ends = (
            f"{format_percent(end_row['learning_rate'], 0.03)} ({end_row['specification']})"
            for end_row in (low, high)
        )
        yield (
            "note",
            Message(
                f"By {design.method}, the terms chosen move the rate from {' to '.join(ends)}.",
                kind="rate-across-specifications",
            ),
        )


def group_rows(found: ModelEstimate) -> list[dict[str, Any]]:
    """Give the rows of `groups`: each group's or series' rate, and the test that they agree."""
    design, x = found.design, found.terms[EXPERIENCE]
    labels = (design.sample.rows["series"] if design.groups is None else design.groups).to_numpy()
    names = [name for name in sorted(set(labels)) if np.ptp(x[labels == name]) > 1e-9]
    if len(set(labels)) < 2:
        return []
    if not 2 <= len(names) <= _MOST_GROUPS:
        raise NotApplicable(
            f"it needs from 2 to {_MOST_GROUPS} groups within which experience grows",
            kind="groups-not-comparable",
        )
    others = dict(list(found.terms.items())[1:])
    slopes = {f"{EXPERIENCE} of {name}": x * (labels == name) for name in names}
    apart = design.unclustered().fit(slopes | others)
    against = design.unclustered().fit(dict(list(slopes.items())[1:]) | found.terms)
    tested = slice(len(names) - 1)
    statistic, p_value = against.stated.all_zero(tested)
    test = {"statistic": statistic, "p_value": p_value}
    if against.lasting:
        test["lasting_p_value"] = np.fmax(against.lasting.all_zero(tested)[1], p_value)
    low, high = apart.bounds()
    return [
        {"group": name, "n": (labels == name).sum()}
        | rate_columns(apart.stated.values[at], low[at], high[at])
        | test
        for at, name in enumerate(names)
    ]


def shared_rate_notes(method: str, rows: list[dict[str, Any]]) -> Iterator[tuple[str, Message]]:
    """Yield a level and a message on whether the `rows` of `groups` share one rate."""
    p_value = rows[0].get("lasting_p_value", rows[0]["p_value"]) if rows else np.nan
    if p_value < 0.05:
        yield (
            "warning",
            Message(
                f"By {method}, the groups do not share one rate (p = {p_value:.2g}).",
                kind="group-rates-differ",
            ),
        )
    elif p_value >= 0.05:
        yield (
            "note",
            Message(
                f"By {method}, the groups may share one rate (p = {p_value:.2g}).",
                kind="group-rates-agree",
            ),
        )
