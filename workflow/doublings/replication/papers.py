"""The run of every part of the five papers, into one table and a list of figures."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from doublings.errors import InputError, NotApplicable
from doublings.replication import ferioli, lafond, nemet, van_sark
from doublings.replication.parts import PublishedNumber, StudyData
from doublings.report.charts.chart import Chart
from doublings.tables.frames import frame
from doublings.tables.replication import PAPERS, REPLICATION

_PAPERS = (lafond.PAPER, van_sark.PAPER, van_sark.PAPER_ET_AL, ferioli.PAPER, nemet.PAPER)


def _slug(*words: str) -> str:
    return re.sub(r"[^a-z0-9.+]+", "-", " ".join(words).lower().replace("²", "2")).strip("-")


def _row(number: PublishedNumber) -> dict[str, Any]:
    return {
        "quantity": number.quantity,
        "technology": number.technology,
        "printed": number.printed,
        "published": float(number.printed),
        "ours": number.ours,
        "status": "agrees" if number.agrees else "differs",
        "remark": "" if number.agrees else number.if_it_differs,
        "all_technologies": number.all_technologies,
    }


def replicate(study: StudyData) -> tuple[pd.DataFrame, list[Chart]]:
    """Make the table `replication`, and the papers' figures.

    A part whose series are missing leaves one row that says so.
    """
    rows, charts = [], []
    for paper in _PAPERS:
        for place, part in paper.parts.items():
            about = {"paper": PAPERS[paper.key], "place": place}
            try:
                found = list(part(study))
            except (NotApplicable, InputError) as reason:
                lacking = {"status": "data not available", "remark": str(reason)}
                rows.append(about | lacking | {"entry": _slug(paper.key, place)})
                continue
            for item in found:
                if isinstance(item, Chart):
                    charts.append(replace(item, name=f"{paper.key}-figure-{item.name}"))
                else:
                    entry = _slug(paper.key, place, item.quantity)
                    rows.append(about | _row(item) | {"entry": entry})
    numbered = [{**row, "position": index} for index, row in enumerate(rows, 1)]
    return frame(REPLICATION, numbered), charts
