"""Real headless Chromium on a real `zhlavi serve`, for the tests of the web page."""

import shutil
from contextlib import contextmanager
from functools import cache

import pytest
from playwright.sync_api import expect, sync_playwright

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}
_PATIENCE_MS = 30_000
_FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("chromium is not on PATH; .ci/run installs it")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        flags = [*_FLAGS.split(), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


@cache
def _window(browser, locale, has_touch):
    """Shared, because a new window costs Chromium more than most of these tests do."""
    window = browser.new_context(locale=locale, has_touch=has_touch)
    window.new_page()  # keeps it open between tests
    return window


@contextmanager
def visit(browser, url, *, refusals=(), viewport=LAPTOP, locale="cs-CZ", has_touch=False):
    """A new visitor's page. Any console error, dialog or request to elsewhere fails the test.

    The browser logs each HTTP error itself; `refusals` are the statuses that the test brings about.
    """
    with _window(browser, locale, has_touch).new_page() as page:
        trouble = []
        page.set_viewport_size(viewport)
        page.add_init_script("localStorage.clear()")
        page.set_default_timeout(_PATIENCE_MS)
        page.on("console", lambda line: line.type in ("error", "warning") and trouble.append(line.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith((url, f"blob:{url}")) or trouble.append(sent.url))
        page.goto(url)
        page.wait_for_selector("nav")
        yield page
        unexpected = [line for line in trouble if not any(f"status of {code}" in line for code in refusals)]
        assert not unexpected, unexpected


def settled(page):
    """Waits until no check, calculation or picture is under way."""
    waiting = """async (patienceMs) => {
        for (let calm = 0, end = Date.now() + patienceMs; Date.now() < end; ) {
            await new Promise(requestAnimationFrame);
            calm = document.querySelector("[aria-busy=true]") ? 0 : calm + 1;
            if (calm > 2) return true;
        }
    }"""
    assert page.evaluate(waiting, _PATIENCE_MS)


def open_corridor(page):
    page.get_by_role("button", name="Praha-Uhříněves – Strančice").click()
    page.wait_for_selector("#diagram > svg")
    settled(page)


def drop(page, **files):
    """As from a file manager, onto no slot in particular. `_` in a name stands for its dot."""
    contents = {name.replace("_", "."): list(content) for name, content in files.items()}
    carried = page.evaluate_handle(
        """(files) => {
            const carried = new DataTransfer();
            for (const name in files) carried.items.add(new File([new Uint8Array(files[name])], name));
            return carried;
        }""",
        contents,
    )
    page.dispatch_event("#view", "drop", {"dataTransfer": carried})


def figure(page, label):
    return page.locator(".figures > div", has=page.get_by_text(label, exact=True)).locator("dd")


def span_s(page):
    """The stretch of time that the service last drew."""
    settled(page)
    picture = page.locator("#diagram > svg")
    return tuple(float(picture.get_attribute(f"data-{end}-s")) for end in ("from", "to"))


def tab_to(page, selector):
    for _ in range(60):
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the Tab key does not reach {selector}")
