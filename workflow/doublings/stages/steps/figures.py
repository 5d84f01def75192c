"""The stage that draws the figures. One whose data and code are unchanged is not drawn again."""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from doublings.analyses.headlines import featured_technologies
from doublings.cores import usable_cores
from doublings.files import files_under, value_hash, write_atomically
from doublings.provenance.code_hash import code_hash, library_versions
from doublings.report.charts.catalogue import (
    NON_SERIES_CHART_TABLES,
    non_series_charts,
    study_charts,
)
from doublings.report.charts.chart import Chart
from doublings.stages.engine.jobs import Job
from doublings.study.git_and_dvc import WORK_FOLDER

_CACHE = f"{WORK_FOLDER}/figures"


def _draw(chart: Chart, file: Path) -> None:
    from doublings.report.charts.canvas import render_charts

    write_atomically(file, render_charts([chart], file.suffix[1:]))


def figures(job: Job) -> None:
    """Write the study's figures, from the cache where they are there, and their alt texts."""
    settings, cache = job.settings.report, job.root / _CACHE
    shown = featured_technologies(job.read("headlines")["headlines"], settings)
    whole = job.read("fits", "trends", "hindcast", "record")
    charts = study_charts(job.results(shown), whole, job.given["titles"])
    further = job.read(*NON_SERIES_CHART_TABLES)
    modelled = {*further["driver_forecasts"]["series"], *further["contributions"]["series"]}
    further |= job.read("series", technologies=modelled)
    charts += non_series_charts(further | {"fits": whole["fits"]}, settings.most)
    code = [
        code_hash("doublings.report.charts.catalogue", "doublings.report.charts.canvas"),
        library_versions(),
    ]
    wanted = {}
    for chart in charts:
        key = value_hash([code, chart.fingerprint()])
        for kind in dict.fromkeys(("svg", *settings.formats)):
            wanted[f"{chart.name}.{kind}"] = chart, cache / f"{key}.{kind}"
    missing = [pair for pair in wanted.values() if not pair[1].is_file()]
    if (workers := min(usable_cores(), len(missing) // 4)) > 1:
        with ProcessPoolExecutor(workers) as pool:
            list(pool.map(_draw, *zip(*missing, strict=True), chunksize=2))
    else:
        for chart, file in missing:
            _draw(chart, file)
    texts = json.dumps({chart.name: chart.alternative for chart in charts}).encode()
    files = {name: file for name, (_, file) in wanted.items()}
    job.log_lines.append(
        f"Drew {len(missing):,} of {len(wanted):,} figures; the rest are unchanged"
    )
    job.write({"figures": files, "alternatives.json": texts})
    for file in set(files_under(cache).values()) - {file for _, file in wanted.values()}:
        file.unlink()
