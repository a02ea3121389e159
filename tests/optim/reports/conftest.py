import shutil
from pathlib import Path

import pytest

LAYOUT_FAULTS = Path(__file__).with_name("layout.js").read_text(encoding="utf-8")
DESKTOP, PHONE = 1280, 360


@pytest.fixture(scope="module")
def tab():
    """One tab serves a whole module, since each new one starts a process."""
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        yield started.new_page()
        started.close()


@pytest.fixture(scope="module")
def opened(tab):
    """Opens a page, which must log nothing, fetch nothing, and be laid out soundly on a desktop and on a phone."""
    events = []
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda what: events.append(str(what)))
    tab.on("request", lambda request: events.append(request.url))

    def open_page(path):
        events.clear()
        tab.emulate_media(media="screen")
        tab.goto(path.resolve().as_uri())
        for width in (PHONE, DESKTOP):
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate(LAYOUT_FAULTS) == [], width
        assert events == [path.resolve().as_uri()]
        assert tab.locator("script, a, img, iframe, object, i, b").count() == 0
        return tab

    return open_page
