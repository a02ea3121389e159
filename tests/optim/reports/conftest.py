import shutil
from pathlib import Path

import pytest

LAYOUT_FAULTS = Path(__file__).with_name("layout.js").read_text(encoding="utf-8")
DESKTOP, PHONE = 1280, 360


@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        yield started.new_context()
        started.close()


@pytest.fixture
def opened(browser):
    """Opens a page, which must log nothing, fetch nothing, and be laid out soundly on a desktop and on a phone."""
    page, events = browser.new_page(), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(str(what)))
    page.on("request", lambda request: events.append(request.url))

    def open_page(path):
        events.clear()
        page.goto(path.resolve().as_uri())
        for width in (PHONE, DESKTOP):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate(LAYOUT_FAULTS) == [], width
        assert events == [path.resolve().as_uri()]
        assert page.locator("script, a, img, iframe, object, i, b").count() == 0
        return page

    yield open_page
    page.close()
