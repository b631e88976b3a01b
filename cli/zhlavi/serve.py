"""`zhlavi serve` and `zhlavi worker`."""

import os
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import click

from service_kit.settings import Settings, SettingsError, require_keys_beyond_loopback
from zhlavi import services
from zhlavi.export import EXAMPLES
from zhlavi.launcher import embedded_redis
from zhlavi.launcher.supervisor import LaunchError

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_PROCESSES = max(2, min(_CORES, 4))

_services = click.argument("names", nargs=-1, type=click.Choice(services.NAMES), metavar="[SERVICE]...")
_data_dir = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=".zhlavi",
    show_default=True,
    help="Where the embedded Redis keeps jobs and stored inputs.",
)


class _CannotStart(click.ClickException):
    exit_code = 2


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (SettingsError, LaunchError) as error:
        raise _CannotStart(str(error)) from None


@click.command()
@_services
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="Beyond loopback it needs ZHLAVI_API_KEYS."
)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free one."
)
@_data_dir
@click.option(
    "--workers", type=click.IntRange(1), default=_PROCESSES, show_default=True, help="Web processes."
)
@click.option(
    "--concurrency",
    type=click.IntRange(0),
    default=_PROCESSES,
    show_default=True,
    help="Processes that run jobs; 0 leaves jobs to `zhlavi worker`.",
)
def serve(names: Sequence[str], host: str, port: int, data_dir: Path, workers: int, concurrency: int) -> None:
    """Serve all five services, or those named, until Ctrl-C.

    Starts gunicorn, a Celery worker and, unless ZHLAVI_REDIS_URL is set, an embedded Redis.
    """
    from zhlavi.launcher.launch import Launcher, Plan

    names = list(dict.fromkeys(names or services.NAMES))
    with _explained():
        settings = Settings.from_environment()
        require_keys_beyond_loopback(host, settings)
        plan = Plan(
            services=names,
            host=host,
            port=port,
            data_dir=data_dir,
            web_processes=workers,
            job_processes=concurrency,
            settings=settings,
        )
        Launcher(plan).run(lambda address: click.echo(_greeting(address, names)))


def _greeting(address: str, names: Sequence[str]) -> str:
    files = [str(EXAMPLES / f"uhrineves-strancice.{suffix}") for suffix in ("yaml", "csv")]
    lines = [
        f"\nZhlaví is serving at {address} (Ctrl-C stops it)\n",
        *(f"  {address}/{name}/docs" for name in names),
        "\nTo check the example timetable, paste this into another terminal:\n",
        f"  {shlex.join([*_own_command(), 'check', *files])}\n",
    ]
    return "\n".join(lines)


def _own_command() -> list[str]:
    """In full, because another terminal has neither this one's folder nor its virtual environment."""
    script = shutil.which("zhlavi", path=os.path.dirname(sys.executable))
    return [script] if script else [sys.executable, "-m", "zhlavi"]


@click.command()
@_services
@click.option(
    "--concurrency",
    type=click.IntRange(1),
    default=_PROCESSES,
    show_default=True,
    help="Processes that run jobs.",
)
@_data_dir
@click.option(
    "--alive-file",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A file to touch every second, for a liveness probe.",
)
def worker(names: Sequence[str], concurrency: int, data_dir: Path, alive_file: Path | None) -> None:
    """Run the jobs of all five services, or of those named, until Ctrl-C.

    It works on the Redis of ZHLAVI_REDIS_URL, or else on the embedded one of `zhlavi serve` in --data-dir.
    """
    from service_kit.jobs.worker import Worker
    from zhlavi.launcher.resources import scratch_folder

    with _explained():
        settings = Settings.from_environment()
    scratch = None
    if settings.redis_url is None:
        if not embedded_redis.has_run_in(data_dir):
            raise _CannotStart("set ZHLAVI_REDIS_URL, or give the --data-dir of a running `zhlavi serve`")
        scratch = scratch_folder()
        settings = replace(settings, redis_url=embedded_redis.url(data_dir, scratch))
    try:
        sys.exit(Worker(services.load_all(names), settings, alive_file).run(concurrency))
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
