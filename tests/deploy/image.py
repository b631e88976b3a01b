"""The Dockerfile without an engine: what its last stage holds, and a replay of its build.

`python -m tests.deploy.image FOLDER` runs the build stage in FOLDER. That fetches every dependency, so the
tests stop at the wheel.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path, PurePosixPath

from tests.support import ROOT

DOCKERFILE = ROOT / "deploy" / "Dockerfile"


def stages():
    """Each stage's instructions, as pairs of the verb and the rest."""
    found = []
    for line in DOCKERFILE.read_text().replace("\\\n", " ").splitlines():
        if line.startswith("FROM"):
            found.append([])
        if line and not line.startswith("#"):
            found[-1].append(tuple(line.split(maxsplit=1)))
    return found


def environment(stage=-1):
    lines = [rest for verb, rest in stages()[stage] if verb == "ENV"]
    return dict(pair.split("=", 1) for line in lines for pair in shlex.split(line))


def copies(stage):
    """What a stage takes from the build context, and where to."""
    for verb, rest in stages()[stage]:
        if verb == "COPY" and "--from=" not in rest:
            *sources, target = (word for word in rest.split() if not word.startswith("--"))
            for source in sources:
                yield source, target + Path(source).name if target.endswith("/") else target


def files():
    return {target: (ROOT / source).read_text() for source, target in copies(-1)}


def in_context(path):
    """Docker's rule for .dockerignore: the last pattern to match the path or a folder above it decides."""
    path, included = PurePosixPath(path), True
    for line in (ROOT / ".dockerignore").read_text().splitlines():
        pattern = re.escape(line.lstrip("!")).replace(r"\*\*/", "(.+/)?").replace(r"\*", "[^/]*")
        if any(re.fullmatch(pattern, str(part)) for part in (path, *path.parents[:-1])):
            included = line.startswith("!")
    return included


def copy_sources(folder):
    for source, target in copies(0):
        for path in (ROOT / source, *(ROOT / source).rglob("*")):
            if path.is_file() and in_context(path.relative_to(ROOT)):
                copy = folder / target / path.relative_to(ROOT / source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, copy)


def replay(folder):
    copy_sources(folder / "src")
    variables = [f"{name}={value}" for name, value in environment(0).items()]
    for command in (rest for verb, rest in stages()[0] if verb == "RUN"):
        command = command.replace("/opt/", f"{shlex.quote(str(folder))}/opt/")
        subprocess.run(["env", *variables, "sh", "-c", command], cwd=folder / "src", check=True)


if __name__ == "__main__":
    replay(Path(sys.argv[1]).resolve())
