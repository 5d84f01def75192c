"""A stage's output: one archive, written whole or not at all, with frames as Parquet."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from doublings.files import write_atomically
from doublings.tables.frames import Frames, merge


def write_parcel(path: Path, files: dict[str, bytes]) -> None:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    write_atomically(path, content.getvalue())


def read_parcel(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_frames(path: Path, frames: Frames) -> None:
    write_parcel(
        path, {f"{name}.parquet": data.to_parquet(index=False) for name, data in frames.items()}
    )


def read_frames(paths: Iterable[Path | str]) -> Frames:
    return merge(
        {
            name.removesuffix(".parquet"): pd.read_parquet(io.BytesIO(data))
            for name, data in read_parcel(Path(path)).items()
        }
        for path in paths
    )
