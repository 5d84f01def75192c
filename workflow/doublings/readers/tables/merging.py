"""Puts together what was read from several tables of one sheet, or rows of one long table."""

from collections.abc import Sequence

import pandas as pd

from doublings.messages import Message
from doublings.readers.grid import Reading
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.tables.row_money import in_one_unit
from doublings.readers.words.headers import NAME_ROLES

_OF_AMOUNTS = ["production_unit", "production_lines", "production_cell"]
_OF_ALL = ["fault", "mark", "apart"]


def _join_role(
    rows: pd.DataFrame, other: pd.DataFrame, role: str
) -> tuple[pd.DataFrame, list[Message]]:
    """Give each row the other's figure of `role` for its series and period, and any warnings."""
    keys = [*NAME_ROLES, "year"]
    if other["period"].notna().any() and rows["period"].notna().any():
        keys.append("period")
    texts = _OF_ALL + (_OF_AMOUNTS if role in AMOUNT_ROLES else [])
    if role == "deflator":
        texts += ["deflator_lines", "deflator_cell"]
        rows = rows.assign(deflator_lines="", deflator_cell="")
    given = other[[*NAME_ROLES, "year", "period", role, "span", "fiscal", *texts]]
    given = given.drop_duplicates([*NAME_ROLES, "year", "period", role, "fault"])
    both = rows.drop(columns=role).merge(given, on=keys, how="outer", suffixes=("", "_given"))
    worded = [column for column in both if both[column].dtype == "str"]
    both = both.fillna(dict.fromkeys([*worded, "fault", "fault_given"], ""))
    yearly, filled = both["production_unit"], both[role].notna()
    both["only_cost_at_fault"] = both["only_cost_at_fault"].eq(True) & (both["fault_given"] == "")
    both["fiscal"] = both["fiscal"].eq(True) | both.pop("fiscal_given").eq(True)
    both["span"] = both.pop("span_given").where(filled, both["span"])
    if "period" not in keys:
        both["period"] = both.pop("period_given").fillna(both["period"])
    for column in texts:
        of_other = both.pop(f"{column}_given")
        both[column] = (
            of_other if column == "production_unit" else of_other.mask(of_other == "", both[column])
        )
    return in_one_unit(both, yearly) if role == "cumulative_production" else (both, [])


def _with_rows(parts: Sequence[Reading], rows: pd.DataFrame, warnings: list[Message]) -> Reading:
    whole = Reading(rows.reset_index(drop=True), advice=parts[0].advice)
    for part in reversed(parts):
        whole.columns |= part.columns
        whole.how |= {role: how for role, how in part.how.items() if how}
    whole.left_out = list(dict.fromkeys(name for part in parts for name in part.left_out))
    whole.tables = [table for part in parts for table in part.tables]
    for part in parts:
        for role, names in part.labels.items():
            whole.labels[role] = tuple(dict.fromkeys([*whole.labels.get(role, ()), *names]))
    whole.missing = list(dict.fromkeys(code for part in parts for code in part.missing))
    whole.notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    whole.warnings = list(dict.fromkeys([*(w for part in parts for w in part.warnings), *warnings]))
    return whole


def stack_readings(parts: Sequence[Reading]) -> Reading:
    """Put the rows of several readings below one another."""
    return _with_rows(parts, pd.concat([part.rows for part in parts]), [])


def join_by_year(parts: Sequence[Reading]) -> Reading:
    """Join readings that hold different quantities, by series and year."""
    first = ("cost", "total_cost", "production")
    parts = sorted(parts, key=lambda part: [role not in part.columns for role in first])
    rows, warnings = parts[0].rows, []
    for part in parts[1:]:
        for role in ("cost_error", "deflator", *AMOUNT_ROLES):
            if role in part.columns:
                rows, warned = _join_role(rows, part.rows, role)
                warnings += warned
    return _with_rows(parts, rows, warnings)
