from importlib.resources import files

from interlocking_rules.app import SERVICE
from rail_topology.formats.topologies import read_topology
from service_kit import offline


def call(operation, plan, **request):
    """`plan` is a Plan, a document or a topology. The result is held to its response schema."""
    topology = getattr(plan, "document", plan)
    return offline.call(SERVICE, operation, {"topology": topology, **request}, verify=True)


def example(name):
    return read_topology(files("zhlavi").joinpath(f"examples/{name}.yaml").read_bytes())[0]
