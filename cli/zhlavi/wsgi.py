"""The one place where the web application is wired.

gunicorn -c python:service_kit.gunicorn_config 'zhlavi.wsgi:create_app("interval-calc")'
"""

from flask import Flask

from service_kit import app as kit
from service_kit.settings import Settings
from zhlavi import services, web


def create_app(*names: str) -> Flask:
    """The named services, or all five, set up from the environment."""
    app = kit.create_app(services.load_all(names), Settings.from_environment())
    web.mount(app)
    return app
