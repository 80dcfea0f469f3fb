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
from unripple.core.standardise import standardise

_R_UNITS, _PYTHON_UNITS, _REPEATS = 40, 4, 3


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


def peer_cpu_seconds(values: Floats) -> Iterator[tuple[str, float]]:
    samples = standardise(values).values
    n, p = samples.shape
    folds = assign_folds(np.arange(n), 5, 0)
    units = np.random.default_rng(0).permutation(p)[:_R_UNITS]
    with tempfile.TemporaryDirectory() as folder:
        samples.T.tofile(Path(folder, "samples"))
        (folds + 1.0).tofile(Path(folder, "folds"))

        def in_r(peer: str, n_penalties: int) -> float:
            command = ["Rscript", Path(__file__).with_name("peers.R"), peer, folder, n, n_penalties, *(units + 1)]
            return float(subprocess.check_output(map(str, command), env=os.environ | {"OMP_NUM_THREADS": "1"}))

        yield "`cv.glmnet`, its default 100 penalties", p * in_r("glmnet", 100)
        yield f"`cv.glmnet`, unripple's {len(PENALTY_GRID)} penalties", p * in_r("glmnet", len(PENALTY_GRID))
        yield "`huge`, one path of 10 penalties, no cross-validation", in_r("huge", 10)
    splits = PredefinedSplit(folds)
    for peer in (LassoCV(eps=0.01, alphas=100, cv=splits), LassoLarsCV(cv=splits)):
        with single_threaded_blas(), warnings.catch_warnings(action="ignore"):
            started = time.process_time()
            for unit in units[:_PYTHON_UNITS]:
                peer.fit(np.delete(samples, unit, axis=1), samples[:, unit])
            yield f"`{type(peer).__name__}`", p * (time.process_time() - started) / _PYTHON_UNITS


def compare(name: str, values: Floats, body: bytes) -> Iterator[tuple[str, ...]]:
    cores, ours = joblib.cpu_count(), {}
    for count in (cores, 1):
        with tempfile.TemporaryDirectory() as store, Server(store, cores=count) as server:
            served_seconds(server, as_npy(simulated(50, 100)))
            ours[count] = float(np.median([served_seconds(server, body) for _ in range(_REPEATS)]))
    yield name, f"unripple, {cores} cores", f"{ours[cores]:.2f}", "1"
    yield "", "unripple, 1 core", f"{ours[1]:.2f}", f"{ours[1] / ours[cores]:.2f}"
    for peer, seconds in peer_cpu_seconds(values):
        yield "", peer, f"{seconds / cores:,.1f}", f"{seconds / cores / ours[cores]:,.1f}"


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
