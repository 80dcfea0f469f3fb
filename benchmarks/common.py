"""What the benchmarks share."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from unripple.core.arrays import Floats
from unripple.core.simulation.dataset import simulate
from unripple.core.simulation.system import SystemSpec

_UNITS_PER_SYSTEM = 5000


def arguments(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)


def simulated(n: int, p: int) -> Floats:
    """The paper's model at the defaults. Above 5,000 units, independent systems stand side by side."""
    sizes = [min(_UNITS_PER_SYSTEM, p - start) for start in range(0, p, _UNITS_PER_SYSTEM)]
    return np.hstack([simulate(SystemSpec(p=size), n=n, n_test=0, seed=seed).train for seed, size in enumerate(sizes)])


def read_samples(path: Path) -> pd.DataFrame:
    """A CSV file with samples in rows, labelled in the first column."""
    return pd.read_csv(path, index_col=0).astype(float)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row at a time, so that a long run shows its progress."""
    print()
    for row in (header, ["---"] * len(header)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
