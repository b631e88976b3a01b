"""The built wheel, installed away from the checkout, serves and checks."""

import os
import subprocess
import sys
import sysconfig
import venv

import requests

from tests.support import ROOT
from tests.zhlavi.serving import Server
from zhlavi import Client


def install_wheel(folder):
    """Its dependencies are borrowed from this environment as a plain path, which leaves the checkout out."""
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    home = folder / "an environment"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python", "--disable-pip-version-check"]
    subprocess.run(
        [*pip, "install", "-q", "--no-deps", "--no-index", "--no-compile", *folder.glob("*.whl")], check=True
    )
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return home


def test_the_installed_command_serves_and_what_it_prints_works_as_pasted(tmp_path):
    home = install_wheel(tmp_path)
    work = tmp_path / "work"
    work.mkdir()
    (work / "csv.py").write_text("raise SystemExit('a file in the current folder was imported')")
    with Server(work, "--workers", 1, "--concurrency", 1, program=[home / "bin" / "zhlavi"]) as server:
        assert str(home) in server.command_to_paste
        assert str(ROOT) not in server.command_to_paste
        bare = {"PATH": os.defpath}
        pasted = subprocess.run(
            server.command_to_paste, shell=True, env=bare, cwd="/", capture_output=True, text=True
        )
        assert (pasted.returncode, pasted.stderr) == (1, "")  # The example has conflicts.
        assert "conflict" in pasted.stdout
        job = Client(server.url).submit(
            "crossing-timing", "warning-times", [{"line_speed_kmh": 100, "barriers": "none"}]
        )
        assert job.wait(timeout_s=60)["status"] == "succeeded"
        for path in ("/", "/etcs-ma/v1/openapi.json", "/etcs-ma/docs/swagger-ui-bundle.js"):
            assert requests.get(server.url + path).status_code == 200
