"""The stage that fits units, lots and projects."""

from doublings.analyses.lots import analyse
from doublings.stages.engine.jobs import Job


def lots(job: Job) -> None:
    """Fit the units, lots and projects, and forecast future lots."""
    job.write(analyse(job.results(), job.settings))
