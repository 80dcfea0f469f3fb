"""Times reading a large CSV file against pandas, in both orientations, and one JSON row.

    python -m benchmarks.reading [--samples 500] [--units 20000] [--repeats 3]

Exits with 1 if a file takes more than 1.5 times as long as pandas needs to make a matrix of it.
"""

import argparse
import io
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from unripple.tables import ReadLimits, ReadOptions, UnitIndex, align, read_table, table_from_json

GOAL = 1.5
JSON_UNITS = 4000


def csv_file(values: np.ndarray, corner: str, row_prefix: str, column_prefix: str) -> bytes:
    header = ",".join([corner, *(f"{column_prefix}{column}" for column in range(values.shape[1]))])
    cells = ",%.6f" * values.shape[1]
    rows = (f"{row_prefix}{number}{cells % tuple(row.tolist())}" for number, row in enumerate(values))
    return "\n".join([header, *rows, ""]).encode()


def with_unripple(data: bytes) -> np.ndarray:
    return read_table(data, ReadOptions(), ReadLimits()).values


def with_pandas(data: bytes) -> np.ndarray:
    return pd.read_csv(io.BytesIO(data), index_col=0).to_numpy()


def seconds(read: Callable[[bytes], np.ndarray], data: bytes) -> float:
    start = time.perf_counter()
    read(data)
    return time.perf_counter() - start


def peak_bytes(data: bytes) -> int:
    """The most that Python and NumPy hold at once, beyond the file. Arrow's share is one small block."""
    tracemalloc.start()
    with_unripple(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(title: str, data: bytes, values: np.ndarray, repeats: int) -> float:
    np.testing.assert_allclose(with_unripple(data), values, atol=1e-6)
    # Taking turns spreads any other load on the machine over both readers.
    turns = [(seconds(with_unripple, data), seconds(with_pandas, data)) for _ in range(repeats)]
    ours, theirs = np.min(turns, axis=0)
    peak = peak_bytes(data)
    print(
        f"{title}: {len(data) / 1e6:.0f} MB in {ours:.2f} s, pandas {theirs:.2f} s, "
        f"ratio {ours / theirs:.2f}; peak memory {peak / 1e6:.0f} MB, {peak / values.nbytes:.1f} × the matrix"
    )
    return float(ours / theirs)


def time_json_row(row: list[float]) -> None:
    model = UnitIndex([f"g{unit}" for unit in range(len(row))], named=True)
    read = partial(table_from_json, row, None, None, ReadOptions(), ReadLimits(), model)
    best = min(timeit.repeat(lambda: align(read(), model), number=100, repeat=10)) / 100
    print(f"one JSON row of {len(row):,} numbers: {best * 1e3:.2f} ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--units", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    random = np.random.default_rng(0)
    values = random.normal(size=(arguments.samples, arguments.units))
    ratios = [
        compare("units in columns", csv_file(values, "sample", "s", "g"), values, arguments.repeats),
        compare("units in rows", csv_file(values.T, "gene", "g", "s"), values, arguments.repeats),
    ]
    time_json_row(random.normal(size=JSON_UNITS).tolist())
    return int(max(ratios) > GOAL)


if __name__ == "__main__":
    sys.exit(main())
