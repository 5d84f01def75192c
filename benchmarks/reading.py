"""Time and memory of reading and preparing ten times the rows, as ratios."""

import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

from doublings import api


def measure(folder: Path, series: int) -> tuple[float, int]:
    file = folder / f"{series}.csv"
    rows = (
        f"t{name},{2000 + i},{100 * 0.9**i},{1.2**i}\n" for name in range(series) for i in range(25)
    )
    file.write_text("technology,year,cost,production\n" + "".join(rows))
    start = time.process_time()
    api.prepare(file, currency="USD", price_year="nominal")
    seconds = time.process_time() - start
    tracemalloc.start()
    api.prepare(file, currency="USD", price_year="nominal")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        _, small, large = (measure(Path(scratch), series) for series in (2, 200, 2000))
    print(f"50,000 rows against 5,000: {large[0] / small[0]:.1f} times the time")
    print(f"50,000 rows against 5,000: {large[1] / small[1]:.1f} times the memory")
