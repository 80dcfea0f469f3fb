"""A small deployment on loopback, whose processes can be killed and are started again."""

import multiprocessing
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np

from tests.support.processes import environment, eventually, steady_port

Place = dict[str, Any]

# A few jobs long, so that a kill may fall at any step of one.
_LONGEST_REPRIEVE_SECONDS = 0.6
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["benchmarks.preloaded", "benchmarks.fleet"])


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


class _Member:
    """One process of the fleet, and its log."""

    def __init__(self, arguments: tuple[str, ...], settings: Place, log: Path) -> None:
        log.write_text("")
        self.arguments, self.log = arguments, log
        self._process = _FORKS.Process(target=_run, args=(arguments, environment(**settings), str(log)))
        self._process.start()

    def is_in_service(self) -> bool:
        assert self._process.is_alive(), self.log.read_text()
        return ('"event":"request"' if self.arguments[0] == "serve" else '"job started"') in self.log.read_text()

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()


def _run(*arguments: Any) -> None:
    from benchmarks.preloaded import run

    run(*arguments)


class Fleet:
    """Two APIs and two workers, none of them supervised."""

    def __init__(self, settings: Place) -> None:
        self._settings, self._ports = settings, [steady_port(), steady_port()]
        self._logs = TemporaryDirectory()
        roles = [("serve", "--workers", "0", "--port", str(port)) for port in self._ports] + [("worker",)] * 2
        self._members = [_Member(role, settings, Path(self._logs.name, str(at))) for at, role in enumerate(roles)]

    def any_url(self) -> str:
        return f"http://127.0.0.1:{random.choice(self._ports)}"

    def kill_one(self) -> str:
        """SIGKILL a random process once it has taken work, start another, and return its command."""
        index = random.randrange(len(self._members))
        member = self._members[index]
        eventually(member.is_in_service)
        time.sleep(random.uniform(0, _LONGEST_REPRIEVE_SECONDS))
        member.kill()
        self._members[index] = _Member(member.arguments, self._settings, member.log)
        return member.arguments[0]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for member in self._members:
            member.kill()
        self._logs.cleanup()
