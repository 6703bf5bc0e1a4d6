import io

import pypdf
import pytest

from reportkit.render.index import write_index
from tests.render import sample
from tests.render.browser import CHROMIUM, DESKTOP, PHONE, overflow, violations

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
pytest.importorskip("axe_playwright_python", reason="axe-playwright-python is not installed")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium on the PATH")

TOTAL = "explain:smolts.north.coho.total.abundance"


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Opens a file with no network, and fails if it asks for anything or a script fails."""
    faults, pages = [], []

    def open_page(path, viewport=DESKTOP, **options):
        page = browser.new_page(viewport=viewport, offline=True, **options)
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.is_navigation_request() or faults.append(asked.url))
        page.goto(path.as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def test_the_report_is_accessible_and_its_equations_need_no_network(visit, written):
    page = visit(written / "report.html")
    assert violations(page) == []
    above, below = (part.bounding_box() for part in page.locator(".equation mfrac > *").all())
    assert above["y"] + above["height"] <= below["y"]
    page.set_viewport_size(PHONE)
    assert overflow(page) == 0


def test_the_review_is_accessible_on_a_phone_with_everything_open(visit, written):
    page = visit(written / "review.html", PHONE)
    page.click("#unfold")
    page.click(".every-result summary")
    page.click(f"p a[href='#{TOTAL}']")
    page.click(".explanation:target summary")
    assert violations(page) == [] and overflow(page) == 0


def test_a_pale_house_color_and_the_index_are_accessible(visit, render):
    cells = [sample.table("smolts.t", ["A", ""], [["a", "b"], ["", "c"]])]
    render(chapters={"smolts": cells}, settings={"color": "#ffd700", "agency": "Office"})
    write_index(render.out / "index.html", [("A report", render.out)])
    for name in ("report.html", "index.html"):
        assert violations(visit(render.out / name)) == []


def test_a_result_leads_by_keyboard_to_its_working_its_inputs_and_back(visit, written):
    page = visit(written / "review.html")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")  # skips the contents
    while "#explain:" not in (page.evaluate("document.activeElement.hash") or ""):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    panel = page.locator(".explanation:visible")
    playwright.expect(panel).to_be_focused()
    for words in (
        "U = 900 × (400 + 1) / (28 + 1) = 12,346",
        "strata.csv, rows 2–24",
        "above the target",
    ):
        assert words in panel.inner_text()
    assert panel.locator("math").first.is_visible()
    panel.get_by_role("link", name="700").press("Enter")
    playwright.expect(panel).to_contain_text("Rests on under 7 recaptures.")
    page.go_back()
    playwright.expect(panel).to_have_id(TOTAL)
    page.keyboard.press("Escape")
    playwright.expect(panel).to_have_count(0)
    playwright.expect(page.locator(f"p a[href='#{TOTAL}']").first).to_be_focused()


@pytest.mark.parametrize("width", [1200, 1300, 1366, 1700, 1920])
def test_an_explanation_covers_none_of_the_prose(visit, written, width):
    page = visit(written / "review.html", {"width": width, "height": 800})
    page.click(f"p a[href='#{TOTAL}']")
    prose = page.locator(".part > p").first.bounding_box()
    assert prose["x"] + prose["width"] <= page.locator(".explanation:target").bounding_box()["x"]


def test_code_and_explanations_open_without_scripts(visit, written):
    page = visit(written / "review.html", java_script_enabled=False)
    cell = page.locator(".calculation", has_text="secret_frame")
    assert not cell.locator("table").is_visible()
    cell.locator("summary").press("Enter")
    assert "<i>raw" in cell.inner_text() and "# why" in cell.locator(".code").inner_text()
    page.locator(f"[id='tbl:summary.headline'] a[href='#{TOTAL}']").first.click()
    assert page.locator(f"[id='{TOTAL}']").is_visible()


def test_printing_loses_no_column_and_marks_every_page(visit, written):
    printed = visit(written / "report.html").pdf(prefer_css_page_size=True)
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(printed)).pages]
    assert all("SIMULATED" in page for page in pages)
    assert any("2,000,013" in page for page in pages)
    assert all("Counted" in page for page in pages if "Row1" in page)
