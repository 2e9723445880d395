from pathlib import Path

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

import flowpinch
from tests.browser import chromium, needs_chromium, requested, resize
from tests.builders.flowsheet import Sheet

EXAMPLES = Path(__file__).parents[2] / "flowsheets"
pytestmark = needs_chromium

LABELS_IN_TROUBLE = """
const trouble = [];
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect();
  const labels = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const boxes = labels.filter(([, box]) => box.width);
  boxes.forEach(([words, a], n) => {
    if (Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom) > 1)
      trouble.push(words);
    for (const [other, b] of boxes.slice(n + 1)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (across > 1 && down > 3) trouble.push(words + " | " + other);
    }
  });
}
return trouble;
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def opened(browser, tmp_path):
    def show(analysis, width=1240):
        analysis.write_report(tmp_path / "report.html")
        resize(browser, width)
        requested(browser)
        browser.get(address := (tmp_path / "report.html").as_uri())
        # On a busy machine the driver can return before the page is whole.
        loaded = "return document.readyState === 'complete' && location.href"
        WebDriverWait(browser, 60, 0.05).until(lambda _: browser.execute_script(loaded) == address)
        return browser

    yield show
    assert browser.get_log("browser") == []


def example(name):
    return flowpinch.analyse(EXAMPLES / f"{name}.json")


def showing(page, selector):
    return [each for each in page.find_elements(By.CSS_SELECTOR, selector) if each.is_displayed()]


def test_the_page_asks_for_nothing_but_itself(opened):
    page = opened(example("benzene-plant"))
    assert requested(page) == {page.current_url}


def test_the_slider_moves_the_targets_and_the_curves(opened):
    page = opened(example("two-reactors"))

    def seen():
        (readout,) = page.find_elements(By.CSS_SELECTOR, ".readout:not([display])")
        cold = page.find_element(By.CSS_SELECTOR, "#curves g[data-frame]:not([display]) .trace.cold")
        return readout.text, cold.get_attribute("d")

    text, curve = seen()
    assert "10 K as studied" in text and "960 kW" in text
    page.find_element(By.ID, "approach").send_keys(Keys.ARROW_RIGHT * 5)
    # The pinch stays at 60 °C cold, so each kelvin costs the 40 kW/K of the one hot stream that crosses it.
    assert "15 K" in seen()[0] and "1,160 kW" in seen()[0]
    assert seen()[1] != curve
    assert len(showing(page, ".readout")) == 1


def test_choosing_a_stream_lights_it_in_the_drawing_the_tables_and_the_curves(opened):
    page = opened(example("benzene-plant"))
    page.find_element(By.XPATH, "//table[@id='stream-table']//th[starts-with(., 'effluent')]").click()
    for place in ("#flowsheet svg", "#curves svg", "#network svg", "#penalties", ".cards"):
        assert page.find_elements(By.CSS_SELECTOR, f"{place} .chosen"), place
    assert [row.text.split()[0] for row in showing(page, "#penalties .chosen")] == ["E-101", "E-102"]
    assert "effluent" in page.find_element(By.ID, "chosen").text
    page.find_element(By.TAG_NAME, "body").send_keys(Keys.ESCAPE)
    assert not page.find_elements(By.CSS_SELECTOR, ".chosen")


def test_choosing_a_unit_in_the_drawing_lights_its_streams(opened):
    page = opened(example("benzene-plant"))
    page.find_element(By.XPATH, "//section[@id='flowsheet']//*[local-name()='text' and .='E-103']").click()
    assert [row.text.split(" (")[0] for row in showing(page, "#stream-table .chosen")] == ["crude benzene"]


def test_tags_stay_text(opened):
    tags = "</script><script>document.title='owned'</script>", "<img src=x onerror=alert(1)>", "=1+1", "[bold]{{ 7*7 }}"
    sheet = Sheet(name=tags[0])
    for n, tag in enumerate(tags):
        (sheet.hot if n % 2 else sheet.cold)(tag, *((150, 50) if n % 2 else (40, 160)), cp=10 + n)
    page = opened(sheet.analyse())
    table = page.find_element(By.ID, "stream-table").text
    assert all(tag in table for tag in tags)
    assert page.title == f"{tags[0]}: pinch study"
    assert (len(page.find_elements(By.TAG_NAME, "script")), page.find_elements(By.TAG_NAME, "img")) == (1, [])


@pytest.mark.parametrize("width", [1240, 390])
@pytest.mark.parametrize("name", ["ethanol-plant", "dairy-problem"])
def test_nothing_overlaps_or_is_cut_off(opened, name, width):
    page = opened(example(name), width)
    assert page.execute_script("return document.documentElement.scrollWidth") <= width
    assert page.execute_script(LABELS_IN_TROUBLE) == []
