"""Prometheus metrics. Requests are summed over gunicorn's workers; job figures come from Redis."""

import os
from collections.abc import Iterator
from functools import cache
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from redis import RedisError

from service_kit.jobs.ledger import Ledger

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_THIS_PROCESS = CollectorRegistry()
_REQUESTS = Counter(
    "zhlavi_http_requests",
    "Requests answered.",
    ["service", "route", "method", "status"],
    registry=_THIS_PROCESS,
)
_DURATION = Histogram(
    "zhlavi_http_request_duration_seconds",
    "Time taken to answer.",
    ["service", "route"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30, 120),
    registry=_THIS_PROCESS,
)
_METHODS = {"GET", "HEAD", "POST", "DELETE", "OPTIONS"}


def record(service: str, route: str, method: str, status: int, duration_s: float) -> None:
    requests, duration = _series(service, route, method if method in _METHODS else "other", status)
    requests.inc()
    duration.observe(duration_s)


@cache
def _series(service: str, route: str, method: str, status: int) -> tuple[Any, Any]:
    return _REQUESTS.labels(service, route, method, status), _DURATION.labels(service, route)


def exposition(service: str, ledger: Ledger) -> bytes:
    return generate_latest(_ServiceMetrics(service, ledger))


class _ServiceMetrics:
    """One service's series alone, so that scraping five prefixes of one server counts nothing twice."""

    def __init__(self, service: str, ledger: Ledger) -> None:
        self._service, self._ledger = service, ledger

    def collect(self) -> Iterator[Metric]:
        shared = "PROMETHEUS_MULTIPROC_DIR" in os.environ
        for family in (multiprocess.MultiProcessCollector(None) if shared else _THIS_PROCESS).collect():
            family.samples = [s for s in family.samples if s.labels.get("service") == self._service]
            yield family
        try:
            counts = self._ledger.counts(self._service)
        except RedisError:
            counts = None
        yield self._gauge("zhlavi_redis_up", "1 where Redis answers.", counts is not None)
        if counts is not None:
            yield from self._jobs(counts)

    def _jobs(self, counts: dict[str, int]) -> Iterator[Metric]:
        yield self._gauge("zhlavi_jobs_open", "Jobs queued or running.", counts.get("jobs_open", 0))
        yield self._gauge("zhlavi_job_items_waiting", "Items not yet done.", counts.get("items_waiting", 0))
        for name, text, prefix, statuses in (
            ("zhlavi_jobs_finished", "Jobs finished.", "jobs", ("succeeded", "failed", "cancelled")),
            ("zhlavi_job_items", "Items done.", "items", ("succeeded", "failed")),
            ("zhlavi_job_chunks", "Chunks taken back from dead workers.", "chunks", ("lost",)),
        ):
            family = CounterMetricFamily(name, text, labels=["service", "status"])
            for status in statuses:
                family.add_metric([self._service, status], counts.get(f"{prefix}_{status}", 0))
            yield family

    def _gauge(self, name: str, text: str, value: float) -> Metric:
        family = GaugeMetricFamily(name, text, labels=["service"])
        family.add_metric([self._service], value)
        return family
