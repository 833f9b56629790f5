"""A headset that sends NaN, vanishes and returns. Run it only in a network namespace."""

import re
import socket
import sys
import time
from pathlib import Path

import mne
import numpy as np

from watching import eventually, fetch, frames, live

CHANNELS = ["TP9", "AF7", "AF8", "TP10", "Right AUX"]


def outlet(source_id, channels=CHANNELS):
    from mne_lsl import lsl

    info = lsl.StreamInfo("Headband", "EEG", len(channels), 256, "float32", source_id)
    info.set_channel_names(channels)
    info.set_channel_units("microvolts")
    info.desc.child("channels").child("channel").append_child_value("scaling_factor", "0.5")
    return lsl.StreamOutlet(info)


def main(folder):
    socket.sethostname("here")
    rng, sent, sender = np.random.default_rng(0), [], outlet("first")
    with live("--lsl", "--share", "--record", folder / "day.vhdr") as process:
        shown = frames(process.address)

        def until(condition):
            return eventually(lambda: condition(frame := next(shown)) and frame)

        def send(n_samples=64, lost=False):
            eventually(lambda: sender.has_consumers)
            before = next(shown)["time"]
            sent.append(rng.normal(0, 20, (n_samples, len(CHANNELS))).astype(np.float32))
            sent[-1][:, 1] = np.nan if lost else sent[-1][:, 1]
            sender.push_chunk(sent[-1] * np.float32([2, 1, 1, 1, 1]))
            return until(lambda frame: frame["time"] > before)

        root, token = re.fullmatch(r"(.*:\d+/)(.{16})/", process.address).groups()
        assert fetch(root, "frame").status == 403
        assert fetch(root.replace("127.0.0.1", "127.0.0.2"), f"{token}/").status == 200
        assert "AF7" in send(512, lost=True)["message"]
        for source_id in ("first", "", "third"):
            until(lambda frame: frame["state"] == "stopped")
            del sender
            time.sleep(0.5)
            if source_id == "first":  # Another person's headset of the same make.
                socket.sethostname("elsewhere")
                sender = outlet("first")
                until(lambda frame: "from elsewhere is not taken" in frame["message"])
                assert not sender.has_consumers
                del sender
                socket.sethostname("here")
            if source_id == "third":
                sender = outlet("other", CHANNELS[:4])
                until(lambda frame: "other channels" in frame["message"])
                del sender
            sender = outlet(source_id)
            eventually(lambda: sender.has_consumers)  # noqa: B023
            time.sleep(0.5)
            assert send()["state"] == "returned"
        until(lambda frame: frame["state"] == "stopped")
        process.kill()
    raw = mne.io.read_raw(folder / "day.vhdr")
    recorded = raw.get_data().T * 1e6
    assert raw.ch_names == CHANNELS and len(raw.annotations) == 3
    np.testing.assert_allclose(recorded[~np.isnan(recorded[:, 0])], np.vstack(sent), rtol=1e-12)


if __name__ == "__main__":
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("This runs only where loopback is the only network.")
    if Path("/proc/self/ns/uts").readlink() == Path(sys.argv[2]):
        sys.exit("This runs only with a host name of its own.")
    main(Path(sys.argv[1]))
