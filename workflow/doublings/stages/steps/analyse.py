"""The stage of any declared analysis. It analyses again only the series that have changed."""

import importlib
from collections.abc import Sequence

from doublings.analyses.reuse import offer_for_reuse
from doublings.analyses.series import Series, split_series
from doublings.stages.engine.cache import earlier_builds, leave_index, unchanged_rows
from doublings.stages.engine.jobs import Job
from doublings.tables.catalogue import ANALYSES, STUDY_TABLES
from doublings.tables.frames import Frames, frame, merge


def _analysed(job: Job, series: Sequence[Series]) -> Frames:
    made = importlib.import_module(ANALYSES[job.spec.stage].module).analyse(series, job.settings)
    return {name: data for name, data in made.items() if name in STUDY_TABLES}


def _each_alone(job: Job, series: Sequence[Series]) -> None:
    """Analyse only the series that changed. An analysis has shards if they are independent."""
    marks = {one.technology: one.fingerprint for one in series}
    earlier = list(unchanged_rows(job, marks))
    same = {name for names, _ in earlier for name in names}
    made = _analysed(job, [one for one in series if one.technology not in same])
    job.log_lines.append(f"Analysed {len(series) - len(same):,} of {len(series):,} series")
    if earlier:
        whole = merge([made, *(rows for _, rows in earlier)])
        made = {name: frame(STUDY_TABLES[name], rows) for name, rows in whole.items()}
    job.write(made)
    leave_index(job, marks, {})


def _all_together(job: Job, series: Sequence[Series]) -> None:
    known = {key: kept for _, index in earlier_builds(job) for key, kept in index.memo.items()}
    with offer_for_reuse(known) as memo:
        made = _analysed(job, series)
    job.log_lines.append(f"Analysed {len(series):,} series together")
    if memo.reused:
        job.log_lines.append(f"Took {memo.reused:,} of {memo.asked:,} parts from the last build")
    job.write(made)
    leave_index(job, {}, memo.kept)


def analyse(job: Job) -> None:
    """Run the analysis that the job's stage is named for, on the series among its inputs."""
    series = split_series(job.read(*(name for name in job.tables() if name != "bounds")))
    (_all_together if job.shard is None else _each_alone)(job, series)
