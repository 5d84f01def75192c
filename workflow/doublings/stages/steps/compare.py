"""The stage that sets today's results against earlier releases."""

import pandas as pd

from doublings.errors import CheckFailed
from doublings.provenance.releases import RELEASES
from doublings.settings.config import Settings
from doublings.settings.sources import Sources
from doublings.stages.engine.jobs import Job
from doublings.stages.engine.plan import CARRIED
from doublings.tables.catalogue import results_path
from doublings.tables.declaration import Row
from doublings.tables.frames import Frames, frame, merge, read_csv
from doublings.tables.history import SINCE_RELEASES


def _against_releases(job: Job, record: Row) -> Frames:
    from doublings.history import diff
    from doublings.history.scorecard import scorecard
    from doublings.history.versions import Version, release_version

    earlier, parts, releases = list(record["earlier"]), [], {}
    settings = Settings.model_validate(record["settings"]["config"])
    declared = {
        key: value for key, value in record["settings"].items() if key in Sources.model_fields
    }
    for name in earlier:
        try:
            releases[name] = release_version(job.root / RELEASES / name)
        except CheckFailed as error:
            message = f"The release {name} is damaged, and is not compared with: {error.faults[0]}."
            parts.append({"edits": pd.DataFrame([{"kind": "release", "message": message}])})
    prepared = job.read("series", "skipped")
    prices = job.read("indices", "rates")
    parts += [
        scorecard(name, version, prepared, prices, settings) for name, version in releases.items()
    ]
    if earlier[-1] in releases:
        today = Version(
            job.root,
            settings,
            Sources.model_validate(declared),
            record["code"],
            lambda name, technologies: job.read(name, technologies=technologies)[name],
        )
        found = diff.compare(releases[earlier[-1]], today, ["fits"])
        parts.append({"changes": found.rates.assign(release=earlier[-1]), "edits": found.edits})
    return merge(parts)


def compare(job: Job) -> None:
    """Write the scorecard of every earlier release, and the changes since the last."""
    carried, record = job.root / CARRIED, job.given["record_if_released"]
    if CARRIED in job.spec.files:
        files = {table: carried / results_path(table.name) for table in SINCE_RELEASES}
        made = {t.name: read_csv(t, file) for t, file in files.items() if file.is_file()}
    else:
        made = _against_releases(job, record) if record else {}
    job.write({table.name: frame(table, made.get(table.name, [])) for table in SINCE_RELEASES})
