"""One stage on one shard. It is handed its declared files and settings, and nothing else.

Each output is written whole or not at all. A shard is a range of names, so the shards' tables
follow one another in order.
"""

import io
import shutil
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyarrow.parquet import ParquetFile

from doublings.errors import DoublingsError
from doublings.files import file_hash, value_hash, write_atomically
from doublings.provenance.code_hash import code_changed, code_hash, library_versions
from doublings.settings.config import Settings
from doublings.stages.engine.job_spec import LISTING, JobSpec, stage_and_shard
from doublings.tables.catalogue import BETWEEN_STAGES, TABLES
from doublings.tables.frames import Frames, frame, merge, of_technologies
from doublings.tables.schemas import checked


class Undeclared(LookupError):
    """A stage asked for what its rule does not declare: a fault of the code, not of the data."""


def shard_bounds(technologies: Collection[str], shards: int) -> pd.DataFrame:
    """Split the technologies into shards, and list the first name of each but the first."""
    names = sorted(technologies)
    firsts = [names[len(names) * shard // shards] for shard in range(1, shards)] if names else []
    return pd.DataFrame({"first": pd.Series(firsts, dtype="str")})


def read_table(path: Path) -> pd.DataFrame:
    """Read a Parquet file that a job wrote. `pandas.read_parquet` takes twice as long to start."""
    with path.open("rb") as file:
        return ParquetFile(file).read(use_threads=False).to_pandas(use_threads=False)


def _declared_settings(settings: Mapping[str, Any]) -> Settings:
    """Make settings that lack all other keys, so that reading one fails and gives no default."""
    whole = Settings.model_validate(settings)
    for name in Settings.model_fields:
        if name not in settings:
            del vars(whole)[name]
        elif hasattr(section := getattr(whole, name), "model_fields_set"):
            for key in set(vars(section)) - set(settings[name]):
                del vars(section)[key]
    return whole


class Job:
    """One run of a stage, with its rule's input and output paths. The first input is its spec."""

    def __init__(self, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
        self.spec, self.root = JobSpec.read(inputs[0]), inputs[0].parents[2]
        self.inputs, self.outputs = list(inputs), {path.name: path for path in outputs}
        self.given, self.shard = self.spec.given, stage_and_shard(outputs[0])[1]
        self._built = inputs[1 + len(self.spec.files) :]
        self.log_lines: list[str] = []
        """What it has done, for its log."""

    @cached_property
    def settings(self) -> Settings:
        return _declared_settings(self.spec.settings)

    def paths(self, name: str, stage: str | None = None) -> list[Path]:
        """Give the inputs of this name: from one stage, or from all that the rule names."""
        found = [
            path
            for path in self._built
            if name in (path.name, path.stem) and stage in (None, stage_and_shard(path)[0])
        ]
        if not found:
            raise Undeclared(f"The rule {self.spec.stage} has no input {name}.")
        return found

    def from_stage(self, stage: str) -> list[Path]:
        """Give all of the inputs that one stage wrote."""
        return [path for path in self._built if stage_and_shard(path)[0] == stage]

    @cached_property
    def _bounds(self) -> list[str]:
        return list(read_table(self.paths("bounds")[0])["first"])

    def _rows_of_shard(self, data: pd.DataFrame) -> pd.DataFrame:
        """Keep this shard's rows of a whole study's frame. Rows over all series come last."""
        if "technology" not in data or self.spec.shards == 1:
            return data
        shard = np.zeros(len(data), int)
        for first in self._bounds:
            shard += (data["technology"] >= first).to_numpy()
        if "all_technologies" in data:
            shard[data["all_technologies"].to_numpy(bool)] = self.spec.shards - 1
        return data[shard == self.shard]

    def parts(self, name: str, stage: str | None = None) -> Iterator[pd.DataFrame]:
        """Read a table a file at a time, as far as it concerns this job."""
        for path in self.paths(name, stage):
            data = read_table(path)
            if self.shard is not None and stage_and_shard(path)[1] is None:
                data = self._rows_of_shard(data)
            self.log_lines.append(f"Read {len(data):,} rows of {path}")
            yield data

    def read(
        self, *names: str, stage: str | None = None, technologies: Collection[str] | None = None
    ) -> Frames:
        """Read tables by name. One from several stages or shards is stacked, by technology."""
        return merge(
            {name: of_technologies(part, technologies)}
            for name in names
            for part in self.parts(name, stage)
        )

    def tables(self) -> list[str]:
        """Name all the tables among the inputs."""
        return list(dict.fromkeys(path.stem for path in self._built if path.suffix == ".parquet"))

    def results(self, technologies: Collection[str] | None = None) -> Frames:
        """Read every published table among the inputs."""
        found = self.read(*filter(TABLES.get, self.tables()), technologies=technologies)
        return {name: frame(TABLES[name], data) for name, data in found.items()}

    def check_unchanged(self) -> None:
        """Stop if a file or the code has changed, as the outputs would lie under a wrong hash."""
        files = ((self.root / name, sha) for name, sha in self.spec.files.items())
        if (
            code_changed()
            or value_hash([code_hash(), library_versions()]) != self.spec.code
            or any(not path.is_dir() and file_hash(path) != sha for path, sha in files)
        ):
            raise DoublingsError(
                "The study or the code changed while it was being built. Run again.",
                kind="changed-during-build",
            )

    def write(self, made: Mapping[str, pd.DataFrame | bytes | Mapping[str, bytes | Path]]) -> None:
        """Write all of the rule's outputs by name: files, folders of files, and tables.

        A table is checked against its schema first, so no later stage reads one that breaks it.
        """
        names = {
            name: f"{name}.parquet" if isinstance(content, pd.DataFrame) else name
            for name, content in made.items()
        }
        if differing := sorted(self.outputs.keys() ^ set(names.values())):
            raise Undeclared(
                f"The rule {self.spec.stage} and its code disagree on the outputs {differing}."
            )
        self.check_unchanged()
        for name, content in made.items():
            path = self.outputs[names[name]]
            if isinstance(content, pd.DataFrame):
                table = (TABLES | BETWEEN_STAGES)[name]
                checked(table, content).to_parquet(stream := io.BytesIO(), index=False)
                write_atomically(path, stream.getvalue())
                self.log_lines.append(f"Wrote {len(content):,} rows to {path}")
            elif isinstance(content, bytes):
                write_atomically(path, content)
                self.log_lines.append(f"Wrote {len(content):,} bytes to {path}")
            else:
                _write_folder(path, content)
                self.log_lines.append(f"Wrote {len(content):,} files to {path}")


def _write_folder(folder: Path, files: Mapping[str, bytes | Path]) -> None:
    """Write a folder whole. A file that is on the disk already is linked, where that works."""
    partial = folder.with_name(f".{folder.name}.partial")
    for old in (partial, folder):
        shutil.rmtree(old, ignore_errors=True)
    partial.mkdir(parents=True)
    for name, content in files.items():
        if isinstance(content, Path):
            with suppress(OSError):
                (partial / name).hardlink_to(content)
                continue
            content = content.read_bytes()
        write_atomically(partial / name, content)
    write_atomically(partial / LISTING, "\n".join(files))
    partial.rename(folder)
