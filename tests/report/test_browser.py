"""The page as Chromium lays it out, on a desktop, on a phone and on paper."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [pytest.mark.browser, pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")]

HOSTILE = "<img src=x onerror=\"document.title='ran'\"> " + "long_file_name" * 9
# A frame can be as narrow as a phone, which a headless window cannot.
MEASURE = """<iframe style="width: %dpx; height: 800px; border: 0" srcdoc="%s"></iframe>
<script>onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const middle = part => (box => (box.left + box.right) / 2)(part.getBoundingClientRect());
  const line = page.querySelector(".strip"), axis = line.getBoundingClientRect();
  const shaded = line.querySelector(".accepted").getBoundingClientRect();
  const seen = page.body.innerText;
  const resultAt = page.querySelector(".found p").getBoundingClientRect().top;
  all("details").forEach(part => part.open = true);
  document.body.textContent = JSON.stringify({
    seen, resultAt, title: page.title,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: all("img").map(image => image.naturalWidth),
    fetched: frames[0].performance.getEntriesByType("resource").map(entry => entry.name),
    tolerance: (shaded.left - axis.left) / axis.width,
    marks: [".chance", "circle", ".published"].map(
      mark => (middle(line.querySelector(mark)) - axis.left) / axis.width),
  });
};</script>"""


def chromium(page, *options):
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    command = [CHROMIUM, "--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={page.parent}/profile"]
    if os.geteuid() == 0:
        command.append("--no-sandbox")  # It does not start as root otherwise.
    command += [*options, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


@pytest.fixture
def page(make_study, write):
    studies = [make_study("bonn", "bonn"), make_study("mylab", score=0.61, warnings=[HOSTILE])]
    return write(studies, mylab={"caveats": [HOSTILE]})


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_fits_the_screen_and_leads_with_the_result(page, width):
    frame = page.with_name("frame.html")
    frame.write_text('<meta charset="utf-8">' + MEASURE % (width, html.escape(page.read_text())))
    body = re.search(r"<body>(.*)</body>", chromium(frame, "--dump-dom"), re.S)[1]
    measured = json.loads(html.unescape(body))
    assert measured["overflow"] == 0
    assert measured["resultAt"] < 800
    assert measured["pictures"] == [350] * 4
    assert measured["fetched"] == []
    assert measured["marks"] == pytest.approx([0.5, 0.8, 0.9], abs=0.01)
    assert measured["tolerance"] == pytest.approx(0.86, abs=0.01)
    assert measured["title"] != "ran"
    assert HOSTILE in measured["seen"]
    assert "The claim of rate" in measured["seen"]
    assert "The claim of protocol" not in measured["seen"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler's pdftotext")
def test_paper_has_every_verdict_and_no_folded_table(page):
    chromium(page, f"--print-to-pdf={page.with_suffix('.pdf')}")
    text = subprocess.check_output(["pdftotext", page.with_suffix(".pdf"), "-"], text=True)
    assert text.count("The claim of rate") == 2
    assert "It scored 0.61." in text
    assert "column 19" not in text
