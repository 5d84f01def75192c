"""What differs in two versions of a study's factors, projects, lots, scenarios and projections."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from doublings.lines import line_ranges
from doublings.tables.declaration import Row
from doublings.tables.frames import Frames, frame
from doublings.tables.history import EDITS


def _factor_edits(before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Row]:
    keys = ["technology", "series", "column", "year"]
    then, now = (
        rows.dropna(subset="year").groupby(keys)["value"].mean() for rows in (before, after)
    )
    shifts = (now - then).dropna()
    moved = shifts[shifts.abs() > 1e-9 * then.reindex(shifts.index).abs()]
    for (name, series, column), revisions in moved.groupby(level=keys[:3]):
        years, most = (
            line_ranges(map(int, revisions.index.get_level_values("year"))),
            revisions.abs().idxmax(),
        )
        message = (
            f'The factor "{column}" of {series} was revised ({years}); most of all in '
            f"{most[-1]:g}, from {then[most]:.6g} to {now[most]:.6g}."
        )
        yield {"technology": name, "kind": "revised_values", "years": years, "message": message}


def _contents(rows: pd.DataFrame) -> Counter[tuple[str, ...]]:
    """Count how often each row occurs, with its technology first."""
    texts = rows.map(lambda cell: cell if isinstance(cell, str) else f"{cell:.9g}")
    return Counter(texts.itertuples(index=False, name=None))


def _undated_edits(before: pd.DataFrame, after: pd.DataFrame, what: str) -> Iterator[Row]:
    """Count the changed, added and removed rows, which are known only by what they hold."""
    then, now = _contents(before), _contents(after)
    gone, new = (
        Counter(key[0] for key in counted.elements()) for counted in (then - now, now - then)
    )
    for name in sorted(gone | new):
        changed = min(gone[name], new[name])
        counts = {"changed": changed, "added": new[name] - changed, "removed": gone[name] - changed}
        summary = ", ".join(f"{count} {verb}" for verb, count in counts.items() if count)
        yield {
            "technology": name,
            "kind": "revised_values",
            "message": f"Of its {what}: {summary}.",
        }


def non_series_edits(before: Frames, after: Frames) -> pd.DataFrame:
    """List the changes to all inputs other than series, as rows of the `edits` table.

    Lots and projects need have no years, so each change in them counts as a revision.
    """
    items = ["technology", "first_unit", "last_unit", "year", "cost", "experience"]
    old, new = (side["factors"] for side in (before, after))
    cells = ["technology", "series", "column", "value", "text"]
    planned = ["technology", "component", "scenario", "year", "experience", "production"]
    undated = [side[side["year"].isna()][cells] for side in (old, new)]
    return frame(
        EDITS,
        [
            *_factor_edits(old, new),
            *_undated_edits(before["items"][items], after["items"][items], "lots or projects"),
            *_undated_edits(undated[0], undated[1], "values in further columns"),
            *_undated_edits(
                before["plans"][planned], after["plans"][planned], "scenarios' figures"
            ),
            *_undated_edits(before["projected"], after["projected"], "costs that others project"),
        ],
    )
