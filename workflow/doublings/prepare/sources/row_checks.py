"""The pandera schema of raw rows: values that cannot be right."""

from collections.abc import Callable

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from doublings.errors import MOST_ALIKE, a_few_of_each, and_more
from doublings.messages import where

_MOST_YEARS = 1000
Check = Callable[[pd.DataFrame], pd.Series]


def _once(rows: pd.DataFrame) -> pd.Series:
    twice = rows.duplicated(["technology", "year"]) & rows["year"].notna() & ~rows["outside"]
    return ~(twice & (rows["repeats"] == "refuse"))


def _holds_up(rows: pd.DataFrame) -> pd.Series:
    peak = rows.groupby("technology")["cumulative_production"].cummax()
    return ~(rows["cumulative_production"] < peak * (1 - rows["largest_fall"]))


_CHECKS: dict[str, Check] = {
    "{fault}": lambda rows: rows["fault"] == "",
    "cost is {cost:g}. It must be above zero; leave the cell empty for a missing year.": (
        lambda rows: ~(rows["cost"] <= 0)
    ),
    "cost_error is {cost_error:g}. It cannot be negative.": lambda rows: ~(rows["cost_error"] < 0),
    "production is {production:g}. It cannot be negative.": lambda rows: ~(rows["production"] < 0),
    "cumulative_production is {cumulative_production:g}. It cannot be negative.": (
        lambda rows: ~(rows["cumulative_production"] < 0)
    ),
    "{technology} has the year {year:g} twice. Remove one, or give {apart}.": _once,
    "cumulative_production falls to {cumulative_production:g}, more than {largest_fall:.0%} under "
    "its peak. If it is yearly production, name it with --column production=HEADER.": _holds_up,
    "{technology} has more than the limit of 1,000 years.": lambda rows: (
        rows.groupby("technology")["year"].rank(method="dense") != _MOST_YEARS + 1
    ),
}


def _declared(rows: pd.DataFrame, label: str) -> pd.Series:
    """Only a series' first row without it fails: one flag mends them all."""
    lacking = (rows[label] == "") & rows["cost"].notna() & (rows["currency"] != "none")
    return ~(lacking & (lacking.groupby(rows["technology"]).cumsum() == 1))


_MONEY_CHECKS: dict[str, Check] = {
    "the currency of {technology} is not declared. Give --currency CODE, or none if the cost is "
    "not money.": lambda rows: _declared(rows, "currency"),
    "the price year of {technology} is not declared. Give --price-year YEAR, nominal or unknown.": (
        lambda rows: _declared(rows, "price_year")
    ),
}


def _message(text: str, row: pd.Series) -> str:
    if text.startswith(("production", "cumulative")) or not row["file"]:
        place = where(*row[["production_file", "production_lines", "production_cell"]])
    else:
        place = where(*row[["file", "cost_lines", "cost_cell"]])
    apart = row["apart"] or "--repeats mean or --repeats keep"
    return f"{place}: {text.format(**row.to_dict() | {'apart': apart})}"


def row_faults(rows: pd.DataFrame, need_money: bool) -> list[str]:
    """The faults of the rows, a few of each kind, each with its file and line."""
    checks = _CHECKS | (_MONEY_CHECKS if need_money else {})
    schema = pa.DataFrameSchema(
        checks=[pa.Check(test, name=text, ignore_na=False) for text, test in checks.items()]
    )
    try:
        schema.validate(rows, lazy=True)
    except SchemaErrors as errors:
        faults: list[tuple[int, str]] = []
        for error in errors.schema_errors:
            text = error.check.name
            failed = rows[~checks[text](rows)]
            if text == "{fault}":
                faults += failed["fault"].drop_duplicates().items()
                continue
            messages = [_message(text, row) for _, row in failed[: MOST_ALIKE + 1].iterrows()]
            if len(failed) > len(messages):
                messages[-1] = and_more(len(failed) - MOST_ALIKE, _message(text, failed.iloc[-1]))
            faults += zip(failed.index, messages, strict=False)
        return [*a_few_of_each([message for _, message in sorted(faults)])]
    return []
