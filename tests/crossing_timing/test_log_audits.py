import base64
import io
from datetime import datetime, timedelta

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from crossing_timing.app import SERVICE
from service_kit.offline import render
from tests.crossing_timing.support import ask, refusal, train

#: A train strikes in 40 s before the road and clears it 10 s after; the booms rise in 7.6 s.
CROSSING = {"line_speed_kmh": 72, "barriers": "half", "approach_time_s": 40, "rising_s": 7.6}
#: B strikes in 4 s after A has cleared, and D 10 s after C, the first second after midnight.
ARRIVALS = {"A": 85000, "B": 85054, "C": 86381, "D": 86441, "E": 88000}
REQUEST = {
    "crossing": CROSSING,
    "logic": "conventional",
    "log": True,
    "trains": [train(id, at_s, 1, 72, 193) for id, at_s in ARRIVALS.items()],
}
PLANTED = [("no_pre_ringing", 85014, 4), ("short_open", 86401, 2.4)]
MIDNIGHT = datetime(2017, 4, 12)


def audit(log, **fields):
    log = base64.b64encode(log).decode() if isinstance(log, bytes) else log
    return ask("log-audits", {"log": log, "rising_s": 7.6}, **fields)


def faults(result):
    return [(each["kind"], each["at_s"], each["duration_s"]) for each in result["violations"]]


def events():
    """The simulator's log as (moment, relay, state)."""
    found = []
    for row in ask("simulations", REQUEST)["log"]:
        hours, minutes, seconds = map(float, row["time"].split(":"))
        found.append(
            (MIDNIGHT + timedelta(hours=hours, minutes=minutes, seconds=seconds), row["relay"], row["state"])
        )
    return found


def czech_csv(heading="Čas", time="%H:%M:%S,%f", order=list):
    names = {"warning": "výstraha", "booms": "závory"}
    rows = [f"{at:{time}};{names[relay]};{state}" for at, relay, state in order(events())]
    return "\r\n".join(["Přejezd P4920;;", ";;", f"{heading};Relé;Stav", *rows, ";;", ""]).encode("cp1250")


def workbook(cell=lambda at: at):
    book = openpyxl.Workbook()
    book.active.append(["Čas", "Relé", "Stav"])
    for at, relay, state in events():
        book.active.append(
            [cell(at), "OSR", 1 - state] if relay == "warning" else [cell(at), "UZ", bool(state)]
        )
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


FILES = {
    "the simulator's own CSV": lambda: render(SERVICE, "simulations", REQUEST, "csv"),
    "Czech CSV with clock times": czech_csv,
    "with dates": lambda: czech_csv("Datum a čas", "%d.%m.%Y %H:%M:%S,%f"),
    "with a column of dates": lambda: czech_csv("Datum;Čas", "%d. %m. %Y;%H:%M:%S,%f"),
    "newest first": lambda: czech_csv(order=reversed),
    "newest first with dates": lambda: czech_csv("Čas", "%Y-%m-%d %H:%M:%S.%f", reversed),
    "relay by relay": lambda: czech_csv(order=lambda rows: sorted(rows, key=lambda row: row[1])),
    "XLSX with dates": workbook,
    "XLSX with clock times": lambda: workbook(datetime.time),
    "XLSX with bare fractions": lambda: workbook(lambda at: (at - MIDNIGHT) / timedelta(1) % 1),
}


@pytest.mark.parametrize("form", FILES)
def test_the_planted_faults_are_found_across_midnight_however_the_log_is_saved(form):
    result = audit(FILES[form]())
    assert faults(result) == PLANTED
    # 111.6 s for A and B and 57.6 s for C; then 57.6 s each for D and E.
    rows = [(row["hour"], row["closed_s"], row["warnings"]) for row in result["closed_per_hour"]]
    assert rows == [(23, 169.2, 2), (24, 115.2, 2)]


def test_a_fault_names_its_clock_time_and_line():
    fault = audit(FILES["with dates"]())["violations"][1]
    assert (fault["time"], fault["line"]) == ("2017-04-13 0:00:01.000", 16)


