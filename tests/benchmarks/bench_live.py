"""`dynconn live` at its own pace, watched over loopback.

DYNCONN_LIVE_SECONDS lengthens the run. Lag is wall time, so the machine should be idle.
"""

import os
import time

import numpy as np
import psutil
from measure import Result

from watching import chromium, live

_WATCH = """
window.drawn = [];
addEventListener("drawn", ({ detail }) => drawn.push([Date.now() / 1000, detail.arrived]));
"""


def _page_megabytes(browser):
    browser.execute_cdp_cmd("HeapProfiler.collectGarbage", {})
    return browser.execute_cdp_cmd("Runtime.getHeapUsage", {})["usedSize"] / 1e6


def bench_live():
    seconds = float(os.environ.get("DYNCONN_LIVE_SECONDS", 30))
    with live() as command, chromium() as browser:
        browser.get(command.address)
        time.sleep(5)
        heap = _page_megabytes(browser)
        browser.execute_script(_WATCH)
        process, memory = psutil.Process(command.pid), []
        before = sum(process.cpu_times()[:2])
        for _ in range(10):
            time.sleep(seconds / 10)
            memory.append(process.memory_info().rss / 1e6)
        busy = sum(process.cpu_times()[:2]) - before
        drawn, due = np.transpose(browser.execute_script("return drawn.splice(0)"))
        heap = _page_megabytes(browser) - heap
    # The picture is oldest just before the next one replaces it.
    lag, age = 1000 * (drawn - due), 1000 * (drawn[1:] - due[:-1])
    note = (
        f"Chromium drew {(len(drawn) - 1) / np.ptp(drawn):.1f} frames a second, "
        f"{np.median(lag):.0f} ms behind the signal; 99% were replaced before they were "
        f"{np.percentile(age, 99):.0f} ms old, and all before {age.max():.0f} ms; "
        f"memory grew by {memory[-1] - memory[0]:.1f} MB, and the page's by {heap:.1f} MB"
    )
    task = f"Live page: {seconds:g} s of 14 channels at 128 Hz, 1,028 sources"
    return Result(task, busy, "the signal's length", seconds, max(memory), note=note)
