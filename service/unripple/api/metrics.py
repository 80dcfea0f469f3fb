"""Prometheus metrics. Requests are this process's; the queue and fits are the whole store's."""

from functools import cache

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric, SummaryMetricFamily
from prometheus_client.registry import Collector

from unripple.store import Store

_BUCKETS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300)


class _Readings(Collector):
    def __init__(self, readings: list[Metric]) -> None:
        self._readings = readings

    def collect(self) -> list[Metric]:
        return self._readings


class Metrics:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        requests = Counter(
            "unripple_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        seconds = Histogram(
            "unripple_http_request_seconds", "Time to answer.", ["route"], buckets=_BUCKETS, registry=registry
        )
        self._requests, self._seconds = cache(requests.labels), cache(seconds.labels)

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests(method, route, status).inc()
        self._seconds(route).observe(seconds)

    def read_store(self) -> list[Metric]:
        counts = self._store.jobs.counts()
        jobs = GaugeMetricFamily("unripple_jobs", "Jobs by state.", labels=["state"])
        for state, count in counts.items():
            jobs.add_metric([state], count)
        return [
            jobs,
            GaugeMetricFamily("unripple_queue_length", "Jobs waiting for a worker.", counts["queued"]),
            GaugeMetricFamily("unripple_workers", "Live workers.", self._store.leases.live_workers()),
            SummaryMetricFamily("unripple_fit_seconds", "Fits that succeeded.", *self._store.jobs.fit_times()),
        ]

    def render(self, of_store: list[Metric] | None) -> bytes:
        """`of_store` is what `read_store` gave, or None if the database did not answer."""
        up = GaugeMetricFamily("unripple_database_up", "Whether the database answers.", of_store is not None)
        registry = CollectorRegistry()
        registry.register(_Readings([up, *(of_store or [])]))
        return generate_latest(registry) + generate_latest(self._registry)
