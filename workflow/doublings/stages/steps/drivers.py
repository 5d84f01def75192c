"""The stage that fits the models with several factors."""

from doublings.analyses.drivers.driver_tables import analyse
from doublings.prepare.non_series import as_study_notes
from doublings.stages.engine.jobs import Job


def drivers(job: Job) -> None:
    """Fit each model under `drivers`, and write its tables."""
    models = job.settings.drivers.items()
    wanted = {each for name, model in models for each in (name, *model.members(name))}
    made = analyse(job.results(wanted), job.settings)
    job.write(made | {"notes": as_study_notes(made["notes"])})
