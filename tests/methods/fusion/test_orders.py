import numpy as np
import pytest

from dynconn.methods.fusion.orders import choose_rhythms
from dynconn.methods.fusion.spectrum import multitaper_power

SFREQ, N_VOLUMES, N_CHANNELS = 100, 150, 16
FREQUENCIES = np.arange(2, 30.5, 0.5)


def spectrum_of(sources, rng):
    """Oscillators at (channel, Hz), whose size changes by the volume and whose phase wanders."""
    times = np.arange(2 * SFREQ) / SFREQ
    segments = 0.2 * rng.normal(size=(N_VOLUMES, N_CHANNELS, len(times)))
    for channel, frequency in sources:
        field = np.exp(-((np.arange(N_CHANNELS) - channel) ** 2) / 8)
        phases = np.cumsum(rng.normal(0, 0.08, (N_VOLUMES, len(times))), axis=1)
        phases += rng.uniform(0, 2 * np.pi, (N_VOLUMES, 1)) + 2 * np.pi * frequency * times
        waves = rng.lognormal(0, 0.5, (N_VOLUMES, 1)) * np.sin(phases)
        segments += field[:, None] * waves[:, None]
    return multitaper_power(segments, SFREQ, FREQUENCIES, 2.0)


def peaks_of(rhythms):
    places, bins = rhythms.topographies.argmax(axis=0), rhythms.spectra.argmax(axis=0)
    return sorted(zip(places, FREQUENCIES[bins], strict=True))


def test_a_rhythm_that_wavers_in_frequency_stays_one_atom():
    sources = [(3, 10), (12, 6)]
    for rng in map(np.random.default_rng, range(8)):
        rhythms, orders = choose_rhythms(spectrum_of(sources, rng), None, 6, rng)
        assert peaks_of(rhythms) == sources
        assert [order.split for order in orders] == [False, False, True]


@pytest.mark.parametrize("sources", [[(3, 10), (3, 20)], [(3, 6), (3, 10)], [(3, 10), (6, 10)]])
def test_rhythms_that_share_only_a_place_or_only_a_frequency_are_no_split(sources, rng):
    rhythms, (order,) = choose_rhythms(spectrum_of(sources, rng), 2, 6, rng)
    assert sorted(FREQUENCIES[rhythms.spectra.argmax(axis=0)]) == [hz for _, hz in sources]
    assert not order.split
