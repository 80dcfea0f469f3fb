"""A fit on two cores against one, beside the most that this machine allows.

    python -m benchmarks.cores [--table train.csv.gz]

That bound comes from two separate one-core fits at once, which share nothing but the hardware.
"""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.common import arguments, print_table, simulated
from benchmarks.fitting import as_npy, served_seconds
from tests.support.processes import Server

_ROUNDS = 11


def speed_ups(on_two: Server, on_one: list[Server], body: bytes) -> list[str]:
    rounds = []
    for _ in range(_ROUNDS):
        two, one = served_seconds(on_two, body), served_seconds(on_one[0], body)
        with ThreadPoolExecutor() as threads:
            side_by_side = np.mean(list(threads.map(served_seconds, on_one, [body, body])))
        rounds.append((one / two, 2 * one / side_by_side))
    return [f"{np.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})" for ratios in zip(*rounds, strict=True)]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--table", type=Path, help="a CSV file of real data, samples in rows")
    table = parser.parse_args().table
    cases = {"simulated, 200 × 5,000": as_npy(simulated(200, 5000))} | ({"real": table.read_bytes()} if table else {})
    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:
        on_two, *on_one = (
            servers.enter_context(Server(Path(folder, str(number)), cores=cores))
            for number, cores in enumerate((2, 1, 1))
        )
        for server in (on_two, *on_one):
            served_seconds(server, as_npy(simulated(50, 100)))
        rows = ((name, *speed_ups(on_two, on_one, body)) for name, body in cases.items())
        print_table(("data", "two cores against one", "the machine's bound"), rows)


if __name__ == "__main__":
    main()
