"""A throwaway PostgreSQL on loopback."""

import os
import secrets
import shutil
import signal
import subprocess
from pathlib import Path
from tempfile import mkdtemp

import psycopg

from tests.support.processes import eventually, steady_port

USER = "unripple"


def _program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    found = shutil.which(name) or (debian and debian[-1])
    assert found, f"PostgreSQL's {name} is not installed"
    return found


class Postgres:
    def __init__(self, port=None):
        self.port, self.password = port or steady_port(), secrets.token_hex(8)
        self._folder = Path(mkdtemp(prefix="unripple-postgres-"))
        # PostgreSQL refuses to run as root.
        self._as = {"cwd": self._folder, "user": "nobody" if os.geteuid() == 0 else None}
        if self._as["user"]:
            shutil.chown(self._folder, self._as["user"])
        (self._folder / "password").write_text(self.password)
        options = ["--no-sync", "--encoding=UTF8", "--locale=C", "--auth=scram-sha-256", "--pwfile=password"]
        subprocess.run([_program("initdb"), *options, "-U", USER, "data"], check=True, capture_output=True, **self._as)
        self._popen = None
        self.start()

    def start(self):
        if self._popen and self._popen.poll() is None:
            return
        command = [_program("postgres"), "-F", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        with (self._folder / "log").open("a") as log:
            self._popen = subprocess.Popen(command, stdout=log, stderr=log, **self._as)
        eventually(self._answers)

    def crash(self):
        """Stop at once, so that the next start must recover from the log."""
        self._popen.send_signal(signal.SIGQUIT)
        self._popen.wait()

    def new_database(self, name=None):
        """The URL of an empty database."""
        name = name or f"test_{secrets.token_hex(4)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, database):
        return f"postgresql://{USER}:{self.password}@127.0.0.1:{self.port}/{database}"

    def _answers(self):
        assert self._popen.poll() is None, (self._folder / "log").read_text()
        try:
            psycopg.connect(self._url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self._folder)
