"""Finds the work of an earlier build of the same stage, with the same settings and code.

Its folders stay until the next results are published. Each has an index, written last, of the
series that its tables are of and of its memo.
"""

import pickle
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from doublings.files import file_hash, write_atomically
from doublings.stages.engine.jobs import Job, read_table
from doublings.tables.frames import Frames


@dataclass(frozen=True)
class CacheIndex:
    """What a finished job leaves beside its outputs, so that a later one can reuse its work."""

    files: dict[str, str]
    """The hash of each table's file."""
    series: dict[str, str]
    """The fingerprint of each series whose rows can be taken from the tables."""
    memo: dict[str, bytes]


def _folder(job: Job) -> Path:
    return next(iter(job.outputs.values())).parent


def earlier_builds(job: Job) -> Iterator[tuple[Path, CacheIndex]]:
    """Give the folder and index of each earlier build of this stage, settings and code.

    One under the job's own hash is left out, so a forced job does all its work again.
    """
    for file in sorted(_folder(job).parent.glob(f"{job.spec.stage}-*/.{job.spec.recipe}")):
        if not file.parent.name.startswith(job.inputs[0].stem):
            yield file.parent, pickle.loads(file.read_bytes())


def unchanged_rows(job: Job, series: Mapping[str, str]) -> Iterator[tuple[Collection[str], Frames]]:
    """Give the technologies whose fingerprints are as they were, each once, with their rows."""
    wanted = dict(series)
    for folder, index in earlier_builds(job):
        same = [name for name, mark in index.series.items() if wanted.get(name) == mark]
        files = {name: folder / name for name in job.outputs}
        if same and all(
            p.is_file() and file_hash(p) == index.files.get(n) for n, p in files.items()
        ):
            tables = {path.stem: read_table(path) for path in files.values()}
            yield same, {name: rows[rows["technology"].isin(same)] for name, rows in tables.items()}
            for name in same:
                del wanted[name]


def leave_index(job: Job, series: dict[str, str], memo: dict[str, bytes]) -> None:
    """Write the index of a job's outputs. Call it after they are written."""
    index = CacheIndex({name: file_hash(path) for name, path in job.outputs.items()}, series, memo)
    write_atomically(_folder(job) / f".{job.spec.recipe}", pickle.dumps(index))
