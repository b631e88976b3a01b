"""The manifests are valid, agree with each other and with the services, and confine what they run."""

import os
import re
from dataclasses import replace
from itertools import product

import kubernetes_validate
import pytest
import yaml

from service_kit.settings import Settings
from tests.deploy import manifests
from tests.deploy.manifests import COMPOSE, DEPLOY, K8S, named, pods, size
from tests.deploy.programs import require, run
from tests.support import ROOT
from zhlavi.services import NAMES

SECRETS = {"api_keys": "client:key", "redis_password": "password"}
RESOURCES = manifests.documents()
IN_KUBERNETES, IN_COMPOSE = manifests.kubernetes(RESOURCES, **SECRETS), manifests.compose(**SECRETS)
PARTS = (*NAMES, "worker", "gateway", "redis")
#: Who must reach whom. No one else may.
CALLS = {*product(["gateway"], NAMES), *product([*NAMES, "worker"], ["redis"])}
PORTS = dict.fromkeys(NAMES, 8000) | {"gateway": 8080, "redis": 6379}


def built(folder):
    require("kubectl")
    result = run("kubectl", "kustomize", folder)
    assert (result.returncode, result.stderr) == (0, "")
    return list(yaml.safe_load_all(result.stdout))


@pytest.mark.parametrize("version", ["1.30", "1.37"])
def test_every_resource_passes_kubernetes_validate(version):
    for resource in RESOURCES:
        assert kubernetes_validate.validate(resource, version, strict=True) == version
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(RESOURCES[-1] | {"misspelt": 1}, version, strict=True)


def test_kustomize_builds_what_these_tests_read():
    resources = built(K8S)
    assert manifests.kubernetes(resources, **SECRETS) == IN_KUBERNETES
    assert len(resources) == len(RESOURCES)
    assert {r["metadata"].get("namespace") for r in resources if r["kind"] != "Namespace"} == {"zhlavi"}


def test_no_manifest_is_left_out_of_the_kustomization():
    listed = yaml.safe_load((K8S / "kustomization.yaml").read_text())["resources"]
    present = {str(path.relative_to(K8S)) for path in K8S.rglob("*.yaml")}
    assert present - set(listed) == {"kustomization.yaml"}


