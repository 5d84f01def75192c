"""One stage on one shard, and what it reads and writes.

Its output is one archive, written whole or not at all, with frames as Parquet. A shard is a range
of names, so the shards' tables follow one another in order.
"""

import io
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from doublings.files import write_atomically
from doublings.stages.plan import RESULTS, Plan
from doublings.tables.catalogue import TABLES
from doublings.tables.frames import Frames, frame, merge, of_technologies


def shard_bounds(technologies: Collection[str], shards: int) -> pd.DataFrame:
    """The first name of each shard but the first."""
    names = sorted(technologies)
    firsts = [names[len(names) * shard // shards] for shard in range(1, shards)] if names else []
    return pd.DataFrame({"first": pd.Series(firsts, dtype="str")})


@dataclass(frozen=True)
class Job:
    plan: Plan
    stage: str
    shard: int

    @property
    def sharded(self) -> bool:
        return self.plan.stages[self.stage].sharded

    def _frames(self, path: str, names: Collection[str] | None) -> Frames:
        with zipfile.ZipFile(self.plan.root / path) as archive:
            held = [name[:-8] for name in archive.namelist() if name.endswith(".parquet")]
            return {
                name: pd.read_parquet(io.BytesIO(archive.read(f"{name}.parquet")))
                for name in held
                if names is None or name in names
            }

    @cached_property
    def _bounds(self) -> list[str]:
        return list(self._frames(self.plan.output("ingest"), ["bounds"])["bounds"]["first"])

    def _own(self, data: pd.DataFrame) -> pd.DataFrame:
        """This shard's rows of a whole study's frame. Rows over all technologies come last."""
        if "technology" not in data:
            return data
        shard = np.zeros(len(data), int)
        for first in self._bounds:
            shard += (data["technology"] >= first).to_numpy()
        if "all_technologies" in data:
            shard[data["all_technologies"].to_numpy(bool)] = self.plan.shards - 1
        return data[shard == self.shard]

    def parts(self, stage: str, names: Collection[str] | None = None) -> Iterator[Frames]:
        """An earlier stage's frames, a shard at a time, as far as they concern this job."""
        if not self.sharded:
            yield from (self._frames(path, names) for path in self.plan.outputs(stage))
            return
        found = self._frames(self.plan.output(stage, self.shard), names)
        whole = not self.plan.stages[stage].sharded
        yield {name: self._own(data) if whole else data for name, data in found.items()}

    def read(
        self,
        *stages: str,
        names: Collection[str] | None = None,
        technologies: Collection[str] | None = None,
    ) -> Frames:
        return merge(
            {name: of_technologies(data, technologies) for name, data in part.items()}
            for stage in stages
            for part in self.parts(stage, names)
        )

    def results(
        self, technologies: Collection[str] | None = None, names: Collection[str] | None = None
    ) -> Frames:
        found = self.read(*RESULTS, "compare", names=names, technologies=technologies)
        return {name: frame(TABLES[name], data) for name, data in found.items()}

    def files(self, stage: str) -> dict[str, bytes]:
        with zipfile.ZipFile(self.plan.root / self.plan.output(stage)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def write(self, frames: Frames | None = None, files: dict[str, bytes] | None = None) -> None:
        """`files` are named as under `results/`."""
        self.plan.check_unchanged()
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, data in (frames or {}).items():
                archive.writestr(f"{name}.parquet", data.to_parquet(index=False))
            for name, text in (files or {}).items():
                archive.writestr(name, text)
        output = self.plan.root / self.plan.output(self.stage, self.shard)
        write_atomically(output, content.getvalue())
