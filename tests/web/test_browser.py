"""The real command and a real browser."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pdfplumber
import pytest

api = pytest.importorskip(
    "playwright.sync_api", reason="Playwright is not installed: it is in the test extra."
)
expect = api.expect
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="No Chromium is on PATH.")

# The least contrast of any text with the background behind it, as WCAG reckons it.
LEAST_CONTRAST = """() => {
  const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
  const light = (colour) => channels(colour).slice(0, 3).map((c) => c / 255)
    .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4))
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
  const behind = (node) => {
    const colour = getComputedStyle(node).backgroundColor;
    return channels(colour)[3] === 0 ? behind(node.parentElement) : colour;
  };
  return Math.min(...[...document.querySelectorAll("body *:not(svg *)")]
    .filter((node) => [...node.childNodes].some((own) => own.nodeType === 3 && own.data.trim()))
    .map((node) => light(getComputedStyle(node).color) / light(behind(node)))
    .map((ratio) => Math.max(ratio, 1 / ratio)));
}"""


@pytest.fixture(scope="module")
def browser():
    with api.sync_playwright() as playwright:
        expect.set_options(timeout=30_000)
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def serve(browser, tmp_path):
    servers, faults = [], []

    def serve(*command, **settings):
        call = [sys.executable, "-c", "from tariffbook.cli import main; main()", *map(str, command)]
        server = subprocess.Popen(
            [*call, "--port", "0", "--no-browser"],
            stdout=subprocess.PIPE,
            text=True,
            cwd=Path(__file__).parents[2],
            env=os.environ | {"TMPDIR": str(tmp_path), "TARIFFBOOK_TOKEN": ""},
        )
        servers.append(server)
        page = browser.new_page(base_url=re.search(r"http://\S+", server.stdout.readline())[0], **settings)
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "console", lambda message: "Content Security Policy" in message.text and faults.append(message)
        )
        page.goto("/")
        return page

    yield serve
    for server in servers:
        server.terminate()
        server.communicate()
    assert not faults


def drop(page, path):
    held = page.evaluate_handle(
        """([name, bytes]) => {
          const held = new DataTransfer();
          held.items.add(new File([new Uint8Array(bytes)], name));
          return held;
        }""",
        [path.name, list(path.read_bytes())],
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": held})


def boxed_words(pane, pdf):
    """What another PDF reader finds under the box, going by where the browser drew box and picture."""
    picture, box = (
        pane.locator(tag).first.evaluate("one => one.getBoundingClientRect().toJSON()")
        for tag in ("image", "rect")
    )
    number = int(re.search(r"(\d+)\.png", pane.locator("image").get_attribute("href"))[1])
    window = pane.locator("svg").bounding_box()
    assert window["y"] < box["top"] < box["bottom"] < window["y"] + window["height"]
    with pdfplumber.open(pdf) as document:
        page = document.pages[number - 1]
        scale = page.width / picture["width"]
        left, right = ((box[edge] - picture["left"]) * scale for edge in ("left", "right"))
        top, bottom = ((box[edge] - picture["top"]) * scale for edge in ("top", "bottom"))
        return page.within_bbox((left, top, right, bottom)).extract_text().strip()


def test_from_upload_to_a_corrected_bill(serve, stores, faulty, tmp_path):
    page = serve("--db", shutil.copy(stores / "before.db", tmp_path), "serve")
    drop(page, faulty)
    page.get_by_label("Add to the history").check()
    page.get_by_role("button", name="Upload and audit").click()

    page.get_by_role("link", name="Unmarked change").click()
    expect(page.locator(".lead")).to_contain_text("Demand Charge")
    on_file, redline = page.locator(".pane").all()
    assert boxed_words(on_file, faulty.with_name("juniper-flats-2023-filing.pdf")) == "$9.40"
    assert boxed_words(redline, faulty) == "$10.15"

    page.wait_for_load_state()
    page.keyboard.press("j")
    expect(page.locator(".lead")).to_contain_text("no redline copy")
    page.wait_for_load_state()
    page.keyboard.type("dSent apart.\n")
    expect(page.get_by_text("1 dismissed")).to_be_visible()
    page.get_by_role("link", name="Missing copy").click()
    expect(page.get_by_role("textbox", name="Note")).to_have_value("Sent apart.")

    page.goto("/bill?schedule=RS&start=2025-08-01&end=2025-09-01")
    page.locator("[name='kwh:']").fill("1200")
    page.locator("[name='factor:PCA']").fill("0.004")
    page.get_by_role("button", name="Compute the bill").click()
    expect(page.locator("#total")).to_have_text("$178.34")
    bill = page.url

    page.get_by_role("link", name="Its rates").click()
    page.get_by_role("link", name="Correct Energy Charge: First 800 kWh").click()
    page.get_by_label("Amount in dollars").fill("0.1184")
    page.get_by_label("Reason").fill("The redline is right.")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="First 800 kWh")).to_contain_text("$0.1184")
    page.goto(bill)
    # 800 kWh at 0.36 cents more
    expect(page.locator("#total")).to_have_text("$181.22")


def test_the_demo_has_contrast_focus_in_reading_order_and_fits_a_narrow_window(serve):
    page = serve("demo", "--serve", viewport={"width": 320, "height": 700})
    page.get_by_role("link", name="juniper-flats-2025-filing.pdf").click()
    expect(page.locator(".lead")).to_be_visible()
    page.wait_for_load_state()
    stops = []
    while "Dismiss" not in stops:
        page.keyboard.press("Tab")
        stops.append(page.evaluate("document.activeElement.textContent.trim().split(/\\s/)[0]"))
        assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
    landmarks = ["Skip", "Filings", "Search", "Details", "Findings", "Copies", "Next", "Accept", "Dismiss"]
    assert [stop for stop in dict.fromkeys(stops) if stop in landmarks] == landmarks

    others = ("/", "/schedule?schedule=RS", "/bill?schedule=RS&compute=1&kwh:=1", "/search?q=energy")
    for address in (page.url, *others):
        page.goto(address)
        assert page.evaluate(LEAST_CONTRAST) >= 4.5, address
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, address
