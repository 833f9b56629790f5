"""Runs `dynconn live` as a user would, and watches it with a browser or a plain client."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from threading import Thread
from urllib.parse import urlsplit

import numpy as np
import pytest

from dynconn.live.server import LOOPBACK, Server
from dynconn.live.stream import Description
from support import ROOT

_CHROMIUM_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def environment():
    return os.environ | {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "workflow"), str(ROOT / "tests")])
    }


@contextmanager
def live(*arguments):
    """The running command, with the page's `.address`."""
    command = [sys.executable, "-m", "dynconn", "live", "--port", "0", *map(str, arguments)]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # A shell's background jobs ignore Ctrl-C, and would hand that down.
    interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, env=environment(), preexec_fn=interruptible, **output
    ) as process:
        try:
            said = ""
            while not (found := re.search(r"Open (http\S+)", said)):
                said += (line := process.stdout.readline())
                assert line, said
            process.address = found[1]
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(session=None, token=None):
    """A server on loopback, in this process, with the page's `.address`."""
    with Server(LOOPBACK, 0, token) as server:
        if session:
            server.show(session.board, session.describe())
        Thread(target=server.serve_forever, args=[0.01]).start()
        server.address = server.addresses()[0]
        try:
            yield server
        finally:
            server.shutdown()


class Headset:
    """Stands in for an LSL inlet: a read gives all that was sent since the last."""

    remark = ""

    def __init__(self, channels, sfreq=128.0, name="Headset", kinds=None):
        kinds = kinds or ["eeg"] * len(channels)
        self.description = Description(name, sfreq, list(channels), kinds, ["uV"] * len(channels))
        self.clock, self._waiting = 1000.0, []

    def send(self, microvolts, after=0.0):
        stamps = self.clock + after + np.arange(1, microvolts.shape[1] + 1) / self.description.sfreq
        self.clock = stamps[-1]
        self._waiting.append((microvolts, stamps))

    def read(self):
        waiting, self._waiting = self._waiting, []
        return tuple(map(np.hstack, zip(*waiting, strict=True))) or (np.zeros(0), np.zeros(0))


def fetch(address, path="", headers=None):
    parts = urlsplit(address)
    connection = HTTPConnection(parts.hostname, parts.port, timeout=60)
    try:
        connection.request("GET", parts.path + path, headers=headers or {})
        response = connection.getresponse()
        response.body = response.read()
        return response
    finally:
        connection.close()


def frames(address):
    """Frames as the page asks for them."""
    number = 0
    while True:
        frame = json.loads(fetch(address, f"frame?after={number}").body)
        if number := frame["number"]:
            yield frame


def eventually(condition, seconds=90):
    """Wait for a true value. The limit only ends a test that has failed."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


@contextmanager
def chromium(width=360, height=740):
    """A headless browser; by default with the screen of a small phone."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (browser and (driver_path := shutil.which("chromedriver"))):
        pytest.skip("chromium and chromedriver are not on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*_CHROMIUM_FLAGS, *["--no-sandbox"] * as_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver_path)) as driver:
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        yield driver
