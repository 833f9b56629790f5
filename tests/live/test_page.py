"""The page in a headless browser as wide as a small phone."""

import signal
import time

import mne
import pytest

from dynconn.live.options import Options
from dynconn.live.session import Session
from dynconn.live.stream import Stream
from support import plain_eeg
from watching import Headset, chromium, eventually, live, serving

_PIXELS = """
const canvas = document.querySelector(arguments[0] + " canvas");
const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let coloured = 0, digest = 0;
for (let i = 0; i < data.length; i += 4) {
  coloured += data[i + 3] > 0 && Math.abs(data[i] - data[i + 2]) > 40;
  digest = (digest * 31 + data[i + 1]) % 1000000007;
}
return { coloured, digest };
"""


@pytest.fixture(scope="module")
def browser():
    with chromium(width=360) as driver:
        driver.find = lambda selector: driver.find_element("css selector", selector)
        driver.pixels = lambda figure: driver.execute_script(_PIXELS, figure)
        yield driver


def overflows(browser):
    return browser.execute_script("return document.documentElement.scrollWidth") > 360


def test_the_simulated_recording_plays_turns_alarms_and_ends_cleanly(browser, tmp_path):
    from selenium.webdriver import ActionChains

    with live("--speed", 15, "--record", tmp_path / "demo.vhdr") as process:
        browser.get(process.address)
        eventually(lambda: browser.find("#seizure-alarm").text == "Seizure alarm")
        assert browser.find("#simulated").is_displayed() and not overflows(browser)
        assert "saved in demo.vhdr" in browser.find("#facts").text
        browser.find("#solution button:last-child").click()
        for figure in ("#cortex", "#head", "#transitions", "#seizure"):
            eventually(lambda figure=figure: browser.pixels(figure)["coloured"] > 100)
        fetched = browser.execute_script("return performance.getEntriesByType('resource')")
        assert fetched and all(entry["name"].startswith(process.address) for entry in fetched)
        assert browser.get_log("browser") == []
        process.send_signal(signal.SIGINT)
        assert process.wait(90) == 0 and "Recorded" in process.stdout.read()
    assert mne.io.read_raw(tmp_path / "demo.vhdr").duration > 75
    eventually(lambda: browser.find("#state").text == "Offline")
    assert browser.find("#seizure-alarm").text == "No score"

    # The last frame stays, so whatever changes now is the user's doing.
    def changes(figure, action):
        before = browser.pixels(figure)["digest"]
        action()
        return eventually(lambda: browser.pixels(figure)["digest"] != before)

    canvas = browser.find("#cortex canvas")
    assert changes("#cortex", browser.find("#solution button:first-child").click)
    assert changes("#cortex", ActionChains(browser).drag_and_drop_by_offset(canvas, 70, 20).perform)
    assert changes("#cortex", browser.find("#hemispheres button:last-child").click)
    assert changes("#seizure", browser.find("#seizure button:last-child").click)


def test_a_streams_faults_are_shown_and_without_positions_there_is_no_cortex(browser, rng):
    channels, name = [f"E{number}" for number in range(1, 9)], "<b>" + "Headset" * 9
    headset, sent = Headset(channels, name=name), 1e6 * plain_eeg(rng, channels, 20).get_data()
    session = Session(Stream(headset, Options()), Options())

    def shows(state, samples=None, after=0.0):
        def now():
            if samples is not None:
                headset.send(samples, after)
            session.step()
            time.sleep(0.1)
            return browser.find("#state").text.startswith(state)

        return eventually(now) and browser.find("#message").text

    with serving(session, token="token") as server:
        browser.get(server.address)
        assert shows("Live", sent) == ""
        assert browser.find("#title").text == name and not overflows(browser)
        assert not browser.find("#cortex").is_displayed()
        assert "positions are unknown" in browser.find("#notes").text
        broken = sent[:, :64].copy()
        broken[2] = float("nan")
        assert shows("Missing data", broken) == "Missing samples (NaN) on E3."
        assert "The stream has stopped" in shows("Stopped")
        assert browser.find("#seizure-alarm").text == "No score"
        assert "The stream has returned" in shows("Returned", sent[:, :64], after=5)
