"""The stage that writes the report."""

import json

from doublings.analyses.headlines import featured
from doublings.report.page import Figure, render
from doublings.report.traces import trace_data
from doublings.stages.jobs import Job


def run(job: Job) -> None:
    plan, brief, drawn = job.plan, job.read("tabulate"), job.files("figures")
    shown = featured(brief["headlines"], plan.settings.report)
    tables = job.results(shown) | job.read("check_claims")
    figures = {
        name: Figure(drawn[f"figures/{name}.svg"], text)
        for name, text in json.loads(drawn["alternatives"]).items()
    }
    traces = trace_data(plan.root, plan.sources, plan.record, tables, brief["origins"])
    page = render(
        tables, brief["headlines"], shown, figures, traces, plan.settings, plan.sources, plan.record
    )
    job.write(files={"report.html": page.encode()})
