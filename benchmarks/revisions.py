"""Time the fit of the working tree against that of a git revision, side by side.

    python -m benchmarks.revisions REVISION [--table train.csv.gz ...] [--shape 200x5000 ...] [--rounds 5]

Each side is a warm process of its own, on all cores. They take turns, and who goes first alternates, so that a change
in the machine's speed touches both alike. "Times as fast" is the median of the rounds' ratios, with their range.
The optimality gap is the final fit's worst breach of the Lasso's conditions: zero but for rounding, if it is exact.
"""

import json
import os
import subprocess
import sys
import tempfile
import uuid
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import arguments, print_table, read_samples, simulated
from unripple.core.arrays import Floats

_ROOT = Path(__file__).resolve().parent.parent
_HEADER = ("data", "seconds", "times as fast", "CPU seconds", "times less CPU", "out-of-fold error", "optimality gap")


def unpack(revision: str, folder: Path) -> Path:
    archive = folder / "source.zip"
    subprocess.run(["git", "archive", "--output", archive, revision, "service"], cwd=_ROOT, check=True)
    with zipfile.ZipFile(archive) as source:
        source.extractall(folder)
    return folder / "service"


@contextmanager
def fitter(source: Path) -> Iterator[subprocess.Popen[str]]:
    command = [sys.executable, Path(__file__).with_name("timed_fits.py")]
    environment = os.environ | {"PYTHONPATH": str(source)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment) as side:
        imported = json.loads(side.stdout.readline())["source"]
        if not Path(imported).is_relative_to(source):
            raise RuntimeError(f"Python took unripple from {imported}, not from {source}.")
        yield side


def timed(side: subprocess.Popen[str], path: Path) -> dict[str, float]:
    print(path, file=side.stdin, flush=True)
    return json.loads(side.stdout.readline())


def compare(sides: Sequence[subprocess.Popen[str]], kind: str, values: Floats, folder: Path, rounds: int) -> list[str]:
    path = folder / f"{uuid.uuid4()}.npy"
    np.save(path, values)
    results = {side: [] for side in sides}
    for number in range(rounds):
        for side in reversed(sides) if number % 2 else sides:
            results[side].append(timed(side, path))
    old, new = map(pd.DataFrame, results.values())
    cells = ["{}, {:,} × {:,}".format(kind, *values.shape)]
    for clock in ("wall", "cpu"):
        ratios = old[clock] / new[clock]
        cells.append(f"{old[clock].median():.2f} → {new[clock].median():.2f}")
        cells.append(f"{ratios.median():.2f} ({ratios.min():.2f} to {ratios.max():.2f})")
    cells.append(f"{old.error[0]:.4f} → {new.error[0]:.4f} ({new.error[0] / old.error[0] - 1:+.2%})")
    cells.append(f"{old.gap[0]:.0e} → {new.gap[0]:.0e}")
    return cells


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("revision", help="a commit, tag or branch")
    parser.add_argument("--table", type=Path, nargs="*", default=[], help="CSV files of real data, samples in rows")
    parser.add_argument("--shape", nargs="*", default=["200x5000", "10000x1000"], help="simulated samples x units")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    cases = [("real", read_samples(table).to_numpy()) for table in options.table]
    cases += [("simulated", simulated(*map(int, shape.split("x")))) for shape in options.shape]
    with (
        tempfile.TemporaryDirectory() as folder,
        fitter(unpack(options.revision, Path(folder))) as old,
        fitter(_ROOT / "service") as new,
    ):
        print_table(_HEADER, (compare((old, new), *case, Path(folder), options.rounds) for case in cases))


if __name__ == "__main__":
    main()
