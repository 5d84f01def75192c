"""The stage that sets published rates against the data."""

from pathlib import Path

from doublings.analyses.audit import check_claims
from doublings.stages.parcels import read_frames, write_frames
from doublings.stages.plan import Plan


def run(stage: str, plan: Plan) -> None:
    ingested, normalised = (
        read_frames([plan.outputs[name]]) for name in ("ingest", "normalise_money")
    )
    write_frames(Path(plan.outputs[stage]), check_claims(plan.claims.claims, ingested, normalised))
