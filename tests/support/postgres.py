"""A throwaway PostgreSQL on loopback."""

import os
import secrets
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

import psutil
import psycopg

from tests.support.processes import eventually, steady_port

USER = "unripple"


def _program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}")) or list(Path("/usr/sbin").glob(name))
    found = shutil.which(name) or (debian and debian[-1])
    assert found, f"{name} is not installed"
    return found


def execute(url, statements):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statements)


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

    @contextmanager
    def frozen(self):
        """Its sockets stay open, but nothing answers."""
        server = psutil.Process(self._popen.pid)
        server.suspend()
        processes = [server, *server.children()]
        try:
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    process.suspend()
            yield
        finally:
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    @contextmanager
    def pooled(self, url):
        """The URL of the same database behind PgBouncer, which shares its sessions between transactions."""
        port = steady_port()
        (self._folder / "users").write_text(f'"{USER}" "{self.password}"\n')
        (self._folder / "pooler.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        with subprocess.Popen([_program("pgbouncer"), "--quiet", "pooler.ini"], **self._as) as pooler:
            try:
                yield url.replace(f":{self.port}/", f":{port}/")
            finally:
                pooler.kill()

    def new_database(self, name=None, encoding="UTF8"):
        """The URL of an empty database."""
        name = name or f"test_{secrets.token_hex(4)}"
        execute(self._url("postgres"), f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
        return self._url(name)

    def new_owner(self, url):
        """The name and the URL of an ordinary user, whose rights can be revoked as a superuser's cannot."""
        user = f"user_{secrets.token_hex(4)}"
        execute(url, f"CREATE ROLE {user} LOGIN PASSWORD '{self.password}'; GRANT ALL ON SCHEMA public TO {user}")
        return user, url.replace(f"//{USER}:", f"//{user}:")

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
