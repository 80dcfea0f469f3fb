"""Time a fit, from upload to stored model, against its peers.

    python -m benchmarks.fitting [--table train.csv.gz]

Needs R with glmnet and huge. A peer's loop is timed on one core over a sample of units, extrapolated to all
units, and credited with perfect use of every core. All get the same standardised data, folds and penalty range.
"""

import io
import os
import subprocess
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import joblib
import numpy as np
from sklearn.linear_model import LassoCV, LassoLarsCV
from sklearn.model_selection import PredefinedSplit

from benchmarks.common import arguments, print_table, read_samples, simulated
from tests.support.processes import Server
from unripple.core.arrays import Floats
from unripple.core.fit import assign_folds
from unripple.core.lasso.cross_validation import PENALTY_GRID
from unripple.core.parallel import single_threaded_blas
from unripple.core.replicates import find_replicates
from unripple.core.standardise import standardise

_R_UNITS, _PYTHON_UNITS, _ROUNDS = 15, 2, 5


def as_npy(values: Floats) -> bytes:
    content = io.BytesIO()
    np.save(content, values)
    return content.getvalue()


def served_seconds(server: Server, body: bytes) -> float:
    started = time.perf_counter()
    job = server.http.post("/train?units_in=columns", content=body).raise_for_status().json()
    while job["state"] in ("queued", "running"):
        job = server.http.get(f"/jobs/{job['id']}?wait=60").json()
    if job["state"] != "succeeded":
        raise RuntimeError(job["error"])
    return time.perf_counter() - started


class Peers:
    """Each method gives the CPU seconds for the whole network."""

    def __init__(self, values: Floats, folder: Path) -> None:
        self._samples, self._folder = standardise(values).values, folder
        self._folds, self._rng = assign_folds(find_replicates(self._samples), 5, 0), np.random.default_rng(0)
        self._samples.T.tofile(folder / "samples")
        (self._folds + 1.0).tofile(folder / "folds")

    def in_r(self, peer: str, n_penalties: int) -> float:
        n, p = self._samples.shape
        units = 1 + self._rng.choice(p, _R_UNITS)
        command = ["Rscript", Path(__file__).with_name("peers.R"), peer, self._folder, n, n_penalties, *units]
        return float(subprocess.check_output(map(str, command), env=os.environ | {"OMP_NUM_THREADS": "1"}))

    def in_scikit_learn(self, peer: LassoCV | LassoLarsCV) -> float:
        p = self._samples.shape[1]
        peer.set_params(cv=PredefinedSplit(self._folds))
        with single_threaded_blas(), warnings.catch_warnings(action="ignore"):
            started = time.process_time()
            for unit in self._rng.choice(p, _PYTHON_UNITS):
                peer.fit(np.delete(self._samples, unit, axis=1), self._samples[:, unit])
            return p * (time.process_time() - started) / _PYTHON_UNITS


def compare(name: str, values: Floats, body: bytes) -> Iterator[tuple[str, ...]]:
    """The fitters take turns, so that a change in the machine's speed touches each alike."""
    cores, grid = joblib.cpu_count(), len(PENALTY_GRID)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "store")) as server,
    ):
        served_seconds(server, as_npy(simulated(50, 100)))
        peers = Peers(values, Path(folder))
        fitters = {
            f"unripple, {cores} cores": lambda: served_seconds(server, body),
            "`cv.glmnet`, its default 100 penalties": lambda: peers.in_r("glmnet", 100) / cores,
            f"`cv.glmnet`, unripple's {grid} penalties": lambda: peers.in_r("glmnet", grid) / cores,
            "`LassoCV`": lambda: peers.in_scikit_learn(LassoCV(eps=0.01)) / cores,
            "`LassoLarsCV`": lambda: peers.in_scikit_learn(LassoLarsCV()) / cores,
        }
        rounds = np.array([[fit() for fit in fitters.values()] for _ in range(_ROUNDS)])
        one_path = peers.in_r("huge", 10) / cores
    for fitter, seconds, ratios in zip(fitters, rounds.T, rounds.T / rounds[:, 0], strict=True):
        spread = f"{np.median(ratios):,.2f} ({ratios.min():,.2f} to {ratios.max():,.2f})"
        yield name, fitter, f"{np.median(seconds):,.1f}", spread
    yield (
        name,
        "`huge`: 10 penalties, no cross-validation",
        f"{one_path:.1f}",
        f"{one_path / np.median(rounds[:, 0]):.2f}",
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--table", type=Path, help="a CSV file of real data, samples in rows")
    table = parser.parse_args().table
    values = simulated(200, 5000)
    cases = [("simulated, 200 × 5,000", values, as_npy(values))]
    if table:
        values = read_samples(table).to_numpy()
        cases.insert(0, ("real, {:,} × {:,}".format(*values.shape), values, table.read_bytes()))
    print_table(("data", "fitter", "seconds", "ratio"), (row for case in cases for row in compare(*case)))


if __name__ == "__main__":
    main()
