"""Against Debian's Prometheus."""

import json
import time
from itertools import pairwise

import numpy as np
import pytest

from tests.live.support import METRICS, UNITS, iso
from unripple import Client, InputError, Prometheus
from unripple.client.notices import Notices
from unripple.client.prometheus.reading import fetch, follow


def read(prometheus, queries, rows, **options):
    warnings, times = [], prometheus.times[rows]
    source = Prometheus(prometheus.url, queries, since=times[0], until=iso(times[-1]), **options)
    data, fields = fetch(source, {}, warnings.append)
    return {"data": np.array(data, dtype=float), "warnings": warnings, **fields}


def test_series_become_a_named_table(prometheus):
    table = read(prometheus, METRICS, slice(None))
    np.testing.assert_array_equal(table.pop("data"), prometheus.values)
    samples = list(map(iso, prometheus.times))
    assert table == {"units": UNITS, "samples": samples, "components": "{component}|*", "warnings": []}


def test_a_range_is_paged_past_the_limits_on_points_and_on_samples(prometheus):
    table = read(prometheus, "cpu", slice(200), step="1s")
    assert len(table["samples"]) == 199 * 60 + 1 > 11_000
    np.testing.assert_array_equal(table["data"], prometheus.values[:200, ::3].repeat(60, axis=0)[:-59])


def test_series_come_and_go_under_steady_names(prometheus):
    table = read(prometheus, "pool", slice(35))
    assert table["units"] == ["early|pool", "late|pool"]
    assert read(prometheus, "pool", slice(10))["units"] == ["early|pool"]
    # Prometheus repeats a last value for five minutes. The moments after that have no value, and no row.
    assert table["samples"] == [iso(seconds) for seconds in (*prometheus.times[:15], *prometheus.times[30:35])]
    np.testing.assert_array_equal(table["data"], [[1, np.nan]] * 15 + [[np.nan, 2]] * 5)


def test_nan_and_infinity_are_missing(prometheus):
    table = read(prometheus, ["odd", 'pool{job="early"}', "absent_metric"], slice(4))
    np.testing.assert_array_equal(table["data"][:, 1], [1, np.nan, np.nan, 4])
    infinite, absent = table["warnings"]
    assert "'odd' gives infinite values" in infinite
    assert "no series for 'absent_metric'" in absent


def test_computed_series_are_named_by_their_query_or_by_the_user(prometheus):
    queries = ['sum by (job) (rate(cpu{job="db"} [5m]))', 'load = avg(cpu{job=~"db|web"})', 'cpu{job="db"} != 0']
    assert read(prometheus, queries, slice(5, 9))["units"] == ["db|cpu", 'db|sum(rate(cpu{job="db"}[5m]))', "load"]


@pytest.mark.parametrize(
    ("queries", "message"),
    [
        ("sum(cpu", "refused 'sum\\(cpu'.*parse error"),
        ("cpu[5m]", "invalid expression type"),
        ("absent_metric", "no values for these queries from 20"),
        (["cpu", "cpu offset -1m"], "Two different series would be named 'cart\\|cpu'.*NAME=QUERY"),
    ],
)
def test_a_bad_query_is_explained(prometheus, queries, message):
    with pytest.raises(InputError, match=message):
        read(prometheus, queries, slice(5))


def test_a_url_that_is_not_the_base_is_explained(prometheus):
    with pytest.raises(InputError, match=r"404 Not Found.*base URL"):
        fetch(Prometheus(f"{prometheus.url}/graph", "cpu"), {}, print)


def test_following_reads_each_moment_once_and_only_when_it_has_passed(prometheus):
    source, moments = Prometheus(prometheus.url, "vector(time())", since="1s", until=time.time() + 1, step="100ms"), []
    for table, last in follow(source, None, Notices(pytest.fail)):
        moments += [round(seconds * 1000) for (seconds,) in table["data"]]
        assert moments[-1] == last <= time.time() * 1000 - 100
    assert {later - earlier for earlier, later in pairwise(moments)} == {100}
    assert moments[-1] == pytest.approx(source.until * 1000, abs=101)


def test_the_command_and_the_client_train_on_it(prometheus, unripple, server):
    queries = [f"--query={metric}" for metric in METRICS]
    until = iso(prometheus.times[399])
    job = json.loads(unripple("train", "--prometheus", prometheus.url, *queries, "--until", until, "--json").stdout)
    assert (job["input"]["n_samples"], job["input"]["first_units"]) == (400, UNITS[:5])
    with Client(server.url) as client:
        again = client.train(Prometheus(prometheus.url, METRICS, since="12h", until=until))
        assert client.network(again["model_id"]) == client.network(job["model_id"])
