"""The report: one page that needs no other file."""

import base64
import math
from collections import defaultdict
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from doublings.files import safe_name
from doublings.report.style import cost_unit, figure_name
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.tables.catalogue import STUDY_TABLES
from doublings.tables.frames import Frames, records


def _number(value: float | None) -> str:
    if value is None:
        return "–"
    for size, word in ((1e12, "trillion"), (1e9, "billion")):
        if size <= abs(value) < 1e15:
            return f"{_number(value / size)} {word}"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.3g}"
    digits = 2 - math.floor(math.log10(abs(value)))
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def _percent(value: float | None) -> str:
    return "–" if value is None else f"{value:.1%}".replace("-", "−")


def render(
    tables: Frames,
    figures: dict[str, bytes],
    settings: Settings,
    sources: Sources,
    edited: list[str],
) -> str:
    rows: dict[str | None, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for name, table in STUDY_TABLES.items():
        for row in records(table, tables[name]) if name != "claims" else ():
            rows[None if row.get("all_technologies") else row.get("technology")][name].append(row)
    overall = rows.pop(None, defaultdict(list))
    environment = Environment(
        loader=PackageLoader("doublings.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=_number, percent=_percent, anchor=safe_name)
    return environment.get_template("report.html.jinja").render(
        settings=settings,
        sources=sources.sources,
        edited=edited,
        technologies=rows,
        overall=overall,
        units={name: cost_unit(series) for name, series in tables["series"].groupby("technology")},
        figures={name: base64.b64encode(svg).decode() for name, svg in figures.items()},
        figure_name=figure_name,
        claims=records(STUDY_TABLES["claims"], tables["claims"]),
    )
