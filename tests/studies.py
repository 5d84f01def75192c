"""A small study, and running real commands in it."""

import os
import subprocess
import sys

import pandas as pd

NAME = "<script>alert(1)</script> $5 & 10$ ../光伏"
RAW = "data/raw/own.csv"


def prices(ratio):
    rows = [f"{NAME},{2000 + i},{100 * ratio**i},{2**i}" for i in range(8)]
    return "\n".join(
        [
            "technology,year,cost,cumulative_production",
            *rows,
            "short,2000,5,1",
            "short,2001,4,2",
            "",
        ]
    )


def call(folder, *command, code=0, **environment):
    done = subprocess.run(
        [sys.executable, "-m", *map(str, command)],
        cwd=folder,
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def results(study):
    return {path: path.read_bytes() for path in (study / "results").rglob("*") if path.is_file()}


def table(study, name):
    return pd.read_csv(study / f"results/tables/{name}.csv")
