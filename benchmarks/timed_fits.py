"""One side of `benchmarks.revisions`: fits each .npy file named on standard input, and answers with a line of JSON.

It runs against any revision's source, so it uses only what every revision has.
"""

import json
import sys
import time

import numpy as np

import unripple
from unripple.core.arrays import Floats
from unripple.core.fit import FitOptions, fit_network
from unripple.core.model import Model
from unripple.core.standardise import standardise

_UNITS_AT_ONCE = 250


def optimality_gap(values: Floats, model: Model) -> float:
    """The worst breach of |xᵀr|/n ≤ α, or of xᵀr/n = α·sign where there is a weight, over all pairs of units."""
    units, worst = standardise(values).values.T, 0.0
    for first in range(0, len(units), _UNITS_AT_ONCE):
        block = slice(first, first + _UNITS_AT_ONCE)
        weights, penalties = model.coefficients[block], model.penalties[block, None]
        pulls = (units[block] - weights @ units) @ units.T / len(values)
        np.fill_diagonal(pulls[:, block], 0)
        signs = np.sign(weights.toarray())
        worst = max(worst, np.where(signs, np.abs(pulls - penalties * signs), np.abs(pulls) - penalties).max())
    return float(worst)


def main() -> None:
    fit_network(np.random.default_rng(0).standard_normal((10, 4)), FitOptions())  # loads the compiled kernels
    print(json.dumps({"source": unripple.__file__}), flush=True)
    gaps: dict[str, float] = {}
    for path in map(str.strip, sys.stdin):
        values = np.load(path)
        wall, cpu = time.perf_counter(), time.process_time()
        model = fit_network(values, FitOptions())
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        if path not in gaps:
            gaps[path] = optimality_gap(values, model)
        error = float(np.nanmean(np.square(model.residuals, dtype=float)))
        print(json.dumps({"wall": wall, "cpu": cpu, "error": error, "gap": gaps[path]}), flush=True)


if __name__ == "__main__":
    main()
