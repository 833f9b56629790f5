import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels, eeg_info, montage_positions, standard_name
from dynconn.preprocess.eeg.reference import choose_reference


def choice_of(*names, montage=None):
    return choose_channels(mne.create_info(list(names), 100.0, "eeg"), montage)


@pytest.mark.parametrize(
    ("written", "standard"),
    {
        "FPZ": "Fpz",
        "O1..": "O1",
        "EEG Fp1-REF": "Fp1",
        "fp1-le": "Fp1",
        "T3": "T7",
        "EEG.AF3": "AF3",
        "C3-A2": "C3",
        "Cz (µV)": "Cz",
        "FP1-F7": "Fp1-F7",
        "T8-P8-1": "T8-P8",
        "Elbow": None,
    }.items(),
)
def test_names_as_labs_write_them(written, standard):
    assert standard_name(written) == standard


def test_other_signals_typed_as_eeg_are_left_out_with_a_reason():
    choice = choice_of("Cz", "VEOG", "ECG", "Trigger", "Right AUX", "X", "nd", "FZ", "Pz", "Elbow")
    assert list(choice.names.values()) == ["Fz", "Cz", "Pz"]
    assert choice.left_out == {
        "VEOG": "eye channel",
        "Elbow": "no known scalp position",
    } | dict.fromkeys(["ECG", "Trigger", "Right AUX", "X", "nd"], "not scalp EEG")


def test_bipolar_pairs_are_kept_once_at_their_midpoints_and_never_referenced():
    choice = choice_of("FP1-F7", "T7-P7", "-", "T8-P8-0", "P7-T7", "--1", "T8-P8-1")
    assert set(choice.names.values()) == {"Fp1-F7", "T7-P7", "T8-P8"}
    assert set(choice.left_out) == {"-", "--1", "P7-T7", "T8-P8-1"}
    known = montage_positions()
    np.testing.assert_allclose(choice.positions["Fp1-F7"], (known["Fp1"] + known["F7"]) / 2)
    info = eeg_info(list(choice.names.values()), 100.0, choice.positions)
    assert choose_reference(info, "average", "csd") == "none"


def test_chance_matches_give_no_positions_but_a_named_montage_does():
    names = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 33)]
    assert choice_of(*names).positions == {}
    assert len(choice_of(*names, montage="biosemi128").positions) == 128
    with pytest.raises(InputError, match="Did you mean 'biosemi128'"):
        choice_of(*names, montage="biosemmi128")


def test_positions_in_millimetres_give_way_to_the_standard_ones():
    known = montage_positions()
    info = mne.create_info(["Fz", "Cz", "Oz"], 100.0, "eeg")
    for channel in info["chs"]:
        channel["loc"][:3] = 1000 * known[channel["ch_name"]]
    np.testing.assert_allclose(choose_channels(info).positions["Cz"], known["Cz"])


def test_too_many_channels_are_refused():
    with pytest.raises(InputError, match="1,025 EEG channels, and the limit is 1,024"):
        choice_of(*(f"E{number}" for number in range(1025)))


def test_a_stray_bipolar_channel_is_left_out_of_a_referential_cap():
    choice = choice_of("F7", "F8", "Cz", "F7-F8")
    assert choice.left_out == {"F7-F8": "bipolar among referential channels"}


def cap(name):
    return mne.channels.make_standard_montage(name).get_positions()["ch_pos"]


@pytest.mark.parametrize("named", [True, False])
def test_a_cap_about_the_origin_is_moved_onto_the_head(named):
    sphere = cap("biosemi64")
    labels = {name: name if named else f"E{index}" for index, name in enumerate(sphere)}
    given = {labels[name]: 0.9 * place for name, place in sphere.items()}
    choice, known = choose_channels(eeg_info(list(given), 100.0, given)), montage_positions()
    errors = np.array([choice.positions[labels[name]] - known[name] for name in sphere])
    assert choice.moved and abs(errors[:, 2].mean()) < 0.01
    assert np.median(np.linalg.norm(errors, axis=1)) < 0.02


def test_a_montage_file_about_the_origin_is_moved_too(tmp_path):
    sphere, file = cap("biosemi32"), tmp_path / "cap.sfp"
    file.write_text("".join(f"{name} {x} {y} {z}\n" for name, (x, y, z) in sphere.items()))
    with mne.use_log_level("error"):
        choice = choice_of(*sphere, montage=str(file))
    assert (
        choice.moved and np.linalg.norm(choice.positions["Cz"] - montage_positions()["Cz"]) < 0.02
    )


def test_a_turned_cap_is_turned_back_and_a_mirrored_one_refused():
    known = montage_positions("fsaverage_1020")
    turned = {name: np.array([y, -x, z]) for name, (x, y, z) in known.items()}
    choice = choose_channels(eeg_info(list(turned), 100.0, turned))
    assert choice.moved
    np.testing.assert_allclose(choice.positions["C3"], known["C3"], atol=1e-3)
    mirrored = {name: place * [-1, 1, 1] for name, place in known.items()}
    with pytest.raises(InputError, match="contradict the channels' names"):
        choose_channels(eeg_info(list(mirrored), 100.0, mirrored))


@pytest.mark.parametrize("montage", ["spherical_1005", "spherical_1020"])
def test_a_built_in_montage_about_the_origin_is_moved_too(montage):
    choice = choice_of("Fp1", "Cz", "O2", montage=montage)
    errors = [choice.positions[name] - montage_positions()[name] for name in choice.positions]
    assert choice.moved and np.linalg.norm(errors, axis=1).max() < 0.025


@pytest.mark.parametrize("montage", ["fsaverage_1020", "biosemi64", "GSN-HydroCel-256"])
@pytest.mark.parametrize("count", [8, None])
def test_head_coordinates_stay_as_they_are(montage, count):
    given = dict(list(montage_positions(montage).items())[:count])
    choice = choose_channels(eeg_info(list(given), 100.0, given))
    assert not choice.moved
    assert set(map(tuple, choice.positions.values())) == set(map(tuple, given.values()))
