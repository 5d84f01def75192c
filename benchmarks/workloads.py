"""Invented series of realistic shapes, studies of them, and a stopwatch."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The quickest of some repeats, which other work on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def run(folder: Path | str, *arguments: object) -> None:
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)


@dataclass(frozen=True)
class Times:
    """Wall and processor time in seconds. Other work disturbs the second far less."""

    wall: float
    processor: float

    def __str__(self) -> str:
        return f"{self.wall:.0f} s, and {self.processor:.0f} s of processor time"

    def over(self, other: "Times") -> str:
        wall, processor = self.wall / other.wall, self.processor / other.processor
        return f"{wall:.2f}, and {processor:.2f} in processor time"


def built(study: Path) -> Times:
    """Time `doublings run`, with every process that it starts."""
    before = os.times()
    run(study, "-m", "doublings", "run")
    _, _, user, system, wall = (now - then for now, then in zip(os.times(), before, strict=True))
    return Times(wall, user + system)


def invented(lengths: list[int]) -> pd.DataFrame:
    random, parts = np.random.default_rng(1), []
    for index, length in enumerate(lengths):
        growth = random.uniform(0.06, 0.3)
        made = 100 * np.exp(random.normal(growth, 0.08, length).cumsum())
        total = made[0] / growth + made.cumsum()
        logs = random.normal(-0.35, 0.15) * np.log(total) + random.normal(0, 0.07, length).cumsum()
        columns = {"cost": (1e4 * np.exp(logs)).round(4), "cumulative_production": total.round(1)}
        years = range(2025 - length, 2025)
        parts.append(pd.DataFrame({"technology": f"product-{index:05}", "year": years} | columns))
    return pd.concat(parts, ignore_index=True)


def fifty() -> pd.DataFrame:
    """Invent series as long as the 50 of Lafond's Table 1, which make 5,470 forecasts."""
    return invented(
        pd.read_csv(ROOT / "workflow/doublings/replication/lafond-table-1.csv")["n"].tolist()
    )


def add(study: Path, rows: pd.DataFrame) -> None:
    rows.to_csv(study.parent / "products.csv", index=False)
    money = ("--currency", "USD", "--price-year", 2025, "--cost-per", "kW", "--unit", "MW")
    run(study, "-m", "doublings", "add", "../products.csv", *money)


def study_of(rows: pd.DataFrame, scratch: str) -> Path:
    run(scratch, "-m", "doublings", "init", "study", "--template", "empty")
    add(Path(scratch, "study"), rows)
    return Path(scratch, "study")
