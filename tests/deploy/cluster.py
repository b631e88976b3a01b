"""Runs a manifest's containers as plain processes. Only addresses, ports and paths are replaced.

Each container gets a loopback address and a folder of its own. Under root, nginx and Redis run as their
manifests' users, who can write nowhere but in their volumes.
"""

import os
import re
import shutil
import socket
import socketserver
import struct
import subprocess
import tempfile
import threading
from pathlib import Path
from urllib.parse import urlsplit

import requests

from tests.deploy import image
from tests.deploy.programs import PATH
from tests.service_kit.processes import Process, free_port, wait_for
from zhlavi.services import NAMES

_HOSTS = "|".join([*NAMES, "redis"])


class Cluster:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="zhlavi-cluster-"))  # pytest's is closed to other users
        self.folder.chmod(0o755)
        self.ports = {port: free_port() for port in ("8000", "8080", "6379")}
        self.addresses, self.running = {}, []
        self.resolver = Resolver(self.addresses)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for pod in self.running:
            pod.kill()
        self.resolver.shutdown()
        self.resolver.server_close()
        shutil.rmtree(self.folder)

    def address(self, name):
        return self.addresses.setdefault(name, f"127.0.1.{len(self.addresses) + 1}")

    def start(self, name, container):
        self.running.append(Pod(self, name, container))
        return self.running[-1]


class Pod(Process):
    def __init__(self, cluster, name, container):
        self.cluster, self.container, self.address = cluster, container, cluster.address(name)
        self.root = Path(tempfile.mkdtemp(prefix=f"{name}-", dir=cluster.folder))
        self.root.chmod(0o755)
        ours = container.image.startswith("zhlavi:")
        environment = (image.environment() if ours else {}) | container.environment
        options = {"env": {key: self.local(value) for key, value in environment.items()}, "cwd": self.root}
        options["env"] |= {"PATH": PATH, "TMPDIR": self.local("/tmp")}
        for path, text in ((image.files() if ours else {}) | container.files).items():
            Path(self.local(path)).parent.mkdir(parents=True, exist_ok=True)
            Path(self.local(path)).write_text(self.local(text))
        log, volumes = self.root / "log", [Path(self.local(path)) for path in container.writable]
        log.touch()
        for volume in volumes:
            volume.mkdir()
        if os.geteuid() == 0 and not ours:  # This Python may lie where only root can read it.
            options |= {"user": container.user[0], "group": container.user[1], "extra_groups": []}
            for path in (log, *volumes):
                os.chown(path, *container.user)
        super().__init__([self.local(part) for part in container.command], log, **options)

    def local(self, text):
        """The text with the container's paths, addresses and ports replaced by those of this machine."""
        cluster = self.cluster
        text = re.sub(r"\b(0\.0\.0\.0|127\.0\.0\.1)\b", self.address, text)
        text = re.sub(rf"\b({_HOSTS})(?=:\d)", lambda host: cluster.address(host[0]), text)
        text = re.sub(r"\b(8000|8080|6379)\b", lambda port: str(cluster.ports[port[0]]), text)
        text = text.replace("127.0.0.11", "{}:{}".format(*cluster.resolver.server_address))
        return re.sub(r"(?<![\w/])/(tmp|data|etc/zhlavi|opt/zhlavi)\b", lambda p: f"{self.root}{p[0]}", text)

    def url(self, port):
        return self.local(f"http://127.0.0.1:{port}")

    def passes(self, probe):
        if isinstance(probe, list):
            command = [self.local(part) for part in probe]
            return subprocess.run(command, capture_output=True, timeout=20, **self.options).returncode == 0
        url = urlsplit(self.local(probe))
        try:
            if url.scheme == "http":
                return requests.get(url.geturl(), timeout=20).status_code == 200
            socket.create_connection((url.hostname, url.port), timeout=20).close()
        except OSError:
            return False
        return True

    def wait_until_ready(self, probe=None):
        def ready():
            assert self.popen.poll() is None, self.log.read_text()
            return self.passes(probe or self.container.ready)

        wait_for(ready)
        return self

    def listening(self):
        """The addresses of the TCP sockets on which its main process listens."""
        process = Path(f"/proc/{self.popen.pid}")
        held = {os.path.realpath(link).rpartition("/")[2] for link in (process / "fd").iterdir()}
        tables = [table.read_text() for table in (process / "net").glob("tcp*")]
        rows = [line.split() for table in tables for line in table.splitlines()[1:]]
        found = [row[1].partition(":")[0] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in held]
        return {socket.inet_ntoa(bytes.fromhex(a)[::-1]) if len(a) == 8 else a for a in found}


class Resolver(socketserver.UDPServer):
    """Stands in for Docker's DNS server: it answers from `addresses`, and asks no one else."""

    def __init__(self, addresses):
        super().__init__(("127.0.0.1", 0), None)
        self.addresses = addresses
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def finish_request(self, request, peer):
        query, channel = request
        address = self.addresses.get(query[13 : 13 + query[12]].decode())
        header = query[:2] + struct.pack("!5H", 0x8180 if address else 0x8183, 1, bool(address), 0, 0)
        record = struct.pack("!3HIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(address) if address else b""
        channel.sendto(header + query[12:] + record, peer)
