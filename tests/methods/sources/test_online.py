import time

import numpy as np
import pytest

from dynconn.methods.sources import power
from dynconn.methods.sources.online import OnlineFactorisation
from dynconn.simulate.dipoles import headset_stream

WAVE = 1e-8 * np.sin(np.arange(1, 65) / 2)


@pytest.fixture(scope="module")
def field():
    return headset_stream(64, 128.0, np.random.default_rng(0))[0]


def test_the_map_follows_a_source_that_moves(field):
    online = OnlineFactorisation(field, 128, window=0.125, fraction=0.02, depth=1)
    for source in np.argsort(field.std(axis=0))[[-1, -40]]:
        packets = np.split(np.outer(field[:, source], WAVE) + 3e-6, 16, axis=1)
        moments = np.hstack([online.push(packet) for packet in packets])[:, -16:]
        assert np.linalg.norm(moments, axis=1).argmax() == source
        assert np.allclose(moments[source], WAVE[-16:], atol=2e-9)


def test_a_second_thread_supplies_the_map(field):
    packet = np.outer(field[:, 3], WAVE[:4])
    with OnlineFactorisation(field, 128) as online:
        deadline = time.monotonic() + 30
        while not online.push(packet).any() and time.monotonic() < deadline:
            time.sleep(0.005)
    assert np.allclose(
        online.moments(packet), OnlineFactorisation(field, 128).push(packet), atol=2e-9
    )


def test_flat_broken_and_misshapen_packets(field):
    online = OnlineFactorisation(field, 128)
    assert not online.push(np.ones((14, 4))).any()
    assert not online.push(np.full(14, np.nan)).any()
    assert online.push(np.zeros((14, 0))).shape == (1028, 0)
    assert online.push(field[:, :2]).any()
    with pytest.raises(ValueError, match="14 channels"):
        online.push(np.ones((4, 14)))


def test_band_power_of_white_noise_is_its_share_of_the_variance(rng):
    trials, times = 3 * rng.standard_normal((200, 2, 200)), np.arange(200) / 100
    covariance = power.band_covariances(trials, 100, (8, 13), power.power_samples(times)).mean(
        axis=0
    )
    assert np.allclose(covariance, 9 * 5 / 50 * np.eye(2), atol=0.06)
    kernel = rng.standard_normal((5, 3, 2))
    by_region = np.tensordot(power.region_forms(kernel, np.array([0, 1, 1, 0, 1]), 2), covariance)
    assert by_region[0] == pytest.approx(power.source_power(kernel, covariance)[[0, 3]].sum())
