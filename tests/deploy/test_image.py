"""The Dockerfile, as far as it can be checked with no engine."""

import json
import tomllib
from zipfile import ZipFile

import pytest

from tests.deploy import image, manifests
from tests.deploy.programs import run
from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_dockerfile_passes_hadolint():
    result = run("hadolint", "--failure-threshold", "style", image.DOCKERFILE)
    assert (result.returncode, result.stdout) == (0, "")


def test_the_image_is_the_one_that_the_manifests_run():
    last = dict(image.stages()[-1])
    service = manifests.compose(api_keys="", redis_password="")["etcs-ma"]
    assert service.image == f"zhlavi:{PROJECT['project']['version']}"
    assert last["USER"] == "{}:{}".format(*service.user)
    assert json.loads(last["CMD"])[:-1] == service.command[:-1]
    assert all(image.in_context(source) for stage in (0, 1) for source, _ in image.copies(stage))


@pytest.mark.parametrize("path", [".env", "cli/.env", ".zhlavi/appendonlydir/a", ".git/config", "site/keys"])
def test_secrets_and_stored_data_stay_out_of_the_build_context(path):
    assert not image.in_context(path)


def test_what_the_dockerfile_copies_makes_the_whole_wheel(tmp_path):
    image.copy_sources(tmp_path)
    result = run("hatchling", "build", "--target", "wheel", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    packages = [ROOT / name for name in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]]
    expected = {
        str(path.relative_to(package.parent))
        for package in packages
        for path in package.rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    (wheel,) = tmp_path.glob("dist/*.whl")
    assert {name for name in ZipFile(wheel).namelist() if ".dist-info/" not in name} == expected
