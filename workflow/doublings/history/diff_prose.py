"""A comparison in plain words, for a terminal or a pull request."""

from dataclasses import dataclass

import pandas as pd

from doublings.history.diff import Comparison
from doublings.history.scorecard import ACTUAL_PRODUCTION
from doublings.lines import lines_in
from doublings.tables.declaration import Row
from doublings.tables.display import (
    CAUSE_WORDS,
    format_number,
    format_percent,
    is_missing,
    markdown_text,
)
from doublings.tables.frames import Frames
from doublings.tables.history import CAUSES

_MOST = 25


@dataclass(frozen=True)
class Passage:
    """A heading with its list of sentences."""

    title: str
    lines: list[str]


def _added_years(edits: pd.DataFrame) -> dict[str, list[int]]:
    added = edits[(edits["kind"] == "added_years") & (edits["years"] != "")]
    return {row.technology: list(lines_in(row.years)) for row in added.itertuples()}


def _rate_sentence(row: Row, added: int) -> str:
    name = f"The learning rate of {row['technology']} ({row['method']})"
    if is_missing(row["before"]):
        return f"{name} is new: {format_percent(row['after'])}."
    if is_missing(row["after"]):
        return f"{name} was {format_percent(row['before'])} and is gone."
    words = dict(CAUSE_WORDS)
    if added:
        words["added_years"] = f"{added} new year{'s' if added > 1 else ''}"
    causes = sorted((c for c in CAUSES if abs(row[c]) >= 0.0005), key=lambda c: -abs(row[c]))
    parts = [f"{100 * row[c]:+.1f} from {words[c]}".replace("-", "−") for c in causes]
    change = f"{name} went from {format_percent(row['before'])} to {format_percent(row['after'])}"
    return f"{change}: {', '.join(parts)}." if parts else f"{change}."


def _number_sentence(row: Row) -> str:
    before, after = (
        "none" if is_missing(row[end]) else f"{row[end]:.4g}" for end in ("before", "after")
    )
    least = 1e-6 * max(abs(row[cause]) for cause in CAUSES)
    parts = [f"{row[c]:+.3g} from {CAUSE_WORDS[c]}" for c in CAUSES if abs(row[c]) > least]
    return f"{row['id']}: {before} to {after} ({', '.join(parts)})"


def _capped(title: str, lines: list[str], total: int, rest: str) -> Passage:
    shown = lines[:_MOST]
    if total > len(shown):
        shown.append(f"And {total - len(shown):,} more{rest}.")
    return Passage(title, shown)


def explain_comparison(found: Comparison, others: bool = True) -> list[Passage]:
    """Put a comparison into words: edits, learning rates and, with `others`, further numbers."""
    edits = [
        f"{e.technology}: {e.message}" if e.technology else e.message
        for e in found.edits.itertuples()
    ]
    added = _added_years(found.edits)
    rates = [
        _rate_sentence(row, len(added.get(row["technology"], ())))
        for row in found.rates.head(_MOST).to_dict("records")
    ]
    passages = [
        _capped("What changed", edits, len(edits), "; diff --edits lists them"),
        _capped("Learning rates", rates, len(found.rates), "; diff --csv lists them"),
    ]
    if others:
        rest = found.numbers[len(found.rates) :]
        # One for each table and technology, or a single forecast's years would fill the list.
        firsts = rest[~rest["id"].str.replace(r"^([^/]*/[^/]*).*", r"\1", regex=True).duplicated()]
        lines = [_number_sentence(row) for row in firsts.head(_MOST // 2).to_dict("records")]
        passages.append(_capped("Other numbers", lines, len(rest), "; diff --csv lists them"))
    return passages


def _new_year_sentence(row: Row, scored: pd.DataFrame) -> str:
    def side(outside: object) -> str:
        return "outside" if outside else "inside"

    text = f"{row['technology']}, {row['year']:g}: the cost is {format_number(row['cost'])}."
    if not is_missing(row["usual_lower_95"]):
        text += (
            f" That is {'a' if row['surprising'] else 'no'} surprise: the earlier years gave"
            f" {format_number(row['usual_lower_95'])} to {format_number(row['usual_upper_95'])}."
        )
    if not is_missing(row["lower_95"]):
        text += (
            " By Nemet's tests, which give many false alarms, it is"
            f" {side(row['outside_interval'])} the 95% interval of the earlier years' fit"
            f" ({format_number(row['lower_95'])} to {format_number(row['upper_95'])})"
        )
        if not is_missing(row["envelope_low"]):
            text += (
                f", and {side(row['outside_envelope'])} the envelope of all earlier windows"
                f" ({format_number(row['envelope_low'])} to {format_number(row['envelope_high'])})"
            )
        text += "."
    else:
        text += " There are too few earlier years for Nemet's tests."
    forecasts = scored[
        (scored["technology"] == row["technology"]) & (scored["year"] == row["year"])
    ]
    forecasts = forecasts[
        (forecasts["scenario"] != ACTUAL_PRODUCTION)
        & forecasts["release"].isin(forecasts["release"].tail(1))
    ]
    for last in forecasts.head(1).itertuples():
        text += (
            f" The release {last.release} forecast {format_number(last.median)}; the cost is"
            f" {side(not last.inside_95)} its 95% interval."
        )
    return text


def new_years_passage(found: Comparison, tables: Frames) -> Passage:
    """Give the verdict, Nemet's two tests and the last release's forecast for each added year.

    `tables` has `series`, `monitor` and `scorecard`.
    """
    added, series = _added_years(found.edits), tables["series"]
    new = [
        int(year) in added.get(name, ())
        for name, year in zip(series["technology"], series["year"], strict=True)
    ]
    rows = series.loc[new, ["technology", "year", "cost"]].merge(tables["monitor"], how="left")
    rows = rows.drop_duplicates(["technology", "year"])
    rows = rows.sort_values("surprising", ascending=False, kind="stable")
    lines = [
        _new_year_sentence(row, tables["scorecard"]) for row in rows.head(_MOST).to_dict("records")
    ]
    return _capped("New years", lines, len(rows), ", in the monitor table")


def format_passages(passages: list[Passage], markdown: bool) -> str:
    """Lay out the passages that have lines, as plain text or as Markdown."""
    blocks = [
        f"## {p.title}\n\n" + "".join(f"- {markdown_text(line)}\n" for line in p.lines)
        if markdown
        else f"{p.title}\n" + "".join(f"  {line}\n" for line in p.lines)
        for p in passages
        if p.lines
    ]
    return "\n".join(blocks) or "Nothing changed.\n"