def test_the_overlay_in_the_docs_builds(tmp_path):
    page = (ROOT / "docs" / "deployment.md").read_text("utf-8")
    for name, text in re.findall(r"```yaml\n# site/(\S+)\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text.replace("../k8s", os.path.relpath(K8S, tmp_path)))
    resources = built(tmp_path)
    (ingress,) = named(resources, "Ingress").values()
    kubernetes_validate.validate(ingress, "1.30", strict=True)
    backend = ingress["spec"]["rules"][0]["http"]["paths"][0]["backend"]["service"]
    assert named(resources, "Service")[backend["name"]]["spec"]["ports"][0]["name"] == backend["port"]["name"]
    for name in (*NAMES, "worker"):
        container = manifests.kubernetes(resources, **SECRETS)[name]
        assert container.image.startswith("registry.example/")
        assert container.environment == IN_KUBERNETES[name].environment | {"ZHLAVI_RETENTION_S": "1209600"}


def test_the_compose_file_passes_its_schema(tmp_path):
    broken = tmp_path / "broken.yml"
    broken.write_text(COMPOSE.read_text().replace("read_only", "readonly"))
    good, bad = (run("check-jsonschema", "--builtin-schema", "compose-spec", f) for f in (COMPOSE, broken))
    assert (good.returncode, bad.returncode) == (0, 1), good.stdout + good.stderr


@pytest.mark.parametrize("name", PARTS)
def test_compose_and_kubernetes_run_the_same(name):
    assert set(IN_COMPOSE) == set(IN_KUBERNETES) == set(PARTS)
    ours, theirs = IN_COMPOSE[name], IN_KUBERNETES[name]
    files = dict(ours.files)
    if name == "gateway":
        files["/etc/zhlavi/backends.conf"] = files.pop("/etc/zhlavi/backends-kubernetes.conf")
    ready = ours.ready[-1] if isinstance(theirs.ready, str) else ours.ready
    assert replace(ours, files=files, ready=ready) == replace(theirs, alive=None)


def test_the_five_manifests_differ_only_in_the_name():
    texts = {(K8S / "services" / f"{name}.yaml").read_text().replace(name, "NAME") for name in NAMES}
    assert len(texts) == 1


def test_limits_agree_between_nginx_gunicorn_and_the_services():
    service, gateway = IN_KUBERNETES["interval-calc"], IN_KUBERNETES["gateway"]
    settings, nginx = Settings.from_environment(service.environment), gateway.files["/etc/zhlavi/limits.conf"]
    assert replace(settings, redis_url=None, api_keys={}) == Settings()  # the limits that docs/api.md states
    assert size(re.search(r"client_max_body_size (\w+);", nginx)[1]) == settings.max_body_mb * 2**20
    assert f'"{settings.max_body_mb:g} MB"' in nginx

    script = "import runpy, sys; print(runpy.run_path(sys.argv[1])['graceful_timeout'])"
    environment = service.environment | {"PROMETHEUS_MULTIPROC_DIR": "unused"}
    graceful_s = int(run("python", "-c", script, DEPLOY / "gunicorn.conf.py", **environment).stdout)
    assert settings.request_limit_s < graceful_s < min(service.stop_s, gateway.stop_s)
    assert graceful_s < int(re.search(r"proxy_read_timeout (\d+)s;", nginx)[1])
    alive = pods(RESOURCES)["interval-calc"]["spec"]["containers"][0]["livenessProbe"]
    assert (alive["failureThreshold"] - 1) * alive["periodSeconds"] > settings.request_limit_s
    scaling = named(RESOURCES, "HorizontalPodAutoscaler")["worker"]["spec"]["behavior"]
    assert scaling["scaleDown"]["stabilizationWindowSeconds"] >= settings.item_limit_s


def test_redis_is_full_before_its_container_or_its_disk():
    server = IN_KUBERNETES["redis"]
    most = size(re.search(r"^maxmemory (\w+)", server.files["/etc/zhlavi/redis.conf"], re.MULTILINE)[1])
    (claim,) = named(RESOURCES, "StatefulSet")["redis"]["spec"]["volumeClaimTemplates"]
    assert 2 * most <= server.memory
    assert 4 * most <= size(claim["spec"]["resources"]["requests"]["storage"])


@pytest.mark.parametrize("name", PARTS)
def test_every_container_is_confined(name):
    pod, service = pods(RESOURCES)[name]["spec"], manifests.compose_services()[name]
    assert pod["containers"][0]["securityContext"] == {
        "readOnlyRootFilesystem": True,
        "allowPrivilegeEscalation": False,
        "capabilities": {"drop": ["ALL"]},
    }
    assert (pod["securityContext"]["runAsNonRoot"], pod["automountServiceAccountToken"]) == (True, False)
    assert pod["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
    assert (service["read_only"], service["cap_drop"]) == (True, ["ALL"])
    assert 0 not in IN_COMPOSE[name].user
    assert ("ports" in service) is (name == "gateway")
    assert ("ZHLAVI_API_KEYS" in IN_COMPOSE[name].environment) is (name in NAMES)


def test_no_secret_has_a_value_or_a_default():
    assert not named(RESOURCES, "Secret")
    assert set(re.findall(r"\$\{(\w+):?-", COMPOSE.read_text())) == {"ZHLAVI_PUBLISH"}
    given = manifests.kubernetes(RESOURCES, api_keys="KEYS", redis_password="PASSWORD")
    assert given["redis"].environment == {"REDISCLI_AUTH": "PASSWORD"}
    assert given["etcs-ma"].environment["ZHLAVI_API_KEYS"] == "KEYS"
    assert given["worker"].environment["ZHLAVI_REDIS_URL"] == "redis://:PASSWORD@redis:6379/0"
    assert ".env" in (ROOT / ".gitignore").read_text().split()


def selects(selector, name):
    labels = pods(RESOURCES)[name]["metadata"]["labels"]
    expressions = selector.get("matchExpressions", ())
    assert {expression["operator"] for expression in expressions} <= {"In"}
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(expression["key"]) in expression["values"] for expression in expressions
    )


def test_services_autoscalers_and_budgets_each_find_their_own_pods():
    def found(selector):
        return [name for name in PARTS if selects(selector, name)]

    assert set(named(RESOURCES, "Service")) == set(PORTS)
    for name, service in named(RESOURCES, "Service").items():
        (port,), (container,) = service["spec"]["ports"], pods(RESOURCES)[name]["spec"]["containers"]
        assert found({"matchLabels": service["spec"]["selector"]}) == [name]
        assert container["ports"] == [{"name": port["targetPort"], "containerPort": PORTS[name]}]
        assert port["port"] == (80 if name == "gateway" else PORTS[name])
    for name, deployment in named(RESOURCES, "Deployment").items():
        scaler = named(RESOURCES, "HorizontalPodAutoscaler")[name]["spec"]
        assert (scaler["scaleTargetRef"]["name"], scaler["minReplicas"]) == (name, 2)
        assert "replicas" not in deployment["spec"]  # or each apply would undo the autoscaler's work
        assert "cpu" in pods(RESOURCES)[name]["spec"]["containers"][0]["resources"]["requests"]
        assert found(deployment["spec"]["selector"]) == [name]
        assert found(named(RESOURCES, "PodDisruptionBudget")[name]["spec"]["selector"]) == [name]


def lets(pod, direction, peer, port):
    """Kubernetes' rule for one end of a connection. A peer that is none of our pods is a namespace."""

    def matches(entry):
        if peer in PARTS:
            return "namespaceSelector" not in entry and selects(entry["podSelector"], peer)
        return entry == {"namespaceSelector": {"matchLabels": {"kubernetes.io/metadata.name": peer}}}

    policies = [policy["spec"] for policy in named(RESOURCES, "NetworkPolicy").values()]
    binding = [
        p for p in policies if direction.title() in p["policyTypes"] and selects(p["podSelector"], pod)
    ]
    for rule in (rule for policy in binding for rule in policy.get(direction, ())):
        peers, ports = rule.get("to") or rule.get("from"), [entry["port"] for entry in rule.get("ports", ())]
        if (not peers or any(map(matches, peers))) and (not ports or port in ports):
            return True
    return not binding


def test_network_policies_allow_the_needed_calls_and_no_others():
    inside = {
        (caller, callee)
        for caller, (callee, port) in product(PARTS, PORTS.items())
        if lets(caller, "egress", callee, port) and lets(callee, "ingress", caller, port)
    }
    assert inside == CALLS
    for namespace, reached in (("elsewhere", {"gateway"}), ("monitoring", {"gateway", *NAMES})):
        assert {name for name in PARTS if lets(name, "ingress", namespace, PORTS.get(name))} == reached
    for name in PARTS:
        assert [port for port in (53, 443, 6379, 8000) if lets(name, "egress", "elsewhere", port)] == [53]


def test_composes_networks_keep_redis_from_the_gateway_and_the_outside():
    networks = {name: set(service["networks"]) for name, service in manifests.compose_services().items()}
    declared = yaml.safe_load(COMPOSE.read_text())["networks"]
    assert all(networks[caller] & networks[callee] for caller, callee in CALLS)
    assert not networks["gateway"] & networks["redis"]
    assert [name for name in PARTS if any(not declared[n].get("internal") for n in networks[name])] == [
        "gateway"
    ]
