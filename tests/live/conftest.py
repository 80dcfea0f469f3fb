import subprocess
import time
from types import SimpleNamespace

import pytest

from tests.live.support import UNITS, moment, real_prometheus, series, shop
from tests.support.processes import COMMAND, environment


@pytest.fixture(scope="session")
def prometheus(tmp_path_factory):
    """Has ten hours of the shop, a row a minute. The fault is in rows 500 to 529."""
    start = int(time.time()) // 60 * 60 - 11 * 3600
    times, values = range(start, start + 600 * 60, 60), shop(600, slice(500, 530))
    history = [
        (series(unit), *point)
        for unit, column in zip(UNITS, values.T, strict=True)
        for point in zip(times, column, strict=True)
    ]
    history += [('pool{job="early"}', seconds, 1) for seconds in times[:10]]
    history += [('pool{job="late"}', seconds, 2) for seconds in times[30:40]]
    history += [('odd{job="web"}', *point) for point in zip(times, ("1", "NaN", "+Inf", "4"), strict=False)]
    # The limit is low, so that a test can meet it.
    with real_prometheus(tmp_path_factory.mktemp("prometheus"), history, "", "--query.max-samples=20000") as url:
        yield SimpleNamespace(url=url, times=times, values=values)


@pytest.fixture(scope="session")
def shop_model(server):
    return server.train(shop(400).tolist(), units=UNITS, samples=[moment(row) for row in range(-400, 0)])["model_id"]


@pytest.fixture
def unripple(server, tmp_path):
    """Runs the command to its end."""

    def run(*arguments, exits=0, stdin="", **settings):
        settings = environment(**{"url": server.url} | settings)
        command = [*COMMAND, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=settings, input=stdin, capture_output=True, text=True)
        assert done.returncode == exits, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
