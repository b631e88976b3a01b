"""The one place where the web application is wired.

gunicorn -c python:service_kit.gunicorn_config 'zhlavi.wsgi:create_app("interval-calc")'
"""

from collections.abc import Sequence

from flask import Flask

from service_kit import app as kit
from service_kit.operation import Service
from service_kit.settings import Settings
from zhlavi import services


def create_app(*names: str) -> Flask:
    """The named services, or all five, set up from the environment."""
    chosen = services.load_all(names)
    app = kit.create_app(chosen, Settings.from_environment())
    _mount_front_page(app, chosen)
    return app


def _mount_front_page(app: Flask, chosen: Sequence[Service]) -> None:
    """Routes outside the services' prefixes need no key, so they may serve nothing of a client's."""
    index = {
        service.name: {
            "summary": service.summary,
            "docs": f"/{service.name}/docs",
            "openapi": f"/{service.name}/v1/openapi.json",
        }
        for service in chosen
    }
    app.add_url_rule("/", "front page", lambda: {"services": index})
