"""Ends the launcher's children when the launcher itself is killed. It runs as a script of its own.

The launcher writes a line for each process group: `+ID` when it starts, `-ID` when it has gone. However
the launcher ends, the pipe closes. The argument is a scratch folder to remove.
"""

import os
import shutil
import signal
import sys
from contextlib import suppress


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, signal.SIG_IGN)
    groups: set[int] = set()
    for line in sys.stdin:
        (groups.add if line[0] == "+" else groups.discard)(int(line[1:]))
    for group in groups:
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)
    shutil.rmtree(sys.argv[1], ignore_errors=True)


if __name__ == "__main__":
    main()
