"""Titles and notes that give some costs another money than they were read in."""

import re
from collections.abc import Iterator

import pandas as pd

from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.tables.columns import ColumnRoles
from doublings.readers.tables.footnotes import notes_around
from doublings.readers.tables.row_money import sentences, stated_money
from doublings.settings.reading import ReadOptions

_OF_ORIGIN = re.compile(
    r"(?i)deflat|adjusted (to|with|by|using)|origin|rebas|inflated|source|were|not an? "
)
_WHEN = re.compile(r"(?i)\b(before|after|from|since|until|up to|pre|post)[ -]\d{4}\b")


def _words_around(table: Records) -> Iterator[str]:
    for line in notes_around(table):
        if not _OF_ORIGIN.search(line):
            yield from sentences(line)


def money_conflict_warnings(
    table: Records, columns: ColumnRoles, rows: pd.DataFrame, options: ReadOptions
) -> Iterator[Message]:
    """Warn of the first words that name another currency or price year than the rows have.

    Beside other columns of money there is no warning, since the words may be about those.
    """
    priced = sum(header.money.stated for header in columns.headers.values())
    if priced > 1 or "cost" not in columns.found:
        return
    for text in _words_around(table):
        money = stated_money(_WHEN.sub("", text))
        for label, declared, flag in (
            ("currency", options.currency, "--currency"),
            ("price_year", options.price_year, "--price-year"),
        ):
            named, read = getattr(money, label, ""), sorted(set(rows[label]) - {""})
            any_dollar = label == "currency" and money is not None and money.any_dollar
            if (
                named
                and len(read) == 1
                and named not in read
                and declared is None
                and not any_dollar
            ):
                yield (
                    Message(
                        f'"{text.strip()[:80]}" was not applied, and the costs have the {label} '
                        f"{read[0]}. {flag} {read[0]} confirms that. In a column {label}, each row "
                        "can have its own.",
                        kind="money-not-applied",
                    )
                )
                return
