"""Small tables as text, and ways to read them at no higher a level than a test needs."""

import tempfile
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from doublings import api
from doublings.errors import DoublingsNote, DoublingsWarning, InputError
from doublings.prepare.sources.ingest import Input, read_input
from doublings.settings.base import parse_section
from doublings.settings.sources import Declarations

BODY = "2016,90,10\n2017,80,30\n2018,70,60\n"
PLAIN = f"Year,Cost ($/kW),Cumulative (MW)\n{BODY}"
ADDED = PLAIN.replace("Cumulative", "Additions")
TWO_YEARS = [(2016, 9, 10), (2017, 8, 30)]
"""The year, cost and experience that many layouts must give."""
FROM_ZERO = {"initial": "zero", "timing": "end"}


def beside(header, *cells, base=PLAIN):
    """Add a column to the right of a table."""
    lines = zip(base.splitlines(), [header, *cells], strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in lines)


@contextmanager
def _as_files(tables):
    """Write each text to a file, `a.csv`, `b.csv` and so on. A path stays as it is."""
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for letter, table in zip("abc", tables, strict=False):
            paths.append(table if isinstance(table, Path) else Path(folder, f"{letter}.csv"))
            if isinstance(table, str):
                paths[-1].write_text(table, newline="")
        yield paths


def read(table, **declared):
    """Read a text or a file as a source, in order of time. A row's fault is raised."""
    with _as_files([table]) as [path]:
        reading = read_input(
            Input(path, path.stem, path.name, parse_section(Declarations, declared)), "a"
        )
    if faults := [fault for fault in reading.rows.get("fault", ()) if fault]:
        raise InputError(*faults)
    return reading


@dataclass
class Prepared:
    """The table `series`, and what was said of it."""

    rows: pd.DataFrame
    notes: list
    warnings: list


def prepared(*tables, **options):
    """Take texts or files through `api.prepare`, which costs several times what `read` does."""
    with _as_files(tables) as paths, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoublingsWarning)
        rows = api.prepare(*paths, **options)
    told = [each.message for each in caught if isinstance(each.message, DoublingsWarning)]
    return Prepared(
        rows,
        notes=[each.said for each in told if isinstance(each, DoublingsNote)],
        warnings=[each.said for each in told if not isinstance(each, DoublingsNote)],
    )


def column(result, name):
    """List a column of a reading or of prepared series, with None for a missing value."""
    return [None if pd.isna(value) else value for value in result.rows[name]]


def values(result, *names):
    """List the rows as tuples of these columns, or of year, cost and experience."""
    names = names or ("year", "cost", "experience")
    return list(zip(*(column(result, name) for name in names), strict=True))


def with_experience(reading):
    """Give a reading of whole years its experience: the cumulative production, or else the sum."""
    rows = reading.rows
    assert (rows["span"] == 1).all()
    cumulative = rows["cumulative_production"]
    rows["experience"] = cumulative if cumulative.notna().any() else rows["production"].cumsum()
    return reading
