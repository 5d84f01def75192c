"""One unit for a series: the first that it states, and the rows that depart from it."""

from collections.abc import Callable, Hashable, Iterable, Sequence


def first_units(series: Iterable[Hashable], units: Iterable[str]) -> dict[Hashable, str]:
    """Give the first unit that each series states. A row whose unit is "" states none."""
    first: dict[Hashable, str] = {}
    for name, unit in zip(series, units, strict=True):
        if unit:
            first.setdefault(name, unit)
    return first


def unit_changes(
    series: Sequence[Hashable], units: Sequence[str], essence: Callable[[str], object]
) -> dict[int, str]:
    """Find the rows whose unit differs from their series' first, and give each that first unit.

    `essence` reduces a unit to what must stay the same.
    """
    first = first_units(series, units)
    essences = {unit: essence(unit) for unit in set(units) - {""}}
    return {
        row: first[name]
        for row, (name, unit) in enumerate(zip(series, units, strict=True))
        if unit and essences[unit] != essences[first[name]]
    }
