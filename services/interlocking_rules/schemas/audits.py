from typing import get_args

from interlocking_rules.audits.findings import KINDS, Severity
from interlocking_rules.schemas import common
from service_kit.schemas import Choice, Flag, Integer, ListOf, Nested, Number, Schema, Text, WithTopology


class AuditRequest(WithTopology):
    station = common.station_filter("findings")


class AuditFinding(Schema):
    kind = Choice("What was found.", KINDS, required=True)
    severity = Choice(
        "It breaks a rule, restricts traffic, or could be better.", get_args(Severity), required=True
    )
    station = Text("The station's id; null on the open line.", required=True, allow_none=True)
    elements = common.texts("The signals, switches, derailers or tracks concerned; the one to change first.")
    routes = common.texts("The routes affected.")
    detail = Text("What is wrong.", required=True)
    remedy = Text("What would mend it.", required=True)
    remedy_is_proposal = Flag(
        "The remedy is a proposal of Fiala 2010, not a demand of the norm.", required=True
    )
    basis = Text("The rule applied.", required=True)
    found_m = Number("The distance found.")
    needed_m = Number("The distance needed.")
    found_kmh = Number("The speed found.")
    needed_kmh = Number("The speed needed, or possible.")
    pairs = ListOf("The exclusions that a trap would remove: [threatening, fast].", ListOf("", Text()))


class AuditSummary(Schema):
    violations = Integer("Findings that break a rule.", required=True)
    restrictions = Integer("Findings that restrict traffic.", required=True)
    advice = Integer("Findings that follow a proposal.", required=True)
    routes_checked = Integer("Train routes, VCO twins included.", required=True)


class AuditResult(Schema):
    summary = Nested("The counts.", AuditSummary, required=True)
    findings = ListOf("Violations first.", AuditFinding, required=True)
    assumptions = common.assumptions()
