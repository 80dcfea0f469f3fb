"""A small deployment on loopback, whose processes can be killed and are started again."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np

from tests.support.processes import Process, steady_port

Place = dict[str, Any]

_LONGEST_REPRIEVE_SECONDS = 1


@contextmanager
def throwaway_place(on_postgres: bool) -> Iterator[Place]:
    """The settings of an empty store."""
    with TemporaryDirectory() as folder:
        if not on_postgres:
            yield {"store": Path(folder)}
            return
        from tests.support.postgres import Postgres

        with Postgres() as postgres:
            yield {"store": Path(folder), "database_url": postgres.new_database()}


def matrix(seed: int, shape: tuple[int, int] = (30, 200)) -> list[list[float]]:
    """Each unit shares its noise with the next."""
    noise = np.random.default_rng(seed).standard_normal(shape)
    return (noise + np.roll(noise, 1, axis=1)).round(2).tolist()


class Fleet:
    """Two APIs and two workers, none of them supervised."""

    def __init__(self, settings: Place) -> None:
        self._settings, self._ports = settings, [steady_port(), steady_port()]
        self._roles = [("serve", "--workers", "0", "--port", str(port)) for port in self._ports] + [("worker",)] * 2
        self._processes = [Process(*role, **settings) for role in self._roles]

    def any_url(self) -> str:
        return f"http://127.0.0.1:{random.choice(self._ports)}"

    def kill(self, index: int) -> str:
        """SIGKILL a process once it is in service, start another, and return its command."""
        role, process = self._roles[index], self._processes[index]
        process.wait_for("request" if role[0] == "serve" else "job started")
        time.sleep(random.uniform(0, _LONGEST_REPRIEVE_SECONDS))
        process.close()
        self._processes[index] = Process(*role, **self._settings)
        return role[0]

    def __len__(self) -> int:
        return len(self._roles)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.close()
