"""The stage that sets today's results against earlier releases."""

import pandas as pd

from doublings.errors import CheckFailed
from doublings.provenance.releases import RELEASES
from doublings.stages.jobs import Job
from doublings.stages.plan import CARRIED
from doublings.tables.catalogue import stored_as
from doublings.tables.frames import Frames, frame, merge, read_csv
from doublings.tables.history import SINCE_RELEASES


def _compared(job: Job, earlier: list[str]) -> Frames:
    from doublings.history.diff import compare
    from doublings.history.scorecard import scorecard
    from doublings.history.sides import Side, released

    plan, parts, sides = job.plan, [], {}
    for name in earlier:
        try:
            sides[name] = released(plan.root / RELEASES / name)
        except CheckFailed as error:
            message = f"The release {name} is damaged, and is not compared with: {error.faults[0]}."
            parts.append({"edits": pd.DataFrame([{"kind": "release", "message": message}])})
    prepared = job.read("validate", names=("series", "skipped"))
    prices = job.read("ingest", names=("indices", "rates"))
    parts += [
        scorecard(name, side, prepared, prices, plan.settings) for name, side in sides.items()
    ]
    if earlier[-1] in sides:
        today = Side(
            plan.root,
            plan.record["code"],
            lambda name, technologies: job.read("fit", names=[name], technologies=technologies)[
                name
            ],
        )
        found = compare(sides[earlier[-1]], today, ["fits"])
        parts.append({"changes": found.rates.assign(release=earlier[-1]), "edits": found.edits})
    return merge(parts)


def run(job: Job) -> None:
    carried, earlier = job.plan.root / CARRIED, list(job.plan.record["earlier"])
    if carried.is_dir():
        made = {t.name: read_csv(t, carried / stored_as(t.name)) for t in SINCE_RELEASES}
    else:
        made = _compared(job, earlier) if earlier else {}
    job.write({table.name: frame(table, made.get(table.name, [])) for table in SINCE_RELEASES})
