"""What the report says, and how it behaves in a real browser."""

import datetime
import html
import io
import itertools
import math
import os
import re
import shutil

import pytest
from matplotlib.image import imread
from reports import Report
from workbooks import command, write

from pipeline.write.example_studies import examples
from pipeline.write.palette import SERIES

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
NAMES = list(examples())
ANNEXES = [f"{name}-annex" for name in NAMES]
A4_TEXT_PX = 695, 1016  # within the margins
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reports")]


@pytest.fixture(scope="module")
def reports(example_outputs):
    return {path.stem: path for path in example_outputs.rglob("*.html")}


@pytest.fixture(scope="module")
def browser():
    if not os.environ.get("REQUIRE_TOOLS"):
        pytest.importorskip("playwright")
        if not CHROMIUM:
            pytest.skip("needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def text_of(path):
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", path.read_text("utf-8"), flags=re.DOTALL))


@pytest.mark.parametrize("name", NAMES)
def test_a_report_and_its_annex_are_small_and_show_no_raw_key(reports, name):
    report, annex = text_of(reports[name]), text_of(reports[f"{name}-annex"])
    assert max(reports[x].stat().st_size for x in (name, f"{name}-annex")) < 1_000_000
    assert re.findall(r"\b(?:nan|inf|None)\b|\b[a-z]+_[a-z_]+\b|\bcurrency/", report + annex) == []
    assert [(x in report, x in annex) for x in ("Default", "present value (")] == [(False, True)] * 2
    assert all(words in report for words in ("What could go wrong", "Contents", "Switching value"))


@pytest.mark.parametrize(
    ("words", "own"),
    [
        ("Electric tariff", "cote-divoire"),
        ("Solar: economic resource flow from the country's point of view", "pv-vs-diesel"),
        ("LCOE after Darling", "ghana"),
        ("Solar ENPV (global)", "pv-vs-diesel"),
    ],
)
def test_a_papers_tables_and_variants_stay_in_its_example_and_the_annex(reports, words, own):
    assert [words in text_of(reports[x]) for x in (own, "new-project", "new-project-annex")] == [True, False, True]


def test_the_first_page_says_who_prepared_it_and_the_tables_have_calendar_years(tmp_path):
    credits = {"prepared_by": "<Ama>", "prepared_for": "The board", "prepared_on": datetime.date(2027, 3, 4)}
    status, printed = command(write(tmp_path, credits | {"first_operating_year": 2028}), "--out", tmp_path)
    text = text_of(tmp_path / "study/study.html")
    assert status == 0
    assert "Warning" not in printed
    assert "Prepared by <Ama> · Prepared for The board · 4 March 2027" in text
    assert re.search(r"2027 +10,000.*2028 +0.2500.*2037", " ".join(text.split()))


@pytest.mark.slow
def test_the_first_page_stays_true_when_the_project_is_bad(example_files):
    path = example_files["new-project"]
    assert Report(path).summary == (
        "The answer is Yes for the project, the shareholders, the lenders, the buyer and the country."
    )
    poor = Report(path, tariff=0.005, fuel_price_per_litre=0.05)
    assert poor.summary.startswith("The answer is No for the project, the shareholders, the lenders and the country")
    assert [x.word for x in poor.document.brief.answers] == ["No", "No", "No", "Yes", "No"]
    assert poor.document.brief.answers[0].rows[1].figure == "n/a"  # it has no IRR
    late = Report(path, loan_years=18, first_operating_year=2028)
    assert late.summary.startswith("The answer is No for the lenders: the DSCR is too low in 2043")
    assert "only when equipment is replaced, in 2043. A maintenance reserve" in late.document.brief.hazards[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", examples())
def test_the_first_page_is_short_and_the_report_names_no_cell(reports, name):
    text = reports[name].read_text("utf-8")
    page = re.search(r'<section class="brief">.*?</section>', text, re.DOTALL)[0]
    assert len(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL).split()) <= 330
    assert page.count("<li>") <= 4
    assert page.count("<svg") == 1
    assert "multiplier" not in page
    assert not re.search(
        r"cell [A-Z]\d|\([A-Z]\d+\)|cut off|[Tt]he owner\b", re.sub(r"<svg.*?</svg>", "", text, flags=re.DOTALL)
    )


OVERLAPPING_LABELS = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
    const outside = b => b.left < frame.left - 1 || b.right > frame.right + 1 || b.bottom > frame.bottom + 2;
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    return boxes.filter(([, a], i) => outside(a) || boxes.slice(0, i).some(([, b]) => meet(a, b)))
        .map(([text]) => text);
})"""


@pytest.mark.parametrize("name", [*NAMES, *ANNEXES, "index"])
def test_in_a_browser(reports, browser, name):
    page, requests, errors = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.goto(reports[name].as_uri())
    assert requests == [reports[name].as_uri()]
    assert errors == []
    assert page.evaluate(OVERLAPPING_LABELS) == []
    alternatives = page.eval_on_selector_all("svg", "all => all.map(svg => svg.getAttribute('aria-label'))")
    assert len(alternatives) >= 3 * (name in NAMES)
    assert all(re.search(r"\(.*\d|%|\d kWh", text) for text in alternatives)
    page.set_viewport_size({"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    page.emulate_media(media="print")
    page.set_viewport_size(dict(zip(("width", "height"), A4_TEXT_PX, strict=True)))
    assert page.evaluate("document.documentElement.scrollWidth") == A4_TEXT_PX[0]
    assert page.evaluate("document.querySelector('.brief')?.offsetHeight ?? 0") < A4_TEXT_PX[1]
    printed = page.pdf(prefer_css_page_size=True)
    assert re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", printed)
    assert name != "new-project" or 5 < len(re.findall(rb"/Type /Page\b", printed)) <= 10
    for link in page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))"):
        assert page.query_selector(link) if link[0] == "#" else (reports[name].parent / link).is_file()
    page.close()


@pytest.mark.parametrize("blindness", ["deuteranopia", "protanopia", "tritanopia"])
def test_the_colours_stay_apart_under_colour_blindness(browser, blindness):
    red_and_green = ("#c05030", "#808020")  # shows that the emulation does merge colours
    colours, page = (*SERIES[:5], *red_and_green), browser.new_page()
    page.set_content(
        "".join(
            f'<div style="position:fixed;top:0;left:{20 * n}px;padding:10px;background:{x}"></div>'
            for n, x in enumerate(colours)
        )
    )
    page.context.new_cdp_session(page).send("Emulation.setEmulatedVisionDeficiency", {"type": blindness})
    *seen, red, green = imread(io.BytesIO(page.screenshot()))[10, 10 : 20 * len(colours) : 20, :3]
    assert min(math.dist(*pair) for pair in itertools.combinations(seen, 2)) > 0.12
    assert (math.dist(red, green) < 0.12) == (blindness == "deuteranopia")
