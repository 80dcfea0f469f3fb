"""How long /healthz waits while the server reads a JSON body at the size limit.

python -m benchmarks.stalls
"""

import time
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryDirectory

import numpy as np
import orjson

from tests.support.processes import Server
from unripple.settings import Settings

LIMIT = Settings().max_body_bytes


def body(n_units: int, as_objects: bool) -> bytes:
    values = np.random.default_rng(0).standard_normal((50, n_units)).round(4).tolist()
    names = [f"u{number}" for number in range(n_units)]
    rows = orjson.dumps([dict(zip(names, row, strict=True)) for row in values] if as_objects else values)[1:-1]
    return b'{"data":[%s]}' % b",".join([rows] * ((LIMIT - 20) // (len(rows) + 1)))


def longest_wait(server: Server, content: bytes) -> tuple[float, float]:
    """The longest wait for /healthz, and the seconds that the large request took."""
    started, waits = time.monotonic(), []
    with ThreadPoolExecutor() as pool:
        pieces = (content[start : start + 2**20] for start in range(0, len(content), 2**20))
        large = pool.submit(server.http.post, "/preview", content=pieces)
        while not large.done():
            waits.append(server.http.get("/healthz").elapsed.total_seconds())
            time.sleep(0.02)
    assert large.result().is_success, large.result().text
    return max(waits), time.monotonic() - started


def main() -> None:
    shapes = {"rows of 20,000": (20_000, False), "rows of 20": (20, False), "objects of 200": (200, True)}
    with TemporaryDirectory() as store, Server(store, workers=0) as server:
        for name, shape in shapes.items():
            wait, seconds = longest_wait(server, body(*shape))
            print(f"{name}: /healthz waited at most {wait:.2f} s, during a request of {seconds:.1f} s")


if __name__ == "__main__":
    main()
