"""Chromium and axe-core, for the tests of the pages and the audit of the examples."""

import shutil
from importlib.resources import files

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
DESKTOP, PHONE = {"width": 1366, "height": 800}, {"width": 320, "height": 640}


def violations(page):
    """Of every rule that axe-core applies by default: WCAG 2.1 A and AA, and its best practices."""
    page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(each => each.violations)")
    return [(each["id"], [node["html"][:150] for node in each["nodes"][:3]]) for each in found]


def overflow(page):
    """Pixels by which the page is wider than the window."""
    return page.evaluate(
        "document.documentElement.scrollWidth - document.documentElement.clientWidth"
    )
