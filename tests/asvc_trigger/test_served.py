"""Against a real `zhlavi serve`: gunicorn, Redis and a Celery worker."""

from tests.support import EXAMPLES, outside_data
from tests.zhlavi.serving import Server
from zhlavi import Client

SERVICE = "asvc-trigger"


def test_line_183_is_analysed_as_a_job_and_ranked_by_lead(tmp_path):
    timetable = outside_data("czptt/line183.zip")
    with (
        Server(tmp_path, SERVICE, "--workers", 1, "--concurrency", 1) as server,
        Client(server.url) as client,
    ):
        topology = client.upload_topology(EXAMPLES / "klatovy-zelezna-ruda.yaml", service=SERVICE)
        common = {
            "topology_id": topology["id"],
            "timetable_id": client.upload_timetable(timetable, service=SERVICE)["id"],
        }
        (row,) = client.submit(SERVICE, "risk-analyses", [{}], common=common).results()
    ranked = [one for one in row["result"]["sections"] if one["rank"]]
    leads = [one["worst_lead_s"] for one in ranked]
    assert [one["rank"] for one in ranked] == list(range(1, 13))
    assert leads == sorted(leads, reverse=True)
    assert row["result"]["summary"]["trains"] == 56
