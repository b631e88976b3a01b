import pytest

from service_kit.app import create_app
from service_kit.settings import Settings
from tests.service_kit.processes import RedisServer
from tests.service_kit.toy import OTHER, SERVICE


@pytest.fixture(scope="module")
def redis_server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture
def settings_with(redis_server):
    redis_server.client.flushall()
    return lambda **changes: Settings(**{"redis_url": redis_server.url} | changes)


@pytest.fixture
def http_with(settings_with):
    """A test client of the toy services with these settings, on an empty Redis and with no worker."""
    return lambda **changes: create_app([SERVICE, OTHER], settings_with(**changes)).test_client()


@pytest.fixture
def http(http_with):
    return http_with()
