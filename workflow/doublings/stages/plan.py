"""Where each stage's output belongs.

An output's name holds the hash of all that it depends on: raw bytes, settings, code and libraries.
So Snakemake finds it missing after any change, whatever the time stamps and its own records say.
"""

import os
import sys
from functools import reduce
from pathlib import Path
from typing import Any

from doublings import __version__
from doublings.bundled import bundled
from doublings.errors import DoublingsError
from doublings.files import value_hash
from doublings.provenance.code import code_hash, library_versions
from doublings.provenance.manifest import FORMAT_VERSION, is_current
from doublings.settings.sources import Declarations
from doublings.study.config import load_claims, load_settings, load_sources
from doublings.study.snapshots import finish_pending, present_hashes, recorded_hashes, restore
from doublings.study.tools import WORK
from doublings.tables.catalogue import ANALYSES

BUILD = f"{WORK}/build"
FAILURES = f"{WORK}/failures"


class Plan:
    def __init__(self, root: Path) -> None:
        finish_pending(root)
        self.root, self.settings, self.sources = root, load_settings(root), load_sources(root)
        self.claims = load_claims(root)
        restore(root, self.sources)
        self.raw = present_hashes(root, self.sources)
        self.edited = [
            name for name, sha in recorded_hashes(self.sources).items() if sha != self.raw[name]
        ]
        self.analyses = list(ANALYSES.values())
        self.outputs: dict[str, str] = {}
        self.modules: dict[str, str] = {}
        self.environment = str(root / "environment.yml")
        config = self.settings.model_dump(mode="json")
        read = {*Declarations.model_fields, "file", "metadata"}
        declared = {
            name: s.model_dump(mode="json", include=read)
            for name, s in self.sources.sources.items()
        }
        joins = self.sources.model_dump(mode="json")["series"]
        self._add(
            "ingest", "preparing", [], [self.raw, list(declared.items()), joins, config["units"]]
        )
        self._add("normalise_money", "preparing", ["ingest"], config["money"])
        self._add("build_experience", "preparing", ["normalise_money"])
        self._add("validate", "preparing", ["build_experience"])
        for analysis in self.analyses:
            values = [reduce(dict.__getitem__, key.split("."), config) for key in analysis.settings]
            self._add(analysis.name, "analysing", ["validate"], values, analysis.module)
        claims = self.claims.model_dump(mode="json", exclude_defaults=True).get("claims", {})
        self._add("check_claims", "auditing", ["normalise_money"], list(claims.items()))
        self.tables = [self.outputs[name] for name in ("validate", *ANALYSES, "check_claims")]
        self._add("figures", "drawing", ["validate", *ANALYSES])
        sources = self.sources.model_dump(mode="json", exclude_defaults=True)
        self._add("report", "writing", ["figures", "check_claims"], [config, sources])
        self.record: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "inputs": {
                name: {"sha256": sha, "edited_locally": name in self.edited}
                for name, sha in self.raw.items()
            },
            "settings": {
                "sha256": value_hash([config, sources, claims]),
                "config": config,
                "claims": claims,
                **sources,
            },
            "code": {"sha256": code_hash(), "libraries": library_versions()},
            "build": self.outputs,
        }
        self.modules["publish"] = "doublings.stages.publishing"
        self.current = is_current(root / "results", self.record)
        # An output that never stays makes Snakemake publish whenever the results are not current.
        self.republish = [] if self.current else [f"{WORK}/republish"]

    def _add(
        self, name: str, module: str, after: list[str], values: object = None, *code: str
    ) -> None:
        self.modules[name] = f"doublings.stages.{module}"
        key = [
            [self.outputs[stage] for stage in after],
            values,
            code_hash(self.modules[name], *code),
            library_versions(),
        ]
        self.outputs[name] = f"{BUILD}/{name}-{value_hash(key)[:20]}.zip"

    @staticmethod
    def command(stage: str) -> list[str]:
        return [sys.executable, "-m", "doublings.stages", stage]

    @staticmethod
    def rules(subject: str) -> str:
        return str(bundled(f"workflow/rules/{subject}.smk"))

    @staticmethod
    def log(rule: str) -> str:
        return f"{WORK}/logs/{rule}.log"


def snakemake_plan() -> Plan:
    """The plan of the current folder, for a Snakefile: bad input ends it without a traceback."""
    try:
        plan = Plan(Path.cwd())
    except DoublingsError as error:
        print(*(f"error: {fault}" for fault in error.faults), sep="\n", file=sys.stderr, flush=True)
        # Snakemake would turn SystemExit into a traceback.
        os._exit(error.exit_code)
    for name in plan.republish:
        Path(name).unlink(missing_ok=True)
    for name in plan.edited:
        print(edited_warning(name), file=sys.stderr)
    return plan


def edited_warning(name: str) -> str:
    return f"warning: {name} is not the recorded snapshot; it is marked as edited locally."
