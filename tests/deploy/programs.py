"""The outside programs that these tests run."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath), "/usr/sbin"])


def require(*programs):
    for program in programs:
        if sys.platform != "linux" or not shutil.which(program, path=PATH):
            pytest.skip(f"this needs Linux and {program}, which .ci/run installs")


def run(*command, cwd=None, **environment):
    environment |= {"PATH": PATH, "LANG": "C.UTF-8"}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=120)
