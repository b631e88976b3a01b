"""A real `zhlavi serve` for tests."""

import os
import re
import signal
import sys
from pathlib import Path

from tests.service_kit.processes import Process, environment, wait_for


class Server(Process):
    def __init__(self, folder, *arguments, program=(sys.executable, "-m", "zhlavi"), port=0, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        command = [*program, "serve", "--port", port, *arguments]
        super().__init__(command, folder / "serve.log", env=environment(**settings), cwd=folder)

    def start(self):
        earlier = len(self.log.read_text()) if self.log.exists() else 0
        super().start()

        def greeting():
            assert self.popen.poll() is None, self.log.read_text()
            return re.search(
                r"serving at (\S+).*terminal:\s+([^\n]+)\n", self.log.read_text()[earlier:], re.S
            )

        try:
            self.url, self.command_to_paste = wait_for(greeting).groups()
        except BaseException:
            self.kill()
            raise

    def pid_of(self, child):
        return [event["pid"] for event in self.events("process started") if event["process"] == child][-1]

    def survivors(self):
        """The live processes in the sessions of all the children that it ever started."""
        sessions = {event["pid"] for event in self.events("process started")}
        found = []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            try:
                state, _, _, session = stat.read_text().rpartition(")")[2].split()[:4]
            except (OSError, ValueError):
                continue
            if state != "Z" and int(session) in sessions:
                found.append(int(stat.parent.name))
        return found

    def kill_child(self, child):
        os.kill(self.pid_of(child), signal.SIGKILL)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
