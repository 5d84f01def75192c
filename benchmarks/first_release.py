"""A full build by today's code against the first release's, on that release's config.

It needs the project's git history. `SERIES` sets the study's size.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
from workloads import ROOT, built, invented, study_of

RELEASE, COUNT = "762f808", int(os.environ.get("SERIES", "2000"))

with tempfile.TemporaryDirectory() as scratch:
    archive = Path(scratch, "release.tar")
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, Path(scratch, "release"))
    os.environ["PYTHONPATH"] = f"{scratch}/release/workflow"
    then = study_of(invented([25] * COUNT), scratch)
    now = Path(shutil.copytree(then, Path(scratch, "copy")))
    before = built(then)
    del os.environ["PYTHONPATH"]
    after = built(now)
    print(f"{COUNT:,} series by {RELEASE}: {before}\nToday: {after}")
    print(f"Times as fast: {before.over(after)}")
    for name in ("fits", "forecasts", "hindcast", "crossover", "contrasts", "windows"):
        old, new = (pd.read_csv(study / f"results/tables/{name}.csv") for study in (then, now))
        if name == "fits":
            # The tests of a floor and of a break have been corrected.
            old, new = (rows.query("method not in ('floor', 'piecewise')") for rows in (old, new))
        old, new = (rows.reset_index(drop=True) for rows in (old, new))
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-6, obj=name)
    print("The fits, forecasts, hindcasts and windows are the same.")
