"""What the exports to energy models have in common."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from doublings.messages import Message
from doublings.tables.display import one_line

_REASONS = {
    "no-forecast": "it has no forecast",
    "not-money": "its cost is not money",
    "unknown-money": "its price year is unknown",
    "fractional-years": "its years are not whole",
}
"""Why a technology is left out of the exports to models, by the message's kind."""


def usable_by_models(headlines: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Message]]:
    """Pick the headlines whose forecasts a model can use, and say why each other is left out."""
    kinds = pd.Series("", index=headlines.index).case_when(
        [
            (headlines["model"] == "", "no-forecast"),
            (headlines["currency"] == "none", "not-money"),
            (headlines["price_year"].isna(), "unknown-money"),
            (headlines["year"] % 1 != 0, "fractional-years"),
        ]
    )
    by_name = dict(zip(headlines["technology"], kinds, strict=True))
    left_out = {name: Message(_REASONS[kind], kind) for name, kind in by_name.items() if kind}
    return headlines[kinds == ""], left_out


def left_out_text(
    of_both: Mapping[str, Message], of_pypsa: Mapping[str, Message], headlines: pd.DataFrame
) -> str:
    """Write `left-out.txt`, from the reasons for leaving out of both exports or of PyPSA's alone.

    It also names each technology that the exports give by another model or scenario, and repeats
    the summary's warnings.
    """
    lines = [
        f"Left out of {files}: {one_line(name)}, as {reason.rstrip('.')}.\n"
        for files, reasons in (
            ("iamc.csv and custom_costs.csv", of_both),
            ("custom_costs.csv", of_pypsa),
        )
        for name, reason in reasons.items()
    ]
    others = [
        f"In every export: {one_line(row.technology)}. {one_line(row.fallback)}\n"
        for row in headlines[headlines["fallback"] != ""].itertuples()
    ]
    others += [
        f"A warning on {one_line(row.technology)}: {one_line(row.warnings)}\n"
        for row in headlines[headlines["warnings"] != ""].itertuples()
    ]
    return "".join((lines or ["No technology is left out of the exports to models.\n"]) + others)


def _inert(cell: object) -> object:
    """Quote text that starts like a formula, which a spreadsheet would run."""
    if isinstance(cell, str):
        text = one_line(cell)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return "" if cell != cell else cell


def spreadsheet_csv(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Write CSV in which no text is a formula, and NaN is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()
