"""gunicorn's settings: `gunicorn -c python:service_kit.gunicorn_config APP`. Its own flags override them."""

import os
import shutil
import socket
import sys
import tempfile
from pathlib import Path
from typing import Any

from service_kit import logs
from service_kit.settings import Settings, SettingsError, require_keys_beyond_loopback

bind = "127.0.0.1:8000"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
# Threads keep the probes and small requests answered while a long calculation runs.
worker_class = "gthread"
threads = 8
preload_app = True
keepalive = 75  # longer than a proxy's, so that the proxy closes first
timeout = 120
graceful_timeout = 25
control_socket_disable = True
logconfig_dict = logs.CONFIGURATION
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None

# The workers add up their metrics through files. The variable must be set before the app is imported.
_own_metrics = "PROMETHEUS_MULTIPROC_DIR" not in os.environ
if _own_metrics:
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="zhlavi-metrics-")
_metrics = Path(os.environ["PROMETHEUS_MULTIPROC_DIR"])


def on_starting(server: Any) -> None:
    try:
        settings = Settings.from_environment()
        for address in server.cfg.address:
            if (host := _host(address)) is not None:
                require_keys_beyond_loopback(host, settings)
    except SettingsError as error:
        logs.event(str(error), "error")
        on_exit(server)
        sys.exit(2)
    _metrics.mkdir(parents=True, exist_ok=True)
    for earlier_run in _metrics.glob("*.db"):
        earlier_run.unlink()


def on_exit(server: Any) -> None:
    if _own_metrics:
        shutil.rmtree(_metrics, ignore_errors=True)


def _host(address: Any) -> str | None:
    """gunicorn gives a TCP address as a pair, an inherited socket as a number, a Unix socket as a path."""
    if isinstance(address, int):
        with socket.socket(fileno=os.dup(address)) as inherited:
            address = inherited.getsockname()
    return address[0] if isinstance(address, tuple) else None
