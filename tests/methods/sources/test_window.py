import numpy as np
import pytest

from dynconn.methods.sources.window import response_window

TIMES = np.arange(-50, 200) / 250


def average(rng, *bumps, noise=0.01):
    """Each bump of a latency and a height has its own topography of unit field power."""
    waves = [height * np.exp(-(((TIMES - at) / 0.02) ** 2) / 2) for at, height in bumps]
    patterns = rng.standard_normal((32, len(bumps)))
    signal = patterns / patterns.std(axis=0) @ np.reshape(waves, (-1, len(TIMES)))
    return signal + noise * rng.standard_normal(signal.shape)


@pytest.mark.parametrize(
    ("bumps", "middle"),
    [([(0.1, 1)], 0.1), ([(0.1, 0.8), (0.3, 1)], 0.1), ([(0.1, 0.3), (0.3, 1)], 0.3)],
)
def test_the_window_is_the_half_width_of_the_first_large_deflection(rng, bumps, middle):
    half = 0.02 * np.sqrt(2 * np.log(2))
    found = response_window(TIMES, average(rng, *bumps))
    assert found == pytest.approx((middle - half, middle + half), abs=0.005)


def test_noise_and_what_came_before_the_event_are_no_response(rng):
    assert response_window(TIMES, average(rng, noise=1)) is None
    assert response_window(TIMES, average(rng, (-0.05, 1))) is None
