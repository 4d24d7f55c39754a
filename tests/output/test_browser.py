"""The report and the index, on the screen and on paper, in a real browser."""

import re
import shutil
import subprocess

import slopecli
from slopecli.output.report.index import Entry, write_index
from slopecli.output.writer import write_run
from tests.helpers.samples import CASE

TITLE = '<script>alert(1)</script></style> "a" <img src=x onerror=alert(2)>'
SOIL = "<script>alert(3)</script>" + "x" * 60
PAPERS = {"A4": (210, 297), "Letter": (215.9, 279.4)}
MARGINS = 32  # mm, left and right together


# One test, so that one worker starts one browser.
def test_the_pages_read_and_print(browser, tmp_path):
    text = CASE.replace('"Böschung à l\'entrée"', repr(TITLE)).replace('"fill"', repr(SOIL))
    text = text.replace("soils.fill", f"soils.{SOIL!r}") + "[project]\njob_number = 2417\n"
    (tmp_path / "a #1 é.toml").write_text(
        text + "[load_cases.a]\n[load_cases.b]\nkh = 0.6", "utf-8"
    )
    run = slopecli.run(slopecli.load(tmp_path / "a #1 é.toml"))
    folder = write_run(run, tmp_path / "out")
    index = write_index(tmp_path / "out", [Entry.of(run, folder), Entry.refused(SOIL, TITLE)])

    browser.open(index.as_uri())
    assert browser.each("td.verdict-word", "e.innerText") == ["FAILS", "REFUSED"]
    assert browser.each("script, img", "e.outerHTML") == []
    assert browser.each("a", "e.href") == [(folder / "report.html").as_uri()]

    alone = shutil.copy(folder / "report.html", tmp_path / "alone.html")
    stands_alone(browser, alone.as_uri())
    legends_can_be_read(browser, alone.as_uri())
    for size in PAPERS.values():
        pages = printed(browser, alone.as_uri(), *size)
        assert all(f"{row['fos']:.3f}" in pages[0] for row in run)
        assert pages[0].index("Checked") < pages[0].index("FAILS") < pages[0].index("Summary")
        for number, page in enumerate(pages, 1):
            assert page.startswith("2417 | <script>alert(1)</script></style>")
            assert page.endswith(f"Page {number} of {len(pages)}")
        assert run.case.source.digests["a #1 é.toml"] in " ".join(pages)


def stands_alone(browser, address):
    browser.open(address, width=420)
    fetched = [each["request"]["url"] for each in browser.heard("Network.requestWillBeSent")]
    assert [url for url in fetched if not url.startswith("data:")] == [address]
    assert browser.heard("Log.entryAdded") == []
    assert browser.each("script", "e.outerHTML") == []
    assert browser.each("h1, title", "e.textContent") == [TITLE, TITLE]
    assert SOIL in browser.each("th", "e.textContent")
    assert browser.each("img", "e.naturalWidth > 0") == [True] * 3
    assert all(browser.each("a", "document.querySelector(e.hash) !== null"))
    assert browser.value("document.documentElement.scrollWidth") <= 420


def legends_can_be_read(browser, address):
    """A legend is over 6 pt on paper."""
    browser.open(address, 673, "print")
    command = ["pdftotext", "-bbox", "-", "-"]
    words = subprocess.run(command, input=browser.pdf(210, 297), capture_output=True).stdout
    boxes = re.findall(rb'yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">kN/m3,<', words)
    assert max(float(foot) - float(top) for top, foot in boxes) > 6 * 1.16  # a line of DejaVu Sans


def printed(browser, address, width, height):
    """The text of each printed page, once nothing is found to run off the paper."""
    across = int((width - MARGINS) / 25.4 * 96)
    browser.open(address, across, "print")
    assert max(browser.each("body *", "e.getBoundingClientRect().right")) <= across
    command = ["pdftotext", "-layout", "-", "-"]
    text = subprocess.run(command, input=browser.pdf(width, height), capture_output=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]
