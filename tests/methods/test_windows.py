import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dynconn.methods.windows import WindowBuffer, sliding_windows

SIGNALS = np.arange(600.0).reshape(3, 200)


def test_windows_are_the_slices_that_their_stops_name():
    stops, windows = sliding_windows(SIGNALS, 50, 40)
    assert stops.tolist() == [50, 90, 130, 170]
    np.testing.assert_array_equal(windows[2], SIGNALS[:, 80:130])


@given(st.integers(1, 220), st.integers(1, 90), st.lists(st.integers(0, 200), max_size=30))
def test_packets_of_any_size_give_the_windows_of_their_join(length, step, cuts):
    buffer = WindowBuffer(length, step)
    parts = [buffer.push(packet) for packet in np.split(SIGNALS, sorted(cuts), axis=1)]
    whole = sliding_windows(SIGNALS, length, step)
    for own, expected in zip(zip(*parts, strict=True), whole, strict=True):
        np.testing.assert_array_equal(np.concatenate(own), expected)


def test_the_sender_may_reuse_its_packet():
    buffer, packet = WindowBuffer(4, 4), np.ones((1, 2))
    buffer.push(packet)
    packet[:] = 2
    assert buffer.push(packet).signals.tolist() == [[[1, 1, 2, 2]]]
