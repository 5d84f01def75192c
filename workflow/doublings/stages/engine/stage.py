"""What a rule asks of the plan: the paths of its inputs, outputs and log, and its resources."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from doublings.errors import suggestion
from doublings.files import value_hash, write_atomically
from doublings.plugins.describing import Plugin
from doublings.provenance.code_hash import code_hash, library_versions
from doublings.stages.engine.job_spec import BUILD, LISTING, LOGS, SPECS, JobSpec

_SHARD = "{shard}"


@dataclass
class Graph:
    """What the stages of one study share."""

    root: Path
    hashes: Mapping[str, str]
    """The hashes of the files and folders of the study that a stage may read."""
    shards: int
    megabytes: int
    """The size of all sources."""
    leads: bool
    """Whether this process writes the specs. The Snakemake of a cluster's job finds them there."""
    stages: dict[str, "Stage"] = field(default_factory=dict)


@dataclass
class Stage:
    """One rule's work and its paths. Call `reads` first: the outputs' paths follow from it."""

    graph: Graph
    name: str
    function: str
    modules: Sequence[str]
    """The code that it runs, beside the function's module."""
    settings: dict[str, Any]
    given: dict[str, Any]
    plugins: dict[str, Plugin]
    sharded: bool
    key: str = ""
    outputs: dict[str, str] = field(default_factory=dict)
    """The name of each output's file."""

    def reads(self, *files: str, **outputs: Sequence[str]) -> list[str]:
        """Declare the rule's inputs: files of the study, and by stage the outputs to read.

        A stage with shards reads the same shard of another; one without reads them all. The
        paths that it gives start with that of the job's spec.
        """
        graph, hashes = self.graph, {name: self.graph.hashes[name] for name in files}
        hashes |= {file: plugin["sha256"] for file, plugin in self.plugins.items()}
        built = [
            path
            for stage, names in outputs.items()
            for name in names
            for path in self._earlier(stage).paths(name, every_shard=not self.sharded)
        ]
        # A plugin may use any part of the package.
        modules = () if self.plugins else (self.function.partition(":")[0], *self.modules)
        code = code_hash(*modules)
        # As text, since the order of scenarios, sources and claims shows in the results.
        values = json.dumps([self.settings, self.given, self.plugins])
        recipe = value_hash([self.function, values, code, library_versions()])
        self.key = value_hash([self.name, recipe, hashes, built, graph.shards])[:20]
        whole = value_hash([code_hash(), library_versions()])
        spec = JobSpec(
            self.name,
            self.function,
            self.settings,
            self.given,
            hashes,
            list(self.plugins),
            graph.shards,
            recipe,
            whole,
        )
        file = f"{SPECS}/{self.name}-{self.key}.json"
        if graph.leads and not _holds(graph.root / file, spec.text()):
            write_atomically(graph.root / file, spec.text())
        # Their hashes are in the outputs' paths, so their time stamps need not count.
        plain = [name.replace("{", "{{").replace("}", "}}") for name in (file, *hashes)]
        return [*map(ancient, plain), *built]

    def _earlier(self, stage: str) -> "Stage":
        if stage not in self.graph.stages:
            offer = suggestion(stage, self.graph.stages)
            raise ValueError(f"{self.name} reads {stage}, which is no earlier stage. {offer}")
        return self.graph.stages[stage]

    def writes(self, *names: str) -> list[str]:
        """Declare the rule's outputs. A name without an ending is a table, stored as Parquet."""
        self.outputs |= {name: name if "." in name else f"{name}.parquet" for name in names}
        return [path for name in names for path in self.paths(name)]

    def folder(self, name: str) -> str:
        """Declare an output that is a folder. One that lacks a file is made again."""
        self.outputs[name] = name
        for path in self.paths(name, every_shard=True):
            if self.graph.leads and not _is_whole(self.graph.root / path):
                shutil.rmtree(self.graph.root / path, ignore_errors=True)
        return self.paths(name)[0]

    def paths(self, name: str, every_shard: bool = False) -> list[str]:
        """Give the paths of one output, in the order of the shards' technologies."""
        if not self.key:
            raise ValueError(f"The rule {self.name} must have its input before its output.")
        if name not in self.outputs:
            raise ValueError(f"{self.name} writes no {name}. {suggestion(name, self.outputs)}")
        ends = [""]
        if self.sharded:
            ends = [f"-{n}" for n in (range(self.graph.shards) if every_shard else [_SHARD])]
        return [f"{BUILD}/{self.name}-{self.key}{end}/{self.outputs[name]}" for end in ends]

    @property
    def log(self) -> str:
        return f"{LOGS}/{self.name}{f'-{_SHARD}' if self.sharded else ''}.log"

    @property
    def resources(self) -> dict[str, Callable[..., int]]:
        """Ask for megabytes and minutes: more for all shards at once, and more for each retry."""
        megabytes = self.graph.megabytes
        memory = 1500 + (0 if self.sharded else megabytes * 100)
        minutes = 10 + 5 * megabytes // (self.graph.shards if self.sharded else 1)
        return {
            "mem_mb": lambda wildcards, attempt: memory * attempt,
            "runtime": lambda wildcards, attempt: minutes * attempt,
        }


def _is_whole(folder: Path) -> bool:
    listing = folder / LISTING
    return listing.is_file() and all(
        (folder / name).is_file() for name in listing.read_text(encoding="utf-8").splitlines()
    )


def _holds(file: Path, text: str) -> bool:
    return file.is_file() and file.read_bytes() == text.encode()
