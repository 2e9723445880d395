import json
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import openpyxl
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from tests.browser import chromium, needs_chromium, requested, resize
from tests.workbench.plant import plant
from tests.workbench.user import COMMAND, User, started

ROOT = Path(__file__).parents[2]
pytestmark = needs_chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def sit_down(browser, tmp_path, request):
    """Whatever the test does, there is no error on either console, and no request goes anywhere else."""

    def at_the_workbench(*arguments, width=1366):
        running = started(tmp_path, *arguments)
        process = running.__enter__()
        request.addfinalizer(lambda: running.__exit__(None, None, None))
        request.addfinalizer(lambda: leave(process))
        (tmp_path / "downloads").mkdir()
        downloads = {"behavior": "allow", "downloadPath": str(tmp_path / "downloads")}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
        resize(browser, width)
        return User(browser, process.address)

    def leave(process):
        browser.get("about:blank")
        process.kill()
        asked = requested(browser) - {"about:blank"}
        assert browser.get_log("browser") == []
        assert asked and all(each.startswith(process.address) for each in asked)
        assert "Traceback" not in process.stderr.read()

    return at_the_workbench


def downloaded(user, folder, link, name):
    user.click("a.button", link)
    user.until((folder / "downloads" / name).exists)
    return folder / "downloads" / name


def test_a_review_from_a_dropped_file_to_its_report(sit_down, tmp_path):
    user, file = sit_down(), plant(tmp_path / "plant.json")
    user.drop(file)
    user.sees("Verdict: check")
    assert [user.figure(each) for each in ("Firm saving", "Conditional", "Heating")] == ["1,000 kW", "200 kW", "0 kW"]
    user.sees("Firm saving +200 kW", ".options button")

    user.answer("reactor R-1", "Yes")
    assert [user.figure(each) for each in ("Verdict", "Firm saving", "Conditional")] == ["sound", "1,200 kW", "0 kW"]
    user.click("#undo")
    assert user.figure("Conditional") == "200 kW"
    user.answer("reactor R-1", "No")
    assert user.figure("Heating") == "200 kW"
    user.sees("Heating target +200 kW", ".rulings")
    user.press("It is a trip system", Keys.ENTER)

    user.click("#save")
    study = tmp_path / "plant.study.toml"
    assert tomllib.loads(study.read_text("utf-8"))["duties"] == {
        "R-1 cooling": {"recoverable": False, "reason": "It is a trip system"}
    }

    plant(file, feed_to=170)
    user.sees("Heating target +100 kW", "#notices")
    assert user.figure("Heating") == "300 kW"

    report = downloaded(user, tmp_path, "Report", "plant.pinch.html").read_text("utf-8")
    assert "It stays on its utility" in report and "It is a trip system" in report
    sheet = openpyxl.load_workbook(downloaded(user, tmp_path, "Workbook", "plant.pinch.xlsx"))["Decisions"]
    assert [cell.value for cell in sheet[2]] == ["R-1 cooling", "It stays on its utility", "It is a trip system"]

    user.click("#tabs button", "Settings")
    shown = json.loads(downloaded(user, tmp_path, "Download the result", "plant.result.json").read_text("utf-8"))
    printed = subprocess.run([*COMMAND, "analyse", file, "--study", study, "--json"], capture_output=True, check=True)
    assert shown == json.loads(printed.stdout)


def test_the_tutorial_can_be_followed(sit_down, tmp_path):
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    quotations = iter(re.findall(r"(?m)(?:^> .*\n)+", tutorial))

    def sees_what_it_quotes():
        for line in next(quotations).splitlines():
            user.sees(line.removeprefix("> "))

    shutil.copy(ROOT / "flowsheets" / "cyclohexane-plant.json", tmp_path)
    user = sit_down(*re.search(r"\$ flowpinch open (.*)", tutorial)[1].split())
    sees_what_it_quotes()
    user.answer("R-301", "No")
    sees_what_it_quotes()
    user.press(re.search(r"Type `(.*?)`", tutorial)[1], Keys.ENTER)
    user.click("#tabs button", "Streams")
    user.click("#stream-table th", re.search(r"Click `(.*?)`", tutorial)[1])
    sees_what_it_quotes()
    user.click("#tabs button", "Projects")
    user.click("#start-retrofit")
    sees_what_it_quotes()
    user.click("#save")
    assert f"```toml\n{(tmp_path / 'study.toml').read_text('utf-8')}```" in tutorial
    assert next(quotations, None) is None


def test_a_half_written_file_and_a_vanished_tag_lose_nothing(sit_down, tmp_path):
    file = plant(tmp_path / "plant.json")
    user = sit_down(file)
    user.answer("reactor R-1", "No")
    file.write_bytes(file.read_bytes()[:300])
    user.sees("last good version", "#notices")
    assert user.figure("Heating") == "200 kW"

    plant(file, feed_to=170, reactor="R-2")
    user.sees('Did you mean "R-2 cooling"?', "#faults")
    assert not user.all(".figures dd")
    user.type("If R-1 cooling was renamed", "R-2 cooling")
    assert user.figure("Heating") == "300 kW"


def test_an_edit_made_outside_is_not_overwritten_unasked(sit_down, tmp_path):
    user, study = sit_down(plant(tmp_path / "plant.json")), tmp_path / "plant.study.toml"
    user.answer("reactor R-1", "No")
    study.write_text(theirs := 'format = "flowpinch-study/1"\ndt_min = 20  # from the vendor\n', "utf-8")
    user.click("#save")
    user.sees("outside the workbench", "#notices")
    assert study.read_text("utf-8") == theirs
    user.click("#notices button", "Use the file's")
    assert user.figure("Approach") == "20 K"
    user.answer("reactor R-1", "No")
    user.press(Keys.CONTROL, "s")
    assert study.read_text("utf-8").startswith(theirs) and "recoverable" in study.read_text("utf-8")


