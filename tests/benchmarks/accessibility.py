"""Audits every built page under a folder with axe-core, and its width on a phone.

python -m tests.benchmarks.accessibility output
"""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.render.browser import CHROMIUM, DESKTOP, PHONE, overflow, violations

OPEN_EVERYTHING = """
for (const details of document.querySelectorAll("details")) details.open = true;
document.querySelector("a.result")?.click();
"""


def main(folder):
    faults = 0
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        print(f"Chromium {browser.version}")
        for path in sorted(folder.glob("*.html")) + sorted(folder.glob("[!.]*/*.html")):
            page = browser.new_page(viewport=DESKTOP, offline=True)
            page.goto(path.resolve().as_uri())
            page.evaluate(OPEN_EVERYTHING)
            found = violations(page)
            page.set_viewport_size(PHONE)
            too_wide = overflow(page)
            print(f"{path}: {len(found)} violations; {too_wide} px wider than a phone", *found)
            faults += len(found) + bool(too_wide)
            page.close()
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
