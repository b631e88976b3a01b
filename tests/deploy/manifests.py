"""What Kubernetes and Compose would run, read from their files into one shape."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tests.support import ROOT

K8S, DEPLOY, COMPOSE = ROOT / "k8s", ROOT / "deploy", ROOT / "docker-compose.yml"


@dataclass(frozen=True, kw_only=True)
class Container:
    image: str
    user: tuple[int, int]
    command: list[str]
    environment: dict[str, str]
    #: The text of each mounted file, by its path in the container.
    files: dict[str, str] = field(repr=False)
    writable: set[str]
    #: Each a command, or a URL to fetch. Compose has only `ready`.
    ready: list[str] | str
    alive: list[str] | str | None
    #: From the signal to the kill.
    stop_s: int
    memory: int


def size(text):
    """Bytes, as Kubernetes (4Gi), Compose (4g), nginx (128m) and Redis (4gb) write them."""
    number, unit = re.fullmatch(r"(\d+)([mg])[ib]?", text.lower()).groups()
    return int(number) * {"m": 2**20, "g": 2**30}[unit]


def documents(folder=K8S):
    """A kustomization's resources, so that most tests need no kustomize. One compares the two."""
    kustomization = yaml.safe_load((folder / "kustomization.yaml").read_text())
    found = []
    for path in (folder / name for name in kustomization.get("resources", ())):
        found += documents(path) if path.is_dir() else yaml.safe_load_all(path.read_text())
    for generator in kustomization["configMapGenerator"]:
        data = dict(literal.split("=", 1) for literal in generator.get("literals", ()))
        for key, _, name in (entry.rpartition("=") for entry in generator.get("files", ())):
            data[key or Path(name).name] = (folder / name).read_text()
        found.append(
            {"apiVersion": "v1", "kind": "ConfigMap", "metadata": {"name": generator["name"]}, "data": data}
        )
    return found


def named(resources, *kinds):
    return {resource["metadata"]["name"]: resource for resource in resources if resource["kind"] in kinds}


def pods(resources):
    workloads = named(resources, "Deployment", "StatefulSet")
    return {name: workload["spec"]["template"] for name, workload in workloads.items()}


def kubernetes(resources, *, api_keys, redis_password):
    secrets = {"zhlavi": {"api-keys": api_keys, "redis-password": redis_password}}
    maps = {name: config["data"] for name, config in named(resources, "ConfigMap").items()}
    return {name: _of_pod(pod["spec"], maps, secrets) for name, pod in pods(resources).items()}


def _of_pod(pod, maps, secrets):
    (container,) = pod["containers"]
    configured = {v["name"]: maps[v["configMap"]["name"]] for v in pod["volumes"] if "configMap" in v}
    mounts = {mount["mountPath"]: configured.get(mount["name"]) for mount in container["volumeMounts"]}
    pause_s = container["lifecycle"]["preStop"]["sleep"]["seconds"] if "lifecycle" in container else 0
    return Container(
        image=container["image"],
        user=(pod["securityContext"]["runAsUser"], pod["securityContext"]["runAsGroup"]),
        command=container["command"] + container.get("args", []),
        environment=_environment(container, maps, secrets),
        files={f"{at}/{name}": text for at, files in mounts.items() for name, text in (files or {}).items()},
        writable={at for at, files in mounts.items() if files is None},
        ready=_probe(container, "readinessProbe"),
        alive=_probe(container, "livenessProbe"),
        stop_s=pod["terminationGracePeriodSeconds"] - pause_s,
        memory=size(container["resources"]["limits"]["memory"]),
    )


def _environment(container, maps, secrets):
    values = {}
    for source in container.get("envFrom", ()):
        values |= maps[source["configMapRef"]["name"]]
    for variable in container.get("env", ()):
        if "value" in variable:  # $(NAME) sees only the variables before it
            values[variable["name"]] = re.sub(r"\$\((\w+)\)", lambda m: values[m[1]], variable["value"])
        else:
            reference = variable["valueFrom"]["secretKeyRef"]
            values[variable["name"]] = secrets[reference["name"]][reference["key"]]
    values.pop("REDIS_PASSWORD", None)  # only a step towards the URL
    return values


def _probe(container, kind):
    probe, ports = (
        container[kind],
        {port["name"]: port["containerPort"] for port in container.get("ports", ())},
    )
    if "exec" in probe:
        return probe["exec"]["command"]
    if "tcpSocket" in probe:
        return f"tcp://127.0.0.1:{ports[probe['tcpSocket']['port']]}"
    return f"http://127.0.0.1:{ports[probe['httpGet']['port']]}{probe['httpGet']['path']}"


def compose_services():
    return yaml.safe_load(COMPOSE.read_text())["services"]


def compose(*, api_keys, redis_password):
    variables = {"ZHLAVI_API_KEYS": api_keys, "ZHLAVI_REDIS_PASSWORD": redis_password}
    return {name: _of_service(service, variables) for name, service in compose_services().items()}


def _of_service(service, variables):
    files, writable = {}, set(service.get("tmpfs", ()))
    for volume in (entry.split(":") for entry in service.get("volumes", ())):
        if volume[-1] == "ro":
            files |= {f"{volume[1]}/{path.name}": path.read_text() for path in (ROOT / volume[0]).iterdir()}
        else:
            writable.add(volume[-1])
    return Container(
        image=service["image"],
        user=tuple(map(int, service["user"].split(":"))),
        command=service["command"],
        environment={
            name: re.sub(r"\$\{(\w+):\?[^}]*\}", lambda m: variables[m[1]], value)
            for name, value in service.get("environment", {}).items()
        },
        files=files,
        writable=writable,
        ready=service["healthcheck"]["test"][1:],
        alive=None,
        stop_s=int(service["stop_grace_period"].removesuffix("s")),
        memory=size(service["mem_limit"]),
    )
