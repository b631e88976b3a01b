"""The web page, used as a planner would use it."""

import io
import json
import re

import openpyxl
import pytest
import yaml
from playwright.sync_api import expect

from rail_topology.samples import alfa_document
from tests.support import EXAMPLES, outside_data
from tests.zhlavi.browsing import (
    LAPTOP,
    TABLET,
    chromium,
    drop,
    figure,
    open_corridor,
    span_s,
    tab_to,
    visit,
)
from tests.zhlavi.serving import Server

TOPOLOGY, TIMETABLE = (EXAMPLES / f"uhrineves-strancice.{suffix}" for suffix in ("yaml", "csv"))

#: The specification's first interval at Alfa needs 102.1 s, and these trains have 90 s.
AT_ALFA = b"""train,type,location,track,arrival,departure
9101,Os,99000,,,8:00
9101,Os,99001,3,8:06,8:12
9101,Os,99002,,8:18,
701,R,99000,,,8:03
701,R,99001,1,8:07:30,8:07:30
701,R,99002,,8:11,
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("web"), "--workers", 1, "--concurrency", 1) as server:
        yield server.url


@pytest.fixture
def page(browser, url):
    with visit(browser, url) as page:
        yield page


def rows(page):
    return page.locator("#conflicts .row")


def enter(page, pointer, text):
    page.fill(f'[name="{pointer}"]', text)
    page.keyboard.press("Enter")


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    return download.value.path().read_bytes()


def test_a_conflict_is_found_explained_and_removed_and_each_other_service_answers(page):
    with page.expect_response(lambda answer: answer.status == 202):
        open_corridor(page)
    before = rows(page).count()
    overtaking = rows(page).filter(has_text="6:17:00 Říčany")
    overtaking.click()
    expect(page.locator("#detail h2")).to_contain_text("Ochranná vzdálenost PIPVO(OV)")
    expect(page.locator(".working")).to_contain_text("než uplyne doba na zastavení")
    expect(page.locator("#diagram [data-selected=true]")).to_have_attribute("data-conflict", "0")

    page.locator("#detail [data-kind=vco] button").click()
    expect(page.locator("#summary")).to_contain_text("(Říčany) je odstraněn")
    expect(overtaking).to_have_count(0)
    assert rows(page).count() == before - 1
    expect(page.locator("#diagram [data-train='601']").first).to_be_visible()
    expect(page.locator("#diagram [data-conflict]")).to_have_count(0)
    sheet = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Stáhnout XLSX")))["Conflicts"]
    assert sheet.max_row == 1 + before - 1

    page.reload()
    expect(rows(page)).to_have_count(before - 1)
    page.locator("#applied li button").click()
    expect(overtaking).to_contain_text("nový")

    page.click("#tab-routes")
    page.select_option("#station", label="Říčany")
    page.click('#routes [data-route="R.S1-B1S1632"]')
    expect(page.locator('#schematic [data-route="R.S1-B1S1632"]')).to_be_attached()
    expect(page.locator("#route-detail details[open]")).to_contain_text("R.1S-R.S3")

    page.click("#tab-crossings")  # the published model crossing
    page.select_option('[name="/barriers"]', "none")
    expect(figure(page, "Přibližovací doba")).to_have_text("32,68 s")
    expect(figure(page, "Přibližovací úsek")).to_have_text("908 m")
    expect(page.locator("#result svg[data-picture]")).to_be_visible()
    page.get_by_role("button", name="Simulace výstrahy").click()
    enter(page, "/trains/1/at_s", "150")
    expect(page.locator("#result")).to_contain_text("bez předzváněcí doby")
    page.select_option('[name="/logic"]', "auxiliary_section")
    expect(page.locator("#result")).to_contain_text("Bez závad")
    expect(page.locator("#result svg[data-picture]")).to_be_visible()

    page.click("#tab-etcs")
    enter(page, "/train/max_speed_kmh", "120")
    expect(figure(page, "Indikace při 120\u00a0km/h")).to_be_visible()
    expect(page.locator("#result svg[data-picture]")).to_be_visible()
    page.get_by_role("button", name="Uvolňovací rychlost").click()
    enter(page, "/hazards/0/distance_m", "41")  # the rules give 10 km/h, once the EoA is shifted
    expect(figure(page, "Uvolňovací rychlost")).to_have_text("10 km/h")
    expect(page.locator("#result")).to_contain_text("námezník 51 m za předsazeným EoA")

    page.click("#tab-asvc")
    enter(page, "/route_setting_s", "17,5")  # 700 m + 20 m/s · (17.5 + 10 + 12) s
    expect(figure(page, "Kritický bod")).to_have_text("1 490 m")
    expect(page.locator("#result svg[data-picture]")).to_be_visible()


def test_the_working_shows_the_published_interval_in_both_languages(page):
    drop(page, morning_csv=AT_ALFA, alfa_json=json.dumps(alfa_document()).encode())
    rows(page).filter(has_text="PIPVO(OV)").click()
    values = page.locator(".working .number")
    expect(values).to_have_text(["45,1 s", "0,0 s", "9,0 s", "48,0 s", "102,1 s", "90,0 s", "12,1 s"])
    expect(page.locator(".working")).to_contain_text("doba na zastavení, 95 s od obsazení koleje")
    expect(page.locator(".options")).to_contain_text("Vlak 701 vést o 13 s později")
    page.click("#language-en")
    expect(values.nth(4)).to_have_text("102.1 s")
    expect(page.locator(".options")).to_contain_text("Run 9101 earlier by 13 s")
    expect(page.locator("html")).to_have_attribute("lang", "en")


def test_conflicts_are_filtered_and_sorted_and_each_kind_is_worded_in_czech(page):
    open_corridor(page)
    for row in rows(page).all():
        row.click()
        assert not re.search(r"undefined|null|NaN|\b(the|train|until)\b", page.inner_text("#detail"))
    page.select_option("#filter-order", "shortfall")
    missing = [int(re.sub(r"\D", "", text)) for text in rows(page).locator("b.number").all_inner_texts()]
    assert missing == sorted(missing, reverse=True) and len(set(missing)) > 3
    page.fill("#filter-text", "ricany 9005")
    expect(rows(page)).to_contain_text(["9005", "9005"])
    page.select_option("#filter-kind", "restriction")
    expect(rows(page)).to_have_text([re.compile("7:41:30 Říčany.*Ochranná vzdálenost")])


def test_the_mouse_zooms_about_the_pointer_and_drags_the_diagram(page):
    open_corridor(page)
    start, end = span_s(page)
    plot = page.locator("#diagram > svg").evaluate(
        "(svg) => [svg.getBoundingClientRect().x + +svg.dataset.plotX, +svg.dataset.plotWidth]"
    )
    x, y = plot[0] + plot[1] / 4, 400
    page.mouse.dblclick(x, y)
    zoomed = span_s(page)
    assert zoomed == pytest.approx((start + (end - start) / 8, end - (end - start) * 3 / 8), abs=20)
    tick = page.locator("#diagram text", has_text=re.compile("^7:30$")).first
    tick_x = tick.bounding_box()["x"]
    page.mouse.down()
    page.mouse.move(x - plot[1] / 5, y, steps=3)
    assert tick.bounding_box()["x"] == pytest.approx(tick_x - plot[1] / 5, abs=2)  # the axis moves along
    page.mouse.up()
    assert span_s(page) == pytest.approx([time + (end - start) / 10 for time in zoomed], abs=20)
    page.mouse.wheel(0, -100)
    wheeled = span_s(page)
    assert wheeled[1] - wheeled[0] < 0.4 * (end - start)
    page.click("#diagram-reset")
    assert span_s(page) == (start, end)
    page.locator("#diagram [data-conflict='1'] text").click()
    expect(page.locator("#conflict-1")).to_have_attribute("aria-current", "true")


def test_fingers_pinch_and_drag_the_diagram_on_a_tablet(browser, url):
    with visit(browser, url, viewport=TABLET, has_touch=True) as page:
        open_corridor(page)
        screen, y = page.context.new_cdp_session(page), page.locator("#diagram").bounding_box()["y"] + 150

        def gesture(*stages):
            for kind, places in zip(("touchStart", "touchMove", "touchEnd"), (*stages, ()), strict=True):
                points = [{"x": x, "y": y, "id": finger} for finger, x in enumerate(places)]
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            return span_s(page)

        start, end = span_s(page)
        pinched = gesture((400, 500), (300, 600))
        assert pinched[1] - pinched[0] == pytest.approx((end - start) / 3, rel=0.01)
        dragged = gesture((500,), (350,))
        assert dragged[0] > pinched[0] + 300
        assert dragged[1] - dragged[0] == pytest.approx(pinched[1] - pinched[0], abs=2)


def test_the_keyboard_alone_does_the_main_job(page):
    press = page.keyboard.press
    tab_to(page, ".example.first")
    press("Enter")
    page.wait_for_selector("#diagram > svg")
    before = rows(page).count()
    tab_to(page, "#diagram")
    start, end = span_s(page)
    press("+")
    zoomed = span_s(page)
    assert start < zoomed[0] < zoomed[1] < end
    press("ArrowRight")
    assert span_s(page)[0] > zoomed[0]
    press("0")
    assert span_s(page) == (start, end)
    tab_to(page, "#conflict-0")
    press("ArrowDown")
    expect(page.locator("#detail h2")).to_contain_text("Praha-Uhříněves, 7:13:00")
    press("Tab")
    expect(page.locator("#detail button").first).to_be_focused()
    press("Enter")
    expect(rows(page)).to_have_count(before - 1)
    expect(page.locator("#summary")).to_be_focused()
    tab_to(page, "#tab-asvc")
    press("Enter")
    tab_to(page, '[name="/speed_kmh"]')
    page.keyboard.type("36\n")  # 700 m + 10 m/s · 37 s
    expect(figure(page, "Kritický bod")).to_have_text("1 070 m")


@pytest.mark.parametrize(("size", "locale"), [(LAPTOP, "en-GB"), (TABLET, "cs-CZ")])
def test_every_view_fits_the_width_and_names_its_controls(browser, url, size, locale):
    with visit(browser, url, viewport=size, locale=locale) as page:
        open_corridor(page)
        page.click("#conflict-0")
        expect(page.locator("#detail button").first).to_be_in_viewport()
        expect(page.locator("#diagram [data-selected=true]")).to_be_in_viewport()
        for view in ("check", "routes", "crossings", "etcs", "asvc"):
            page.click(f"#tab-{view}")
            expect(page.locator(f"#tab-{view}")).to_have_attribute("aria-current", "page")
            page.wait_for_selector(".picture > svg")
            assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth"), view
            assert page.get_attribute("html", "lang") == locale[:2]
            assert not page.locator(".english").all_inner_texts(), "add these to static/phrases.js"
            unnamed = r"- (button|textbox|searchbox|combobox|link)\b(?! \")"
            assert not re.search(unnamed, page.locator("body").aria_snapshot()), view


def test_a_station_named_script_shows_as_text(page):
    name, train = "<script>alert(1)</script>", "<img src=x>"
    topology = alfa_document()
    topology["stations"][0]["name"] = name
    timetable = AT_ALFA.replace(b"701", train.encode())
    drop(page, **{"<b>_yaml": yaml.safe_dump(topology).encode(), "<i>_csv": timetable})
    rows(page).first.click()
    for part in ("#conflicts", "#detail", "#diagram > svg:has([data-selected])"):
        expect(page.locator(part)).to_contain_text(name)
        expect(page.locator(part)).to_contain_text(train)
    expect(page.locator("#topology-slot")).to_contain_text("<b>.yaml")
    assert page.locator("main :is(script, img)").count() == 0
    page.click("#tab-routes")
    expect(page.locator("#schematic > svg")).to_contain_text(name)
    assert page.locator("main :is(script, img)").count() == 0


def test_a_fault_shows_at_its_line_or_field_and_no_old_result_stays(browser, url):
    with visit(browser, url, refusals=[422]) as page:
        open_corridor(page)
        broken = TIMETABLE.read_text().replace("Říčany,3,6:15:30", "Říčany,3,6:75:30")
        drop(page, broken_csv=broken.encode("cp1250"))
        expect(page.locator(".faults .place")).to_contain_text("řádek 6")
        expect(page.locator(".excerpt mark")).to_contain_text("9001,Os,Říčany,3,6:75:30")
        expect(rows(page)).to_have_count(0)
        page.set_input_files("#timetable-file", TIMETABLE)
        expect(rows(page).first).to_be_visible()
        expect(page.get_by_role("alert")).to_have_count(0)

        page.click("#tab-crossings")
        enter(page, "/line_speed_kmh", "900")
        expect(page.locator('[name="/line_speed_kmh"]')).to_have_accessible_description(
            re.compile("musí být od 1 do 500, ne 900")
        )
        expect(page.locator(".figures")).to_have_count(0)

        page.click("#language-en")
        enter(page, "/line_speed_kmh", "1,100")  # neither 1.1 nor 1100 may be guessed
        expect(page.locator(".fault")).to_contain_text("number, not '1,100'")


def test_the_real_timetable_of_the_corridor_is_checked_for_one_day(page):
    page.set_input_files("#timetable-file", outside_data("czptt/line221.zip"))
    page.fill("#date", "2026-03-11")
    page.set_input_files("#topology-file", TOPOLOGY)
    expect(page.locator("#summary")).to_contain_text("216 tras, 11. 3. 2026")
    expect(page.locator("#diagram > svg")).to_have_attribute("data-day", "2026-03-11")
    page.select_option("#diagram-view", "occupation")
    expect(page.locator("#diagram > svg")).to_have_attribute("data-picture", re.compile("occupation"))


def test_with_keys_and_one_service_and_no_worker_the_page_says_so(browser, tmp_path):
    arguments = ("interval-calc", "--workers", 1, "--concurrency", 0)
    with (
        Server(tmp_path, *arguments, api_keys="anna:0123456789abcdef01234567") as server,
        visit(browser, server.url, refusals=[401, 404]) as page,
    ):
        page.fill("#key", "wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("Server tento klíč nezná.")
        page.fill("#key", "0123456789abcdef01234567")
        page.keyboard.press("Enter")
        page.click(".example.first")
        expect(page.locator("#progress progress")).to_be_visible()
        expect(page.locator("#progress")).to_contain_text("čeká ve frontě")
        with page.expect_response(lambda answer: answer.request.method == "DELETE") as cancelled:
            page.get_by_role("button", name="Zrušit").click()
        assert cancelled.value.json()["status"] == "cancelled"
        expect(page.locator("#progress")).to_be_hidden()

        expect(page.locator("#bottom a")).to_have_text(["interval-calc"])
        page.click("#tab-etcs")
        expect(page.locator("main")).to_contain_text("Služba etcs-ma na tomto serveru neběží.")
        page.click("#tab-check")
        page.click("#forget-key")
        expect(page.locator("#key")).to_be_visible()
