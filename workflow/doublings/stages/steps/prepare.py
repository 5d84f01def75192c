"""The stages from raw files to validated series. Each imports only what it needs."""

from doublings.settings.sources import Sources
from doublings.stages.engine.jobs import Job, shard_bounds


def ingest(job: Job) -> None:
    """Read and check every source, and split the series into shards."""
    from doublings.prepare.sources import ingest

    sources = Sources.model_validate(job.given["declarations"])
    inputs = ingest.study_inputs(job.root, sources)
    made = ingest.ingest(inputs, need_money=True, joins=sources.series, units=job.settings.units)
    technologies = set(made["observations"]["technology"])
    job.write(made | {"bounds": shard_bounds(technologies, job.spec.shards)})


def normalise_money(job: Job) -> None:
    """Bring a shard's costs to the study's currency and price year."""
    from doublings.prepare.money.conversion import normalise

    job.write(normalise(job.read("observations", "indices", "rates", "notes"), job.settings.money))


def build_experience(job: Job) -> None:
    """Give each of a shard's costs its experience."""
    from doublings.prepare.series import experience

    job.write(experience.build_experience(job.read("observations", "notes", "lineage", "steps")))


def validate(job: Job) -> None:
    """Check a shard's finished series, and warn of likely slips."""
    from doublings.prepare.series import validation

    job.write(validation.validate(job.results()))
