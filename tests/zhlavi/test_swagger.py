"""Swagger UI, from its package, shows our OpenAPI version in a real browser."""

import shutil
import subprocess
import threading

import pytest
from werkzeug.serving import make_server

from service_kit.app import create_app
from service_kit.settings import Settings
from zhlavi import services


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed; .ci/run installs it")
def test_the_docs_page_lists_every_operation(tmp_path):
    service = services.load("crossing-timing")
    server = make_server(
        "127.0.0.1", 0, create_app([service], Settings(api_keys={"k": "anna"})), threaded=True
    )
    threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
    command = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path}"]
    command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    command += [
        "--virtual-time-budget=10000",
        "--dump-dom",
        f"http://127.0.0.1:{server.port}/{service.name}/docs",
    ]
    try:
        page = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    finally:
        server.shutdown()
    assert "OAS 3.1" in page
    for operation in service.operations:
        assert f'data-path="/{service.name}/v1/{operation.name}"' in page
