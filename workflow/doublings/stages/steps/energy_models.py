"""The stage of the tables for modellers."""

from doublings.analyses.energy_models.energy_model_tables import analyse, modelled_technologies
from doublings.stages.engine.jobs import Job


def modelling(job: Job) -> None:
    """Write the scenarios' costs and the linear segments that the config asks for."""
    job.write(analyse(job.results() if modelled_technologies(job.settings) else {}, job.settings))
