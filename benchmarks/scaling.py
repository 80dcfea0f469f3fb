"""How a fit's time and memory grow, how fast its arithmetic runs, and what stopping the path early changes.

python -m benchmarks.scaling [--table train.csv.gz]
"""

import tempfile
import timeit
from pathlib import Path

import numpy as np

from benchmarks.common import arguments, print_table, read_samples, simulated
from benchmarks.fitting import as_npy, served_seconds
from tests.support.processes import Server
from unripple.core.arrays import Floats
from unripple.core.fit import assign_folds
from unripple.core.lasso.cross_validation import PENALTY_GRID, fit_block, prepare
from unripple.core.lasso.design import Design, products_with_all, unit_rows
from unripple.core.lasso.simd import padded_rows
from unripple.core.parallel import single_threaded_blas
from unripple.core.replicates import find_replicates
from unripple.core.standardise import standardise

_SHAPES = [
    (50, 100),
    *((200, p) for p in (1250, 2500, 5000, 10_000, 20_000)),
    *((n, 5000) for n in (50, 100, 400, 800)),
    (500, 20_000),
    (5, 60_000),
    (50_000, 200),
]
_BLOCK = 126


def served(n: int, p: int) -> tuple[str, ...]:
    with tempfile.TemporaryDirectory() as store, Server(store) as server:
        served_seconds(server, as_npy(simulated(20, 20)))
        seconds = served_seconds(server, as_npy(simulated(n, p)))
        status = Path(f"/proc/{server.wait_for('worker started')['pid']}/status").read_text()
    peak_kilobytes = int(status.split("VmHWM:")[1].split()[0])
    return f"{n:,} × {p:,}", f"{seconds:.2f}", f"{peak_kilobytes * 1024 / 1e6:,.0f}"


def rates() -> list[tuple[str, str]]:
    def giga_flops(work: object, flops: float) -> str:
        return f"{flops / min(timeit.repeat(work, number=1, repeat=15)) / 1e9:.0f}"

    square = np.random.default_rng(0).random((2000, 2000), np.float32)
    rows = unit_rows(simulated(160, 5000), np.float32)
    design, out, flops = Design(rows), padded_rows(_BLOCK, len(rows), np.float32), 2 * _BLOCK * rows.size
    return [
        ("numpy's BLAS, 2,000³", giga_flops(lambda: square @ square, 2 * 2000**3)),
        ("numpy's BLAS, a block's check", giga_flops(lambda: rows[:_BLOCK] @ rows.T, flops)),
        (
            "unripple's kernel, a block's check",
            giga_flops(lambda: products_with_all(design.panels, rows[:_BLOCK], out), flops),
        ),
    ]


def early_stop(name: str, values: Floats) -> tuple[str, ...]:
    samples = standardise(values).values
    folds = assign_folds(find_replicates(samples), 5, 0)
    samples = samples[:, np.random.default_rng(0).permutation(samples.shape[1])]
    units = range(min(500, samples.shape[1]))
    early = fit_block(prepare(samples, folds), units)
    whole = fit_block(prepare(samples, folds, patience=len(PENALTY_GRID)), units)
    extra_error = (early.residuals**2).mean() / (whole.residuals**2).mean() - 1
    return name, f"{(early.penalties != whole.penalties).mean():.1%}", f"{extra_error:.2%}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--table", type=Path, help="a CSV file of real data, samples in rows")
    table = parser.parse_args().table
    print_table(("samples × units", "seconds", "worker's peak, MB"), (served(*shape) for shape in _SHAPES))
    cases = {"50 × 100": simulated(50, 100), "200 × 5,000": simulated(200, 5000)}
    if table:
        cases["real"] = read_samples(table).to_numpy()
    with single_threaded_blas():
        print_table(("float32 product, one core", "GFLOP/s"), rates())
        print_table(("data", "other penalty", "more error"), (early_stop(*case) for case in cases.items()))


if __name__ == "__main__":
    main()
