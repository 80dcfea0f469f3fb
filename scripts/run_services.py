"""Stands in for `docker compose up`, and uses what comes up. `check-containers` calls it.

Each service's own command and environment run in the image, on a read-only root. PostgreSQL is this machine's.
"""

import json
import os
import secrets
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from tests.support.postgres import Postgres
from tests.support.processes import Process, eventually

Service = dict[str, Any]

USE = """
cd /tmp
unripple simulate --seed 1 --output example >&2
unripple train example/train.csv --name example >&2
unripple detect example/test.csv --model example --output targets.csv >&2
cut -d, -f1-3 targets.csv | sed -n 's/,1,/,/p' | tee found.csv | wc -l
grep -cFf found.csv example/truth.csv
"""


def output(*command: str, **variables: str) -> str:
    return subprocess.check_output(command, env=os.environ | variables, text=True).strip()


def compose_services(**variables: str) -> dict[str, Service]:
    """As the compose tool understands them, once it has validated the file."""
    return yaml.safe_load(output("docker-compose", "--profile", "dask", "config", **variables))["services"]


class Image:
    def __init__(self, name: str, hosts: list[str], scratch: Path) -> None:
        self.config = json.loads(output("buildah", "inspect", "--type", "image", name))["Docker"]["config"]
        self._root = Path(output("buildah", "mount", output("buildah", "from", "--pull-never", name)))
        (self._root / "etc/hosts").write_text(f"127.0.0.1 localhost {' '.join(hosts)}\n")
        # The volume starts as a copy of the image's folder, owner included, as Docker makes it.
        output("cp", "--archive", str(self._root / "data"), str(scratch))
        self._mounts = f"""
            mount --bind -o ro {self._root} {self._root}; cd {self._root}
            mount --bind {scratch}/data data; mount --bind /proc proc; mount --bind /dev dev
            mount -t tmpfs tmpfs tmp; mount -t tmpfs -o noexec,size=64m tmpfs dev/shm
            exec chroot --userspec {self.config["User"]}:{self.config["User"]} . "$@"
        """

    def command(self, service: Service, *command: str, **variables: str) -> list[str]:
        given = [f"{name}={value}" for name, value in (service.get("environment", {}) | variables).items()]
        inside = ["env", "-i", "-C", self.config["WorkingDir"], *self.config["Env"], *given, *self.config["Entrypoint"]]
        return ["unshare", "--mount", "sh", "-ec", self._mounts, "sh", *inside, *(command or service["command"])]


def check(image_name: str, scheduler: str) -> None:
    with Postgres(port=5432) as postgres, TemporaryDirectory() as scratch, ExitStack() as stack:
        postgres.new_database("unripple")
        services = compose_services(
            POSTGRES_PASSWORD=postgres.password,
            UNRIPPLE_API_KEY=secrets.token_hex(),
            UNRIPPLE_DASK_SCHEDULER=scheduler,
        )
        image, api = Image(image_name, list(services), Path(scratch)), services["api"]
        keyless = subprocess.run(image.command({}, *image.config["Cmd"]), capture_output=True, text=True, timeout=60)
        assert "Set UNRIPPLE_API_KEY" in keyless.stderr, keyless.stderr

        def start(name: str, **variables: str) -> Process:
            command = image.command(services[name], NUMBA_DEBUG_CACHE="1", PYTHONUNBUFFERED="1", **variables)
            return stack.enter_context(Process(command=command))

        health_check = image.command(api, "sh", "-c", image.config["Healthcheck"]["Test"][1])
        assert subprocess.run(health_check, capture_output=True).returncode, "healthy before it was started"
        server = start("api")
        workers = [start("worker"), start("worker", NUMBA_CPU_NAME="x86-64-v3")]
        cluster = [start("dask-scheduler"), start("dask-worker")] if scheduler else []
        server.wait_for("serving")
        eventually(lambda: not subprocess.run(health_check, capture_output=True).returncode)
        warm_ups = [worker.wait_for("kernel ready")["seconds"] for worker in workers]

        n_samples, n_found = map(int, output(*image.command(api, "sh", "-ec", USE)).split())
        assert n_found > n_samples / 2, f"{n_found} of {n_samples} targets found"
        for process in workers + cluster[1:]:
            assert "data loaded" in process.log, process.log
            assert "data saved" not in process.log, "the kernel was compiled again"
        assert [process.stop() for process in (server, *workers)] == [0, 0, 0]
        print(f"{scheduler or 'No cluster'}: {n_found} of {n_samples} targets found; workers ready in {warm_ups} s")


if __name__ == "__main__":
    for address in ("", "tcp://dask-scheduler:8786"):
        check(sys.argv[1], address)
