"""The pandera schema of raw rows: values that cannot be right."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from doublings.errors import MOST_ALIKE, a_few_of_each, and_more
from doublings.messages import Message, where

_MOST_YEARS = 1000


@dataclass(frozen=True)
class _Check:
    kind: str
    text: str
    """The fault's text, with the row's columns in braces."""
    passes: Callable[[pd.DataFrame], pd.Series]
    of_production: bool = False
    """Whether the fault lies in the production's cell, and not in the cost's."""

    def fault(self, row: pd.Series) -> Message:
        if self.of_production or not row["file"]:
            place = where(*row[["production_file", "production_lines", "production_cell"]])
        else:
            place = where(*row[["file", "cost_lines", "cost_cell"]])
        apart = row["apart"] or "--repeats mean or --repeats keep"
        return Message(self.text.format(**row.to_dict() | {"apart": apart}), self.kind, at=place)


def _year_is_new(rows: pd.DataFrame) -> pd.Series:
    twice = rows.duplicated(["technology", "year"]) & rows["year"].notna() & ~rows["outside"]
    return ~(twice & (rows["repeats"] == "refuse"))


def _stays_near_peak(rows: pd.DataFrame) -> pd.Series:
    peak = rows.groupby("technology")["cumulative_production"].cummax()
    return ~(rows["cumulative_production"] < peak * (1 - rows["largest_fall"]))


def _is_declared(rows: pd.DataFrame, label: str) -> pd.Series:
    """Fail only the first row of a series that lacks the label, as one flag mends them all."""
    lacking = (rows[label] == "") & rows["cost"].notna() & (rows["currency"] != "none")
    return ~(lacking & (lacking.groupby(rows["technology"]).cumsum() == 1))


_READER_FAULT = "fault"
"""The name of the check that a reader found no fault. Such a fault has its own kind and place."""
_CHECKS = (
    _Check(
        "cost-not-positive",
        "cost is {cost:g}. It must be above zero; leave the cell empty for a missing year.",
        lambda rows: ~(rows["cost"] <= 0),
    ),
    _Check(
        "negative-cost-error",
        "cost_error is {cost_error:g}. It cannot be negative.",
        lambda rows: ~(rows["cost_error"] < 0),
    ),
    _Check(
        "negative-production",
        "production is {production:g}. It cannot be negative.",
        lambda rows: ~(rows["production"] < 0),
        of_production=True,
    ),
    _Check(
        "negative-cumulative-production",
        "cumulative_production is {cumulative_production:g}. It cannot be negative.",
        lambda rows: ~(rows["cumulative_production"] < 0),
        of_production=True,
    ),
    _Check(
        "repeated-year",
        "{technology} has the year {year:g} twice. Remove one, or give {apart}.",
        _year_is_new,
    ),
    _Check(
        "cumulative-falls",
        "cumulative_production falls to {cumulative_production:g}, more than {largest_fall:.0%} "
        "under its peak. If it is yearly production, name it with --column production=HEADER.",
        _stays_near_peak,
        of_production=True,
    ),
    _Check(
        "too-many-years",
        "{technology} has more than the limit of 1,000 years.",
        lambda rows: rows.groupby("technology")["year"].rank(method="dense") != _MOST_YEARS + 1,
    ),
)
_MONEY_CHECKS = (
    _Check(
        "no-currency",
        "the currency of {technology} is not declared. Give --currency CODE, or none if the cost "
        "is not money.",
        lambda rows: _is_declared(rows, "currency"),
    ),
    _Check(
        "no-price-year",
        "the price year of {technology} is not declared. Give --price-year YEAR, nominal or "
        "unknown.",
        lambda rows: _is_declared(rows, "price_year"),
    ),
)
_BY_KIND = {check.kind: check for check in _CHECKS + _MONEY_CHECKS}


@cache
def _schema(need_money: bool) -> pa.DataFrameSchema:
    checks = _CHECKS + _MONEY_CHECKS if need_money else _CHECKS
    return pa.DataFrameSchema(
        checks=[
            pa.Check(lambda rows: rows["fault"] == "", name=_READER_FAULT, ignore_na=False),
            *(pa.Check(check.passes, name=check.kind, ignore_na=False) for check in checks),
        ]
    )


def row_faults(rows: pd.DataFrame, need_money: bool) -> list[Message]:
    """List the faults of series' rows in order, a few of each kind, each with its file and line.

    With `need_money`, a cost whose currency or price year is not declared is a fault.
    """
    try:
        _schema(need_money).validate(rows, lazy=True)
    except SchemaErrors as errors:
        faults: list[tuple[int, Message]] = []
        for error in errors.schema_errors:
            if error.check.name == _READER_FAULT:
                faults += rows["fault"][rows["fault"] != ""].drop_duplicates().items()
                continue
            check = _BY_KIND[error.check.name]
            failed = rows[~check.passes(rows)]
            messages = [check.fault(row) for _, row in failed[: MOST_ALIKE + 1].iterrows()]
            if len(failed) > len(messages):
                messages[-1] = and_more(len(failed) - MOST_ALIKE, check.fault(failed.iloc[-1]))
            faults += zip(failed.index, messages, strict=False)
        return a_few_of_each([message for _, message in sorted(faults)])
    return []
