"""The stage that sets published rates against the data."""

from doublings.stages.jobs import Job
from doublings.tables.claims import CLAIMS
from doublings.tables.frames import frame


def run(job: Job) -> None:
    if not (claims := job.plan.claims.claims):
        return job.write({"claims": frame(CLAIMS, [])})
    from doublings.analyses.audit import check_claims

    named, names = {claim.technology for claim in claims.values()}, ("observations", "indices")
    ingested, normalised = (
        job.read(stage, names=names, technologies=named) for stage in ("ingest", "normalise_money")
    )
    return job.write(check_claims(claims, ingested, normalised))