def test_a_stream_is_chosen_in_a_table_and_changed_in_the_units_that_are_shown(sit_down, tmp_path):
    user = sit_down(plant(tmp_path / "plant.json"))
    user.answer("reactor R-1", "No")
    user.click("#tabs button", "Streams")
    user.click("#stream-table th", "gas")
    user.type("Name", "Off-gas", "aside")
    assert (user.text("aside .heading h2"), user.text("#stream-table .chosen th")) == ("Off-gas", "Off-gas")

    user.select("#units", "°F, MMBtu/h")
    user.type("Share of the approach", "27", "aside")
    user.select("#units", "°C, kW")
    # 27 °F is 15 K, so the gas takes the feed 10 K less far.
    assert user.figure("Heating") == "300 kW"
    user.type("Share of the approach", "warm", "aside")
    user.sees("is not a temperature difference", "aside .preview")

    user.click("aside summary", "Forbidden matches")
    user.select("aside details[open] select", "any stream")
    user.click("aside button", "Forbid")
    assert user.figure("Heating") == "1,200 kW"
    user.click("aside details .decided button")
    user.click("aside .options button", "Left out")
    user.sees("not among the process streams", "aside")
    user.click("aside .options button", "Automatic")
    assert (user.text("aside .heading h2"), user.figure("Heating")) == ("Off-gas", "300 kW")


def test_a_mixer_is_chosen_in_the_flowsheet_and_kept(sit_down):
    user = sit_down()
    user.click(".examples button", "benzene-plant")
    user.click("#tabs button", "Streams")
    user.click(".flow-diagram text", "M-103")
    before = user.figure("Heating")
    user.click("aside .options button", "Must stay")
    assert user.figure("Heating") != before and "Heating target +" in user.text("#effect")
    user.sees("The mixer stays", "aside .rulings")


def test_curves_are_read_off_and_zoomed(sit_down, tmp_path):
    user = sit_down(plant(tmp_path / "plant.json"))
    user.click("#tabs button", "Curves")

    def temperatures():
        return json.loads(user.find("#plot-composite svg").get_attribute("data-scales"))["y"]["span"]

    user.find("#plot-composite").send_keys(*[Keys.ARROW_LEFT] * 5, Keys.ARROW_RIGHT)
    assert user.text("[data-figure=composite] .reading").startswith("Hot: 150.0 °C at 1,000 kW.")
    user.press(Keys.ENTER)
    user.sees("gas", "aside .heading")
    user.press(Keys.ESCAPE)

    whole = temperatures()
    drag = ActionChains(user.browser).move_to_element_with_offset(user.find("#plot-composite"), -60, -40)
    drag.click_and_hold().move_by_offset(80, 60).release().perform()
    low, high = user.until(lambda: temperatures() != whole and temperatures())
    assert whole[0] < low < high < whole[1]
    user.click("#composite-usual")
    user.until(lambda: temperatures() == whole)


def test_a_question_is_answered_by_keyboard_alone(sit_down, tmp_path):
    user = sit_down(plant(tmp_path / "plant.json"))
    for _ in range(30):
        user.press(Keys.TAB)
        if user.browser.switch_to.active_element.text.startswith("No"):
            break
    user.press(Keys.ENTER)
    assert user.figure("Heating") == "200 kW"
    user.press(Keys.CONTROL, "z")
    assert user.figure("Heating") == "0 kW"


def test_projects_run_on_request_and_can_be_stopped(sit_down, tmp_path):
    user = sit_down(plant(tmp_path / "plant.json"))
    user.click("#tabs button", "Projects")
    user.click("#start-least-cost")
    assert user.all("#run-least-cost progress")
    user.click("#start-least-cost", "Stop")
    user.sees("It was stopped", "#run-least-cost")
    user.click("#start-retrofit")
    user.sees("Project 1.", "#tab")
    assert "Project 1." in downloaded(user, tmp_path, "Report", "plant.pinch.html").read_text("utf-8")
    user.click("#tabs button", "Verdict")
    user.answer("reactor R-1", "No")
    user.click("#tabs button", "Projects")
    assert "has changed since" in user.text("#run-retrofit") and "Project 1." not in user.text("#tab")


def test_tags_and_reasons_stay_text(sit_down, tmp_path):
    markup = "<img src=x onerror=\"document.title='owned'\">'{{ 7*7 }}</textarea>"
    user = sit_down(plant(tmp_path / "plant.json", reactor=markup, gas=f"={markup}"))
    user.answer("reactor", "No")
    user.press(markup, Keys.ENTER)
    user.choose(markup)
    assert user.text("aside .heading h2") == markup
    for tab in user.text("#tabs button").split():
        user.click("#tabs button", tab)
        assert (user.all("img"), user.browser.title) == ([], "plant.json - flowpinch")
    assert tomllib.loads(user.find("#study-text").get_property("value"))["duties"] == {
        f"{markup} cooling": {"recoverable": False, "reason": markup}
    }


def test_a_table_of_several_cases_asks_which_and_fits_a_narrow_screen(sit_down):
    user = sit_down(width=390)
    user.find("#pick")
    user.all("#file")[0].send_keys(str(ROOT / "flowsheets" / "crude-train-seasons.csv"))
    user.click("#unread button", "Winter")
    user.sees("Verdict:")
    for tab in user.text("#tabs button").split():
        user.click("#tabs button", tab)
        assert user.browser.execute_script("return document.documentElement.scrollWidth") <= 390, tab
