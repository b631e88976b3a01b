"""Serves the web page and the shipped examples. The page itself calls only the public API.

Alone, behind a gateway that leads to the services: gunicorn 'zhlavi.web:create_app()'
"""

from pathlib import Path

from flask import Blueprint, Flask, Response, abort, send_from_directory

from zhlavi.export import EXAMPLES

_STATIC = Path(__file__).parent / "static"

#: Stated here, because a system's own table may not know modules, and browsers then refuse them.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".yaml": "text/plain",
}

#: Trusted Types make the browser refuse markup built from text, so a user's text cannot become any.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types picture"
)

_page = Blueprint("page", __name__)


def mount(app: Flask) -> None:
    """These routes need no key, so they may serve nothing of a client's."""
    app.register_blueprint(_page)


def create_app() -> Flask:
    """The page with no service. It needs neither Redis nor keys."""
    app = Flask(__name__, static_folder=None)
    mount(app)
    return app


@_page.get("/")
def _front() -> Response:
    return _file(_STATIC, "index.html")


@_page.get("/web/healthz")
def _health() -> dict[str, str]:
    return {"status": "ok"}


@_page.get("/web/examples/<name>")
def _example(name: str) -> Response:
    return _file(EXAMPLES, name)


@_page.get("/web/<path:name>")
def _asset(name: str) -> Response:
    return _file(_STATIC, name)


def _file(folder: Path, name: str) -> Response:
    """Browsers revalidate each file, so modules of two releases never meet in one page."""
    media_type = _MEDIA_TYPES.get(Path(name).suffix) or abort(404)
    response = send_from_directory(folder, name, mimetype=media_type)
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
