"""The live site in Chromium."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


@contextmanager
def chromium():
    """The one on the PATH, or else the one that ``playwright install chromium`` fetched."""
    with sync_playwright() as playwright:
        found = next(filter(None, map(shutil.which, _NAMES)), None)
        if not found and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("Chromium is not installed")
        browser = playwright.chromium.launch(executable_path=found)
        yield browser
        browser.close()


class Visits:
    """The pages that one test opens, and what went wrong in them."""

    def __init__(self, browser, site):
        self._browser, self._site = browser, site
        self._contexts, self._faults = [], []

    def __enter__(self):
        return self

    def __exit__(self, *raised):
        for context in self._contexts:
            context.close()
        assert not self._faults

    def open(self, role="anonymous", viewport=DESKTOP):
        url = self._site.url
        context = self._browser.new_context(base_url=url, viewport=viewport)
        self._contexts.append(context)
        cookies = self._site.cookies[role] if role != "anonymous" else {}
        context.add_cookies([{"name": k, "value": v, "url": url} for k, v in cookies.items()])
        context.set_default_timeout(60_000)
        context.on("weberror", lambda raised: self._faults.append(str(raised.error)))
        context.on("console", self._logged)
        context.on("response", self._answered)
        return context.new_page()

    def _logged(self, message):
        if "Content Security Policy" in message.text:
            self._faults.append(message.text)

    def _answered(self, response):
        is_asset = "/static/" in response.url
        if response.status >= (400 if is_asset else 500):
            self._faults.append(f"{response.status} from {response.url}")


def check_page(page):
    """No serious axe-core finding, and at the width of a phone no sideways scrolling."""
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert not [(each["id"], [node["html"] for node in each["nodes"]]) for each in serious]
    before = page.viewport_size
    page.set_viewport_size(PHONE)
    fits = "() => document.documentElement.scrollWidth <= innerWidth"
    page.wait_for_function(fits, timeout=5000)
    page.set_viewport_size(before)
