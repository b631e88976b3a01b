"""Keys, owners, the loopback rule and the rate limit."""

import time

import pytest

from rail_topology.samples import alfa_document
from service_kit.settings import Settings, SettingsError
from service_kit.web import access
from tests.service_kit.processes import wait_for

KEYS = {"key-a": "anna", "key-a2": "anna", "key-b": "bob"}
ANNA, ANNA_AGAIN, BOB = ({"Authorization": f"Bearer {key}"} for key in KEYS)
BATCH = {"operation": "sums", "items": [{"value": 1}]}


def test_only_the_probes_and_the_description_need_no_key(http_with):
    http = http_with(api_keys=KEYS)
    answered = set()
    for rule in http.application.url_map.iter_rules():
        path = rule.rule.replace("<int:index>", "0").replace("<name>", "start.js")
        for method in rule.methods:
            if path.startswith("/toy") and http.open(path, method=method).status_code != 401:
                answered.add(path.removeprefix("/toy"))
    assert answered == {"/healthz", "/readyz", "/docs", "/docs/", "/docs/start.js", "/v1/openapi.json"}


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer key-", "Basic key-a", "key-a", "Bearer kéy"])
def test_a_wrong_key_gets_401(http_with, header):
    response = http_with(api_keys=KEYS).get("/toy/v1/topologies", headers={"Authorization": header})
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, 'Bearer realm="zhlavi"')


def test_anothers_job_is_a_404(http_with):
    http = http_with(api_keys=KEYS)
    once = {"Idempotency-Key": "k"}
    job = http.post("/toy/v1/jobs", json=BATCH, headers=ANNA | once).headers["Location"]
    for method, path in (
        ("GET", job),
        ("DELETE", job),
        ("GET", f"{job}/results"),
        ("GET", f"{job}/results/0"),
    ):
        assert http.open(path, method=method, headers=BOB).status_code == 404
    assert http.post("/toy/v1/jobs", json=BATCH, headers=BOB | once).headers["Location"] != job
    assert http.get(job.replace("/toy/", "/other/"), headers=ANNA).status_code == 404
    assert http.get(job, headers=ANNA_AGAIN).json["status"] == "queued"


def test_anothers_topology_is_a_404_even_while_it_is_cached(http_with):
    http = http_with(api_keys=KEYS)
    stored = http.post("/toy/v1/topologies", json=alfa_document(), headers=ANNA)
    path, request = stored.headers["Location"], {"topology_id": stored.json["id"]}
    assert http.post("/toy/v1/counts", json=request, headers=ANNA).status_code == 200
    batch = {"operation": "counts", "items": [{}], "common": request}
    for response in (
        http.post("/toy/v1/counts", json=request, headers=BOB),
        http.post("/toy/v1/jobs", json=batch, headers=BOB),
        http.get(path, headers=BOB),
        http.delete(path, headers=BOB),
    ):
        assert response.status_code == 404
    assert http.get("/toy/v1/topologies", headers=BOB).json == {"topologies": []}
    http.post("/toy/v1/topologies", json=alfa_document(), headers=BOB)
    assert http.delete(path, headers=BOB).status_code == 204
    assert http.get(path, headers=ANNA).status_code == 200


@pytest.mark.parametrize(
    ("host", "origin", "peer", "status"),
    [
        ("localhost:8000", None, "127.0.0.1", 200),
        ("127.0.0.1:8000", "http://127.0.0.1:8000", "127.0.0.1", 200),
        ("[::1]:8000", None, "::1", 200),
        ("[::1]", None, "::ffff:127.0.0.1", 200),
        ("rebound.example:8000", "http://rebound.example:8000", "127.0.0.1", 403),
        ("localhost.example", None, "127.0.0.1", 403),
        ("localhost:8000", "https://site.example", "127.0.0.1", 403),
        ("localhost:8000", "http://localhost:3000", "127.0.0.1", 403),
        ("localhost:8000", "null", "127.0.0.1", 403),
        ("localhost:8000", None, "192.0.2.1", 403),
    ],
)
def test_with_no_keys_only_this_machine_and_origin_are_answered(http, host, origin, peer, status):
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    assert (
        http.get("/toy/v1/topologies", headers=headers, environ_base={"REMOTE_ADDR": peer}).status_code
        == status
    )


def test_the_rate_limit_is_per_client_and_shared_between_processes(http_with, redis_server, monkeypatch):
    class Clock:
        second = int(time.time())

        def time(self):
            return self.second

    monkeypatch.setattr(access, "time", clock := Clock())
    one, other = http_with(api_keys=KEYS, rate_limit=5), http_with(api_keys=KEYS, rate_limit=5)

    def ask(http, who):
        return http.post("/toy/v1/sums", json={"value": 1}, headers=who)

    assert [ask(one, ANNA).status_code for _ in range(6)] == [200] * 5 + [429]
    assert ask(one, ANNA_AGAIN).headers["Retry-After"] == "1"
    assert ask(one, BOB).status_code == one.get("/toy/healthz").status_code == 200
    wait_for(lambda: redis_server.client.get(f"zhlavi:1:rate:anna:{clock.second}") == b"5")
    assert ask(other, ANNA).status_code == 200  # It has yet to hear of the others.
    time.sleep(0.6)
    assert ask(other, ANNA).status_code == 429
    clock.second += 1
    assert ask(one, ANNA).status_code == 200


def test_keys_come_from_the_variable_or_from_a_secret_file(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbfanna:key-a\r\nanna: key-a2\r\n\r\nbob:key-b\r\n")
    from_file = Settings.from_environment({"ZHLAVI_API_KEYS_FILE": str(tmp_path / "keys")})
    from_variable = Settings.from_environment({"ZHLAVI_API_KEYS": "anna:key-a, anna:key-a2,bob:key-b"})
    assert from_file.api_keys == from_variable.api_keys == KEYS
    assert from_file.requests_per_s == 1000
    assert "key-a" not in repr(from_file)


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("API_KEYS", "secret", "entry 1"),
        ("API_KEYS", "a:secret,b:", "entry 2"),
        ("API_KEYS", "a:secret,b:secret", "same key"),
        ("API_KEYS", ",", "no client:key"),
        ("API_KEYS_FILE", "/no/such/file", "cannot read"),
        ("API_KEYS_FILE", "/dev/null", "is empty"),
        ("LEASE_S", "0", "above 0"),
        ("MAX_ITEMS", "1.5", "whole number"),
        ("REDIS_URL", "localhost:6379", "redis://"),
    ],
)
def test_a_wrong_setting_stops_the_start_and_shows_no_key(variable, value, cause):
    with pytest.raises(SettingsError, match=cause) as raised:
        Settings.from_environment({f"ZHLAVI_{variable}": value})
    assert "secret" not in str(raised.value)
