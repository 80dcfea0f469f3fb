"""The time and memory of /screen, against /train on the same table.

    python -m benchmarks.screening [--shape SAMPLES GENES]...

The table is simulated, with a hit in each condition. The sheet makes none of its samples controls, or half of them.
"""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import arguments, print_table, simulated
from tests.support.processes import Server

_SHAPES = [(100, 5000), (500, 20_000)]
_REPLICATES, _HIT_IN_SD = 2, 15


def experiment(n: int, p: int, n_controls: int) -> dict[str, Any]:
    """The parts of a form."""
    values, samples = simulated(n, p), [f"sample_{number}" for number in range(n)]
    targets = np.arange(n - n_controls) // _REPLICATES
    values[np.arange(n_controls, n), targets] -= _HIT_IN_SD * values.std(axis=0)[targets]
    table = pd.DataFrame(values.T, [f"gene_{number}" for number in range(p)], samples)
    sheet = pd.DataFrame({"sample": samples, "condition": ["control"] * n_controls + [f"ko_{t}" for t in targets]})
    return {"file": table.to_csv(index_label="gene", float_format="%.5g"), "design": sheet.to_csv(index=False)}


def served(route: str, parts: dict[str, Any], **options: str) -> tuple[float, float]:
    """Seconds from the upload to the result, and the worker's peak in GB, on a server of its own."""
    with tempfile.TemporaryDirectory() as store, Server(store) as server:
        server.train(simulated(20, 20).tolist())
        started = time.perf_counter()
        job = server.http.post(route, files=parts, params=options).raise_for_status().json()
        while job["state"] in ("queued", "running"):
            job = server.get(f"/jobs/{job['id']}", wait=60)
        seconds = time.perf_counter() - started
        if job["state"] != "succeeded":
            raise RuntimeError(job["error"])
        status = Path(f"/proc/{server.wait_for('worker started')['pid']}/status").read_text()
    return seconds, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def row(n: int, p: int, n_controls: int) -> tuple[str, ...]:
    parts, control = experiment(n, p, n_controls), {"control": "control"} if n_controls else {}
    training, _ = served("/train", {"file": parts["file"]})
    seconds, peak = served("/screen", parts, condition="condition", **control)
    return (
        f"{n:,} × {p:,}",
        str(n_controls),
        f"{training:.1f}",
        f"{seconds:.1f}",
        f"{seconds / training:.2f}",
        f"{peak:.2f}",
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--shape", type=int, nargs=2, action="append", metavar=("SAMPLES", "GENES"))
    shapes = parser.parse_args().shape or _SHAPES
    header = ("samples × genes", "controls", "/train, s", "/screen, s", "ratio", "worker's peak, GB")
    print_table(header, (row(n, p, n_controls) for n, p in shapes for n_controls in (0, n // 2)))


if __name__ == "__main__":
    main()