@given(st.lists(st.integers(0, 90_000), min_size=1, max_size=12), st.sampled_from(["none", "half", "full"]))
def test_an_audit_of_the_simulator_s_log_agrees_with_the_simulator(hundredths, barriers):
    trains = [train(n, 200.003 + at / 100 + n / 1000, n % 2, 72, 193) for n, at in enumerate(hundredths)]
    request = REQUEST | {
        "crossing": {"line_speed_kmh": 72, "barriers": barriers, "rising_s": 7.6},
        "trains": trains,
    }
    simulated, audited = ask("simulations", request), audit(render(SERVICE, "simulations", request, "csv"))
    assert faults(audited) == [approx(each, abs=2e-3) for each in faults(simulated)]
    assert audited["summary"] == approx(simulated["summary"], abs=0.02)


def log(*rows):
    return "\n".join(["time,relay,state", *rows, ""])


def test_booms_that_come_down_again_under_unbroken_lights_had_no_pre_ringing():
    rows = ["8:00:00,warning,1", "8:00:30,booms,1", "8:01:00,booms,0", "8:01:11,booms,1", "8:02:00,booms,0"]
    assert faults(audit(log(*rows, "8:02:07,warning,0"))) == [("no_pre_ringing", 28871, 11)]


def test_the_boom_relay_alone_shows_a_fault_by_the_rise_time():
    rows = ["8:00:30,UZ,1", "8:01:00,UZ,0", "8:01:07,UZ,1", "8:02:00,UZ,0", "8:05:00,UZ,1", "8:06:00,UZ,0"]
    assert faults(audit(log(*rows))) == [("no_pre_ringing", 28867, 7)]


def test_the_warning_relay_alone_is_read_as_the_lights_or_as_the_command():
    text = log(
        "8:00:00,V,on", "8:00:30,V,on", "8:01:00,V,off", "8:01:05,V,on", "8:01:09,KZ,?", "8:02:00,V,off"
    )
    result = audit(text, warning_relay="v")
    assert faults(result) == [("short_open", 28865, 5)]
    assert "KZ (1)" in result["notes"][0]
    assert faults(audit(text, warning_relay="V", warning_relay_shows="command")) == [
        ("no_pre_ringing", 28865, 5)
    ]


def test_a_warning_cut_by_the_log_s_end_counts_and_is_pointed_out():
    result = audit(log("8:00:00,warning,1", "8:00:30,booms,1"))
    assert result["summary"]["closed_s"] == approx(37.6)
    assert "to the log's end" in result["notes"][0]


@pytest.mark.parametrize(
    ("rows", "line", "words"),
    [
        (['"59:12,3",warning,1'], 2, "lost its hours"),
        (["12.04.2017 23:59,warning,1", "13.04.2017 0:01,warning,0"], 2, "no time has seconds"),
        (["8:00:00,warning,1", "8:01:00,warning,maybe"], 3, "no state of a relay"),
        (["8:00:00,warning,1.0", "8:01:00,warning,2"], 3, "no state of a relay"),
        (["8:00:00,warning,1", "8:01:00,warnign,0"], 3, 'looks like "warning"'),
        (["8:00:00,warning,1", "soon,warning,0"], 3, "not a time"),
        (["8:00:00,warning,1", ",warning,0"], 3, "is missing"),
        (
            ["8:00:00,warning,1", "8:01:00,warning,0", "7:01:00,warning,1", "7:02:00,warning,0"],
            4,
            "backwards",
        ),
        (["1.1.2017 8:00:00,warning,1", "1.1.2027 8:00:00,warning,0"], 3, "400 days"),
    ],
)
def test_a_faulty_row_is_named_by_its_line(rows, line, words):
    fault = refusal("log-audits", log=log(*rows))
    assert (fault.pointer, fault.line, words in fault.detail) == ("/log", line, True)


@pytest.mark.parametrize("rows", [["8:00:00,K1,1"], ["8:00:00,SR,1", "8:00:00,OSR,1"]])
def test_an_unknown_or_ambiguous_relay_must_be_named(rows):
    assert refusal("log-audits", log=log(*rows)).pointer == "/warning_relay"
