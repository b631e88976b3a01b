"""What the launcher takes for itself before it starts anything: the data folder and the port."""

import errno
import fcntl
import os
import socket
import tempfile
import time
from pathlib import Path

from zhlavi.launcher.supervisor import LaunchError

#: Long enough for the children of a launcher that was just killed to go.
_LOCK_WAIT_S = 3


def lock_folder(data_dir: Path) -> int:
    """The kernel drops this lock with its last holder, so a killed server leaves no stale one."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = os.open(data_dir / "lock", os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise LaunchError(f"cannot use {data_dir}: {error.strerror}; choose another --data-dir") from None
    deadline = time.monotonic() + _LOCK_WAIT_S
    while True:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        except BlockingIOError:
            if time.monotonic() > deadline:
                holder = os.read(lock, 20).decode().strip()
                raise LaunchError(
                    f"zhlavi serve (process {holder}) uses {data_dir}; stop it, or choose another --data-dir"
                ) from None
            time.sleep(0.05)
    os.ftruncate(lock, 0)
    os.write(lock, f"{os.getpid()}\n".encode())
    return lock


def listen(host: str, port: int) -> socket.socket:
    """The launcher holds the socket, so a busy port is a plain message and a restart refuses no caller."""
    host = host.strip("[]")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = f'choose another: --port {port + 1}, or make run ARGS="--port {port + 1}"'
            raise LaunchError(f"port {port} is in use; {advice}") from None
        raise LaunchError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def scratch_folder() -> Path:
    """Private, and with a short path whatever TMPDIR is, since it may have to hold a socket's address."""
    return Path(tempfile.mkdtemp(prefix="zhlavi-", dir="/tmp" if os.access("/tmp", os.W_OK) else None))
