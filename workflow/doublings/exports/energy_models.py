"""What the exports to energy models have in common."""

import csv
import io
from collections.abc import Iterable, Sequence

import pandas as pd

from doublings.tables.display import one_line


def for_models(headlines: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """The technologies whose forecasts a model can use, and why each other one is left out."""
    reasons = pd.Series("", index=headlines.index).case_when(
        [
            (headlines["model"] == "", "it has no forecast"),
            (headlines["currency"] == "none", "its cost is not money"),
            (headlines["price_year"].isna(), "its price year is unknown"),
            (headlines["year"] % 1 != 0, "its years are not whole"),
        ]
    )
    left_out = dict(zip(headlines["technology"], reasons, strict=True))
    return headlines[reasons == ""], {name: why for name, why in left_out.items() if why}


def left_out_text(
    of_both: dict[str, str], of_pypsa: dict[str, str], headlines: pd.DataFrame
) -> str:
    """It also names each technology that the exports give by another model or scenario, and
    repeats the summary's warnings."""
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
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(cell, str):
        text = one_line(cell)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return "" if cell != cell else cell


def spreadsheet_csv(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()
