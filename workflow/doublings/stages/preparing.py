"""The stages from raw files to validated series. Each imports only what it needs."""

from doublings.stages.jobs import Job, shard_bounds


def run(job: Job) -> None:
    plan = job.plan
    if job.stage == "ingest":
        from doublings.prepare.ingest import ingest, study_inputs

        inputs = study_inputs(plan.root, plan.sources)
        made = ingest(inputs, need_money=True, joins=plan.sources.series, units=plan.settings.units)
        made["bounds"] = shard_bounds(set(made["observations"].get("technology", ())), plan.shards)
    elif job.stage == "normalise_money":
        from doublings.prepare.money import normalise

        made = normalise(job.read("ingest"), plan.settings.money)
    elif job.stage == "build_experience":
        from doublings.prepare.experience import build_experience

        made = build_experience(job.read("normalise_money"))
    else:
        from doublings.prepare.validation import validate

        made = validate(job.read("build_experience"))
    job.write(made)
