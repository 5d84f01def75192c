"""The stage that sets the five papers' numbers beside ours, and redraws their figures."""

import json

from doublings.stages.engine.jobs import Job
from doublings.tables.frames import frame
from doublings.tables.replication import REPLICATION


def replicate(job: Job) -> None:
    """Write the table `replication` and its figures, which are empty unless the config asks."""
    if not job.settings.replicate:
        nothing = frame(REPLICATION, [])
        return job.write({"replication": nothing, "figures": {}, "alternatives.json": b"{}"})
    from doublings.prepare.money.conversion import normalise
    from doublings.prepare.series.experience import build_experience
    from doublings.replication import papers
    from doublings.replication.parts import StudyData
    from doublings.report.charts.canvas import render_charts

    read = job.read("observations", "indices", "rates", "notes")
    prepared = read | build_experience(normalise(read, job.settings.money, keep_own=True))
    rows, charts = papers.replicate(StudyData(prepared, job.settings.seed))
    files = {
        f"{chart.name}.{kind}": render_charts([chart], kind)
        for chart in charts
        for kind in dict.fromkeys(("svg", *job.settings.report.formats))
    }
    texts = json.dumps({chart.name: chart.alternative for chart in charts}).encode()
    return job.write({"replication": rows, "figures": files, "alternatives.json": texts})
