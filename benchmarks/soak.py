"""Kill the API and the workers at random, and count the jobs that are lost, duplicated or wrong.

python -m benchmarks.soak [--postgres] [--kills 100]
"""

import argparse
import hashlib
import itertools
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from benchmarks.fleet import Fleet, Place, matrix, throwaway_place
from tests.support.processes import Server

N_MATRICES = 4
N_CLIENTS = 6
# Short leases put many takeovers into a short run. Attempts never run out, so every job must end in a model.
SETTINGS = {"lease_seconds": 2, "max_attempts": 1000}
MAX_SECONDS = 900


def digest(server: Server, model_id: str) -> str:
    """Of the archive, which is the same byte for byte for the same request."""
    return hashlib.sha256(server.http.get(f"/models/{model_id}/archive").content).hexdigest()


def keep_training(fleet: Fleet, numbers: "itertools.count[int]", done: threading.Event) -> dict[int, set[str]]:
    """A careful client: it retries with one key until its job ends. Returns the job ids given for each request."""
    given: dict[int, set[str]] = {}
    with httpx.Client(trust_env=False, timeout=60) as http:
        while not done.is_set():
            number, job = next(numbers), None
            body = {"data": matrix(number % N_MATRICES), "name": str(number % N_MATRICES)}
            while job is None or (job["state"] in ("queued", "running") and not done.is_set()):
                url = f"{fleet.any_url()}/train?wait={2 if job else 0}"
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


def audit(server: Server, given: dict[int, set[str]], expected: list[str], store: Path) -> dict[str, int]:
    jobs = {job["id"]: server.ended(job) for job in everything(server, "/jobs")}
    models = {model["id"] for model in everything(server, "/models")}
    model_of = {number: jobs.get(min(ids), {}).get("model_id") for number, ids in given.items()}
    found = {number: model_id for number, model_id in model_of.items() if model_id in models}
    attempts = sum(job["attempts"] for job in jobs.values())
    unfinished_files = len([*store.glob("tmp/*"), *store.glob("uploads/*")])
    print(f"{len(given)} jobs accepted, {attempts - len(jobs)} takeovers, {unfinished_files} files await the sweep")
    for job in jobs.values():
        if job["state"] != "succeeded":
            print(job["id"], job["state"], job["error"])
    return {
        "lost": len(given) - len(found),
        "duplicated": max(len(jobs) - len(given), len(list(store.glob("models/*"))) - len(found), 0),
        "wrong": sum(digest(server, model_id) != expected[number % N_MATRICES] for number, model_id in found.items()),
    }


def soak(place: Place, n_kills: int) -> bool:
    with TemporaryDirectory() as calm, Server(calm) as server:
        expected = [digest(server, server.train(matrix(n), name=str(n))["model_id"]) for n in range(N_MATRICES)]
    started, numbers, done = time.monotonic(), itertools.count(), threading.Event()
    killed: Counter[str] = Counter()
    with Fleet(place | SETTINGS) as fleet, ThreadPoolExecutor(N_CLIENTS) as pool:
        clients = [pool.submit(keep_training, fleet, numbers, done) for _ in range(N_CLIENTS)]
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
