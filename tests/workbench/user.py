"""Someone at the workbench: the command in a process of its own, and the page in Chromium."""

import subprocess
import sys
from contextlib import contextmanager

from selenium.common import ElementClickInterceptedException, StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

from tests.system import IN_ITS_OWN_CONSOLE, WHEELS_COMMAND

COMMAND = [WHEELS_COMMAND] if WHEELS_COMMAND else [sys.executable, "-m", "flowpinch"]
PATIENCE = 90
# What a decision is worth arrives in its own time, and moves what is below it. A click that misses does nothing.
TAKE_AIM = """
const element = arguments[0];
element.scrollIntoView({ block: "center" });
removeEventListener("click", window.judge, true);
window.hasMissed = false;
window.judge = (click) => {
  window.hasMissed = !element.contains(click.target);
  if (!window.hasMissed) return;
  click.preventDefault();
  click.stopPropagation();
};
addEventListener("click", window.judge, { capture: true, once: true });
"""


@contextmanager
def started(folder, *arguments):
    command = [*COMMAND, "open", *map(str, arguments), "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, **pipes, **IN_ITS_OWN_CONSOLE) as process:
        try:
            process.address = process.stdout.readline().strip()
            assert process.address, process.stderr.read()
            yield process
        finally:
            process.kill()


class User:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        browser.get(address)
        self.until(lambda: self.text("#tab"))
        self.settle()

    def until(self, holds):
        redrawn_or_moved = [StaleElementReferenceException, ElementClickInterceptedException]
        return WebDriverWait(self.browser, PATIENCE, 0.03, redrawn_or_moved).until(lambda _: holds())

    def settle(self):
        self.until(lambda: not self.all('body[aria-busy="true"]'))

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((each) => each.innerText).join(' ')"
        return " ".join(self.browser.execute_script(script, selector).split())

    def sees(self, words, selector="body"):
        self.until(lambda: words in self.text(selector))
        self.settle()

    def find(self, selector, words=""):
        def first():
            return next(
                (each for each in self.all(selector) if each.text.startswith(words) and each.is_displayed()), None
            )

        return self.until(first)

    def do(self, action):
        """Again, if the page redraws the element first, as it does when a file changes or a search ends."""
        self.until(lambda: action() or True)
        self.settle()

    def click(self, selector, words=""):
        def hits():
            element = self.find(selector, words)
            self.browser.execute_script(TAKE_AIM, element)
            element.click()
            return not self.browser.execute_script("return window.hasMissed")

        self.until(hits)
        self.settle()

    def answer(self, question, words):
        self.click(f'.choice[aria-label*="{question}"] .options button', words)

    def field(self, label, within="body"):
        return self.find(f"{within} label", label).find_element(By.CSS_SELECTOR, "input, select")

    def type(self, label, text, within="body"):
        keys = Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text, Keys.ENTER
        self.do(lambda: self.field(label, within).send_keys(*keys))

    def select(self, selector, words):
        def select():
            next(each for each in self.all(f"{selector} option") if each.text == words).click()

        self.do(select)

    def choose(self, name):
        self.select("#choose", name)

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)
        self.settle()

    def drop(self, *files):
        data = {"items": [], "files": list(map(str, files)), "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.browser.execute_cdp_cmd("Input.dispatchDragEvent", {"type": kind, "x": 300, "y": 300, "data": data})

    def figure(self, title):
        """One of those in the bar."""
        return self.find(".figures > div", title).find_element(By.TAG_NAME, "dd").text
