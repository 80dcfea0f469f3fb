"""Real unripple processes on loopback, for tests and benchmarks."""

import json
import os
import random
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

import httpx
import psutil

COMMAND = (sys.executable, "-m", "unripple")
# Generous, because the first worker on a machine compiles the kernel.
PATIENCE_SECONDS = 180


def eventually(condition, seconds=PATIENCE_SECONDS):
    """The first truthy value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.02)
    return value


def has_exited(process):
    """For a psutil process. An orphan stays a zombie where nothing reaps it, as in many containers."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def steady_port():
    """A free port below the ephemeral range, so that no connection takes it while its server restarts."""
    while True:
        port = random.SystemRandom().randrange(10_000, 30_000)
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port


def environment(**settings):
    """This process's environment, with no unripple settings but those given."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("UNRIPPLE_")}
    return inherited | {f"UNRIPPLE_{name.upper()}": str(value) for name, value in settings.items()}


class Process:
    """`unripple serve` or `unripple worker`. Settings are keywords, such as `workers=0`."""

    def __init__(self, *arguments, command=COMMAND, **settings):
        with NamedTemporaryFile(prefix="unripple-", suffix=".log", delete=False) as log:
            self._log = Path(log.name)
            self.popen = subprocess.Popen([*command, *arguments], env=environment(**settings), stdout=log, stderr=log)

    @property
    def log(self):
        return self._log.read_text()

    def events(self, name):
        lines = [line for line in self.log.splitlines(keepends=True) if line.startswith("{") and line.endswith("\n")]
        return [entry for entry in map(json.loads, lines) if entry["event"] == name]

    def wait_for(self, name):
        """The first log entry of this event."""
        eventually(lambda: self.events(name) or self.popen.poll() is not None)
        assert self.events(name), self.log
        return self.events(name)[0]

    def children(self):
        return psutil.Process(self.popen.pid).children(recursive=True)

    def stop(self):
        """Send SIGTERM, and return the exit code."""
        self.popen.terminate()
        return self.popen.wait(PATIENCE_SECONDS)

    def close(self):
        if self.popen.poll() is None:
            for child in self.children():
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            self.popen.kill()
        self.popen.wait()
        self._log.unlink(missing_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class Server(Process):
    """A server on a free port. `http` is a client for it, with the key if there is one."""

    def __init__(self, store, **settings):
        super().__init__("serve", store=store, **{"port": 0} | settings)
        try:
            self.url = self.wait_for("serving")["url"]
        except BaseException:
            super().close()
            raise
        headers = {"Authorization": f"Bearer {settings['api_key']}"} if "api_key" in settings else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE_SECONDS + 30, trust_env=False)

    def simulate(self, **options):
        return self.http.post("/simulate", json={"seed": 1} | options).raise_for_status().json()

    def get(self, path, **query):
        return self.http.get(path, params=query).raise_for_status().json()

    def submit(self, data, **options):
        return self.http.post("/train", json={"data": data} | options).raise_for_status().json()

    def train(self, data, **options):
        """The job, once it has succeeded."""
        job = self.submit(data, **{"wait": PATIENCE_SECONDS} | options)
        assert job["state"] == "succeeded", job
        return job

    def ended(self, job):
        return self.get(f"/jobs/{job['id']}", wait=PATIENCE_SECONDS)

    def close(self):
        self.http.close()
        super().close()


@contextmanager
def worker(store, **settings):
    with Process("worker", store=store, **settings) as process:
        process.wait_for("worker started")
        yield process
