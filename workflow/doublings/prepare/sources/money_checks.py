"""What a cost must state of its money, be it of a series, a lot, a project or a factor."""

from collections.abc import Iterator

import pandas as pd

from doublings.messages import Message, where

_LABELS = {
    "currency": ("no-currency", "Give --currency CODE, or --currency none if it is not money."),
    "price_year": ("no-price-year", "Give --price-year YEAR, nominal or unknown."),
}
"""For each label of money, the kind of the fault that it is absent, and the advice."""


def is_convertible(currency: str, price_year: str) -> bool:
    """Tell whether a money is known well enough to be brought to another."""
    return currency not in ("", "none") and price_year not in ("", "unknown")


def _place(row: pd.Series) -> str:
    return where(row["file"], row["cost_lines"], row["cost_cell"])


def _undeclared(costs: pd.DataFrame) -> Iterator[tuple[int, Message]]:
    """Fault only the first row of a series that lacks a label, as one flag mends them all."""
    for label, (kind, advice) in _LABELS.items():
        lacking = costs[costs[label] == ""].drop_duplicates("technology")
        for index, row in lacking.iterrows():
            name = row["technology"]
            text = f"the {label.replace('_', ' ')} of {name} is not declared. {advice}"
            yield index, Message(text, kind, at=_place(row))


def _bad_deflators(costs: pd.DataFrame) -> Iterator[tuple[int, Message]]:
    for index, row in costs[~(costs["deflator"] > 0)].iterrows():
        if pd.isna(row["deflator"]):
            text = "the row has no deflator, so it cannot be brought to the prices of the others."
            yield index, Message(text, kind="no-deflator", at=_place(row))
        else:
            text = f"the deflator is {row['deflator']:g}. A level of prices is above zero."
            place = where(row["file"], row["deflator_lines"], row["deflator_cell"])
            yield index, Message(text, kind="deflator-not-positive", at=place)


def money_faults_by_row(rows: pd.DataFrame, need_money: bool) -> list[tuple[int, Message]]:
    """List the faults in the money of the rows that have a cost, each with its row's index.

    A nominal cost needs its year, or else its deflator. With `need_money`, a currency or a price
    year that is not declared is a fault too.
    """
    costs = rows[rows["cost"].notna()]
    money = costs[costs["currency"] != "none"]
    faults = list(_undeclared(money)) if need_money else []
    if "fault" in rows:
        costs, money = (part[part["fault"] == ""] for part in (costs, money))
    if "deflator_name" in rows:
        faults += _bad_deflators(costs[costs["deflator_name"].fillna("") != ""])
        money = money[money["deflator_name"].fillna("") == ""]
    undated = money[(money["price_year"] == "nominal") & money["year"].isna()]
    for index, row in undated[:1].iterrows():
        flag = ", or give --price-year YEAR" if row.get("nominal_by_file", False) else ""
        text = (
            f"{row['technology']} is nominal, and this row has no year. Add a column of years or "
            f"of deflators{flag}."
        )
        faults.append((index, Message(text, kind="nominal-without-year", at=_place(row))))
    return faults


def money_faults(rows: pd.DataFrame, need_money: bool) -> list[Message]:
    """List the faults of `money_faults_by_row` alone."""
    return [fault for _, fault in money_faults_by_row(rows, need_money)]
