"""Debian's Chromium, for hubs on loopback."""

import contextlib
import os

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

from .programs import ROOT

AXE = ROOT / "build/node_modules/axe-core/axe.min.js"
DESKTOP, PHONE = (1280, 900), (375, 740)


class Browser(webdriver.Chrome):
    def one(self, selector):
        return self.until(lambda: self.find_elements("css selector", selector))[0]

    def all(self, selector):
        return [e for e in self.find_elements("css selector", selector) if e.is_displayed()]

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.execute_script(script, selector)

    def until(self, condition):
        wait = WebDriverWait(self, 30, 0.02, [StaleElementReferenceException])
        return wait.until(lambda _: condition())

    def follow(self, element):
        """Clicks, and waits for the next page."""
        before = self.current_url
        element.click()
        self.until(
            lambda: self.current_url != before
            and self.execute_script("return document.readyState") == "complete"
        )

    def link(self, text):
        return self.find_element("link text", text)

    def look(self, size=DESKTOP, scheme="light", has_scripts=True):
        metrics = dict(width=size[0], height=size[1], deviceScaleFactor=1, mobile=False)
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.execute_cdp_cmd(
            "Emulation.setEmulatedMedia",
            {"features": [{"name": "prefers-color-scheme", "value": scheme}]},
        )
        self.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not has_scripts})

    def violations(self):
        """All that axe-core finds, of any severity."""
        self.execute_script(AXE.read_text())
        found = self.execute_async_script("axe.run().then(r => arguments[0](r.violations))")
        return [(v["id"], v["impact"], v["nodes"][0]["html"][:200]) for v in found]

    def complaints(self):
        """The console's errors since the last call, but for the statuses of responses."""
        return [e["message"] for e in self.get_log("browser") if e["source"] != "network"]


@contextlib.contextmanager
def chromium():
    options = webdriver.ChromeOptions()
    for flag in (
        "headless disable-gpu disable-quic no-first-run disable-background-networking"
        " disable-component-update disable-sync disable-dev-shm-usage no-proxy-server"
        " hide-scrollbars"
    ).split():
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium has none for root
    options.add_experimental_option("prefs", {"download_restrictions": 3})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with Browser(service=Service("/usr/bin/chromedriver"), options=options) as browser:
        browser.look()
        yield browser
