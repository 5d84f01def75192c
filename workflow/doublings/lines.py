"""Ranges of line numbers, as messages and the `lineage` table write them."""

from collections.abc import Iterable


def line_ranges(lines: Iterable[int]) -> str:
    """Write line numbers as sorted ranges, such as `14-25,31`."""
    runs: list[list[int]] = []
    for line in sorted(set(lines)):
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def lines_in(ranges: str) -> list[int]:
    """List every line number in ranges such as `14-25,31`."""
    bounds = [[int(end) for end in part.split("-")] for part in ranges.split(",") if part]
    return [line for ends in bounds for line in range(ends[0], ends[-1] + 1)]
