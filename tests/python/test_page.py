"""The server's page, in Chromium."""

import contextlib
import functools
import http.server
import os
import re
import shutil
import signal
import subprocess
import threading

import pytest
from selenium import webdriver
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.wait import WebDriverWait

MARKUP = "<img src=x onerror=document.title='run'><b>&amp;</b>"


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "./dev test installs chromium and chromium-driver"
    os.environ["no_proxy"] = "*"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # It has no sandbox as root, and is shown only these tests' own servers.
    for flag in ("headless", "no-sandbox", "disable-gpu", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    options.add_argument("--window-size=1100,900")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


class Page:
    def __init__(self, browser, url):
        self.browser = browser
        browser.get(url)

    def __getitem__(self, selector):
        return self.browser.find_element("css selector", selector)

    def until(self, condition):
        return WebDriverWait(self.browser, 30, 0.03).until(lambda _: condition())

    def await_text(self, selector, text):
        self.until(lambda: text in self[selector].text)

    def type(self, selector, text):
        self[selector].clear()
        self[selector].send_keys(text)

    def log_in(self, level):
        self.type("#password", f"{level}-secret\n")
        self.until(lambda: self["#picture"].get_attribute("data-step"))

    def pointer(self, x=0, y=0, over="#picture"):
        """At that many pixels from the middle."""
        return ActionChains(self.browser, duration=0).move_to_element_with_offset(self[over], x, y)

    def await_colour(self, x, y, colour):
        script = """const canvas = document.getElementById("picture");
            const [x, y] = [canvas.width / 2 + arguments[0], canvas.height / 2 + arguments[1]];
            return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)];"""
        self.until(lambda: self.browser.execute_script(script, x, y) == colour)


@contextlib.contextmanager
def served(build, *words):
    passwords = [f"--{level}-password={level}-secret" for level in ("read", "write", "admin")]
    command = [build / "biota", "serve", "--port", "0", "--backend", "reference", *passwords, *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGTERM)


def test_a_writer_adds_and_inspects_a_critter_whose_name_is_markup(browser, build, tmp_path):
    (tmp_path / "<i>yard.world").write_text("size 9 13\n")
    with served(build, "<i>yard.world") as url:
        page = Page(browser, url)
        page.type("#password", "guess\n")
        page.await_text("#login-error", "password")
        page.log_in("write")
        assert page["#title"].text == "<i>yard.world"

        page["#adding summary"].click()
        page.type("#species", MARKUP)
        page.type("#program", f"1 = 1 --> lfet; // {MARKUP}")
        page["#scatter"].click()
        page.await_text("#added", "lfet")
        page.type("#program", "0 = 1 --> eat; 1 = 1 --> left;")
        page["#place"].click()
        page.pointer().click().perform()
        page.await_text("#added", f"Added 1 of {MARKUP}")
        page.pointer().click().perform()
        page.await_text("#facts", MARKUP)
        assert "column 4, row 6" in page["#facts"].text

        page["#step"].click()
        page.await_text("#progress", "step 1, paused")
        page.await_text("#rules", "left")
        page.until(
            lambda: browser.execute_script("return document.querySelector('.fired')?.textContent") == "1 = 1 --> left;"
        )
        assert not browser.find_elements("css selector", "img, b, i")
        assert browser.title == "<i>yard.world - Biota"

        page["#run"].click()
        page.until(lambda: int(page["#picture"].get_attribute("data-step")) > 3)
        page["#run"].click()
        page.await_text("#progress", "paused")
        page.pointer(-120, 0, "figure canvas").perform()
        page.await_text("figcaption", "at step 0")
        assert page["figcaption"].text.startswith("population")


def test_a_reader_pans_zooms_and_reads_cells_but_cannot_run(browser, build, tmp_path):
    (tmp_path / "ramp.hip").write_text(
        "dimension(9, 9); neighbourhood E = [1, 0]; state { int n; } updater { } mapper { return(rgb(n, 7, 9)); } "
        "initialiser ramp { for y = 0 to 8 for x = 0 to 8 cell [x, y] n = x + 10 * y; }"
    )
    with served(build, "ramp.hip") as url:
        page = Page(browser, url + "/CritterWorld/")
        page.log_in("read")
        assert not page["#run"].is_enabled() and not page["#step"].is_enabled()
        cell = round(min(page["#picture"].size.values()) / 9 / 1.04)
        page.await_colour(2 * cell, 0, [46, 7, 9])
        page.pointer().click_and_hold().move_by_offset(cell, 2 * cell).release().perform()
        page.await_colour(0, 0, [63, 7, 9])
        # So many pixels of the wheel double the size.
        ActionChains(browser).scroll_from_origin(ScrollOrigin.from_element(page["#picture"]), 0, -347).perform()
        page.await_colour(2 * cell, 0, [64, 7, 9])
        page.pointer().click().perform()
        page.await_text("#facts", "[3, 6]")
        page["#fit"].click()
        page.await_colour(0, 0, [44, 7, 9])

        browser.refresh()
        page.await_text("#level", "watching only")
    page.await_text("#message", "does not answer")
    with served(build, "ramp.hip", "--port", url.rsplit(":")[-1]):
        page.await_text("#login-error", "Log in again")


def test_a_page_from_elsewhere_is_a_client_only_if_its_origin_is_named(browser, build, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    script = """const [url, done] = arguments;
        const body = JSON.stringify({level: "read", password: "read-secret"});
        fetch(url + "/login", {method: "POST", headers: {"Content-Type": "application/json"}, body})
          .then((reply) => reply.json()).then((login) => done(login.level), () => done("refused"));"""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as course:
        threading.Thread(target=course.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{course.server_port}"
        browser.get(origin)
        for words, outcome in (((), "refused"), (("--cors", origin), "read"), (("--cors", "*"), "read")):
            with served(build, *words) as url:
                assert browser.execute_async_script(script, url) == outcome
        course.shutdown()
