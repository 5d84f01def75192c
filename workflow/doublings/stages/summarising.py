"""The stage that sees every shard's fits."""

from doublings.analyses.overall import check_names, summarise
from doublings.stages.jobs import Job


def run(job: Job) -> None:
    names = {
        name for part in job.parts("validate", ["series"]) for name in part["series"]["technology"]
    }
    check_names(job.plan.settings, sorted(names))
    job.write(summarise(job.read("fit", names=["fits"])["fits"], job.plan.settings))
