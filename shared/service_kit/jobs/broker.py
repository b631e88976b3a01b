"""Celery's side of a job. A message says only "this service has work", so losing one loses nothing."""

import ssl
from contextlib import suppress
from functools import cached_property
from urllib.parse import parse_qs, unquote, urlsplit

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from service_kit.database import Database

TASK = "zhlavi.work"


def queue_of(service: str) -> str:
    return f"zhlavi.{service}"


class Broker:
    def __init__(self, database: Database) -> None:
        self._database = database

    @cached_property
    def celery(self) -> Celery:
        url = self._database.url or ""
        app = Celery("zhlavi", broker=_broker_url(url), set_as_current=False, fixups=[])
        app.conf.update(
            accept_content=["json"],
            task_ignore_result=True,
            task_publish_retry=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_channel_error_retry=True,
            # No message is ever redelivered. With acknowledgements in Redis, one that fails during a
            # restart keeps its place in the prefetch count, and the worker takes no more.
            broker_transport_options={
                "ack_emulation": False,
                "socket_connect_timeout": 2,
                "socket_keepalive": True,
            },
            worker_enable_remote_control=False,
            worker_prefetch_multiplier=1,
            worker_cancel_long_running_tasks_on_connection_loss=True,
            worker_lost_wait=1,
        )
        if url.startswith("rediss://") and "ssl_" not in urlsplit(url).query:
            app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}  # kombu's default checks nothing
        return app

    def has_message(self, service: str) -> bool:
        return bool(self._database.redis.llen(queue_of(service)))

    def wake(self, service: str) -> None:
        """Have one more worker look for work, unless a message is waiting for one already."""
        with suppress(RedisError, KombuError, OSError):  # Each worker's sweep sends what is missing.
            if not self.has_message(service):
                self.celery.send_task(TASK, args=[service], queue=queue_of(service), ignore_result=True)


def _broker_url(url: str) -> str:
    """kombu spells a Unix socket differently from redis-py."""
    if not url.startswith("unix://"):
        return url
    parts = urlsplit(url)
    database = parse_qs(parts.query).get("db", ["0"])[0]
    return f"redis+socket://{parts.netloc}{unquote(parts.path)}?virtual_host={database}"
