"""Writes one subject of the simulated EEG–fMRI study."""

from pathlib import Path

from dynconn.io.fmri.writer import write_surface_bold
from dynconn.io.layouts.bids_writer import write_bids
from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.eeg_fmri import EegFmri
from dynconn.simulate.eeg_fmri import TR, simulate_session, usual_sources
from dynconn.simulate.pulse import with_pulse


def run(truth: Path, recordings: list[Recording], settings: EegFmri, seed: int) -> None:
    (recording,) = recordings
    assert recording.bold
    rng = generator(seed, "eeg_fmri", recording.subject)
    sources, n_volumes = usual_sources(settings.shared, rng), round(settings.duration / TR)
    session = simulate_session(sources, n_volumes, rng, artefact=settings.artefact)
    write_bids(with_pulse(session.eeg, settings.pulse, rng), recording)
    write_surface_bold(recording.bold, session.bold, TR)
    planted = [source._asdict() for source in sources]
    write_json(truth / "truth.json", {"subject": recording.subject, "fusion_sources": planted})
