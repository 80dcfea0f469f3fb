"""Kill the API and the workers at random, and count the jobs that are lost, duplicated or wrong.

python -m benchmarks.soak [--postgres] [--kills 100]
"""

import argparse
import hashlib
import itertools
import json
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import numpy as np

from benchmarks.fleet import Fleet, Place, matrix, throwaway_place
from tests.support.processes import Server
from unripple.core.kernels import warm_up

Job = dict[str, Any]

N_CLIENTS = 8
# Short leases put many takeovers into a short run. Attempts never run out, so every job must succeed.
SETTINGS = {"lease_seconds": 2, "max_attempts": 1000}
MAX_SECONDS = 900


def requests() -> list[tuple[str, dict[str, Any]]]:
    """Routes and bodies for every kind of job. Each analysis has a hit to find, and once keeps its model."""
    record, experiment = np.array(matrix(2, (200, 20))), np.array(matrix(3, (24, 100)))
    record[150:, 3] += 20
    experiment[-3:, 3] += 20
    design = [{"sample": f"s{row}", "treatment": "none" if row < 12 else f"drug {row // 3}"} for row in range(24)]
    investigation = {"data": record.tolist()}
    screen = {
        "data": experiment.tolist(),
        "samples": [row["sample"] for row in design],
        "design": design,
        "condition": "treatment",
        "control": "none",
    }
    return [
        ("/train", {"data": matrix(0)}),
        ("/investigate", investigation),
        ("/screen", screen),
        ("/train", {"data": matrix(1), "name": "trained"}),
        ("/investigate", investigation | {"name": "investigated"}),
        ("/screen", screen | {"name": "screened"}),
        ("/evaluate", {"p": 30, "n": 30, "replicates": 2, "seed": 0}),
    ]


REQUESTS = requests()


def digest(server: Server, job: Job) -> str | None:
    """Of all that a job made, which is the same byte for byte for the same request. None if a part is missing."""
    paths = [f"/models/{job['model_id']}/archive"] if job["model_id"] else []
    paths += [f"/jobs/{job['id']}/charts"] if job["kind"] in ("investigate", "screen") else []
    replies = [server.http.get(path) for path in paths]
    if job["state"] != "succeeded" or not all(reply.is_success for reply in replies):
        return None
    result = json.dumps({**(job["result"] or {}), "model_id": bool(job["model_id"])})
    return hashlib.sha256(b"".join([result.encode(), *(reply.content for reply in replies)])).hexdigest()


def keep_sending(fleet: Fleet, numbers: "itertools.count[int]", done: threading.Event) -> dict[int, set[str]]:
    """A careful client: it retries with one key until its job ends. Returns the job ids given for each request."""
    given: dict[int, set[str]] = {}
    with httpx.Client(trust_env=False, timeout=60) as http:
        while not done.is_set():
            number, job = next(numbers), None
            route, body = REQUESTS[number % len(REQUESTS)]
            while job is None or (job["state"] in ("queued", "running") and not done.is_set()):
                url = f"{fleet.any_url()}{route}?wait={2 if job else 0}"
                try:
                    job = http.post(url, json=body, headers={"Idempotency-Key": str(number)}).raise_for_status().json()
                    given.setdefault(number, set()).add(job["id"])
                except httpx.TransportError:
                    time.sleep(0.05)
    return given


def everything(server: Server, path: str) -> list[dict[str, Any]]:
    page = server.get(path)
    items = page["items"]
    while page["next"]:
        page = server.get(path, cursor=page["next"])
        items += page["items"]
    return items


def audit(server: Server, given: dict[int, set[str]], expected: list[str | None], store: Path) -> dict[str, int]:
    jobs = {job["id"]: server.ended(job) for job in everything(server, "/jobs")}
    digests = {number: digest(server, jobs[min(ids)]) for number, ids in given.items() if min(ids) in jobs}
    found = {number: each for number, each in digests.items() if each}
    takeovers = sum(job["attempts"] - 1 for job in jobs.values())
    n_left_over = len([*store.glob("tmp/*"), *store.glob("uploads/*")])
    print(f"{len(given)} jobs accepted: {dict(Counter(job['kind'] for job in jobs.values()))}")
    print(f"{takeovers} takeovers, {n_left_over} files await the sweep")
    for job in jobs.values():
        if job["state"] != "succeeded":
            print(job["id"], job["state"], job["error"])
    wrong = [number for number, each in found.items() if each != expected[number % len(REQUESTS)]]
    for number in wrong:
        job = jobs[min(given[number])]
        print(job["id"], job["kind"], f"differs from an undisturbed run, after {job['attempts']} attempts")
    n_models = max(len(everything(server, "/models")), len(list(store.glob("models/*"))))
    extra_models = n_models - sum(bool(job["model_id"]) for job in jobs.values())
    return {
        "lost": len(given) - len(found),
        "duplicated": max(len(jobs) - len(given), extra_models, 0),
        "wrong": len(wrong),
    }


def undisturbed_digests() -> list[str | None]:
    # The one process that compiles the solver rounds differently, in the last digit, from all that load it afterwards.
    warm_up()
    with TemporaryDirectory() as store, Server(store) as server:
        jobs = [server.http.post(route, json=body).raise_for_status().json() for route, body in REQUESTS]
        digests = [digest(server, server.ended(job)) for job in jobs]
        assert all(digests), server.get("/jobs", state="failed")
    return digests


def soak(place: Place, n_kills: int) -> bool:
    expected = undisturbed_digests()
    started, numbers, done = time.monotonic(), itertools.count(), threading.Event()
    killed: Counter[str] = Counter()
    with Fleet(place | SETTINGS) as fleet, ThreadPoolExecutor(N_CLIENTS) as pool:
        clients = [pool.submit(keep_sending, fleet, numbers, done) for _ in range(N_CLIENTS)]
        try:
            while killed.total() < n_kills and time.monotonic() - started < MAX_SECONDS:
                killed[fleet.kill_one()] += 1
        finally:
            done.set()
        given = {number: ids for client in clients for number, ids in client.result().items()}
    print(f"{killed.total()} kills in {time.monotonic() - started:.0f} s: {dict(killed)}")
    with Server(**place, **SETTINGS) as server:
        faults = audit(server, given, expected, place["store"])
    print(", ".join(f"{count} {fault}" for fault, count in faults.items()))
    return killed.total() == n_kills and not any(faults.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--postgres", action="store_true", help="on a throwaway PostgreSQL, in place of SQLite")
    options = parser.parse_args()
    with throwaway_place(options.postgres) as place:
        sys.exit(not soak(place, options.kills))


if __name__ == "__main__":
    main()
