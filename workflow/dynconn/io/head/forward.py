"""A user's MNE forward solution as a head model, and source estimates in MNE's format."""

import re
from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
from scipy.spatial import KDTree

from dynconn.errors import InputError, listing
from dynconn.io.channels import standard_name
from dynconn.io.head.template import HeadModel, read_template, require_potentials
from dynconn.methods.head.cortex import Cortex
from dynconn.methods.head.template import head_to_mni


def read_head(
    info: mne.Info, forward: list[Path], template: Sequence[Path], subjects_dir: Path | None
) -> HeadModel:
    """The user's forward solution if there is one, and otherwise the template."""
    if forward:
        return read_forward(forward[0], info, subjects_dir)
    return read_template(template[0], info)


def read_forward(path: Path, info: mne.Info, subjects_dir: Path | None = None) -> HeadModel:
    """The lead field of the channels in `info`, with its sources moved to MNI space."""
    require_potentials(info)
    try:
        forward = mne.read_forward_solution(path, verbose="error")
    except Exception as error:
        raise InputError(
            f"{path} cannot be read as a forward solution ({error}). "
            "Write it with `mne.write_forward_solution`."
        ) from error
    spaces = forward["src"]
    if spaces.kind == "mixed":
        raise InputError(f"{path} mixes surface and volume sources. Keep one kind.")
    affine, placement = _to_mni(forward, path, subjects_dir)
    left, _, right = np.linalg.svd(affine[:3, :3])
    rotation, positions = left @ right, mne.transforms.apply_trans(affine, forward["source_rr"])
    gain = forward["sol"]["data"][_rows(forward, info, path)].astype(float)
    if not np.isfinite(gain).all():
        raise InputError(f"{path} holds values that are not finite. Compute it again.")
    directions = forward["source_nn"].reshape(len(positions), -1, 3) @ rotation.T
    field = np.einsum("cso,sok->csk", gain.reshape(len(gain), len(positions), -1), directions)
    normals = np.concatenate([space["nn"][space["vertno"]] for space in spaces]) @ rotation.T
    vertices = np.concatenate([space["vertno"] for space in spaces])
    surface = spaces.kind == "surface"
    sides = np.arange(len(positions)) >= spaces[0]["nuse"] if surface else positions[:, 0] > 0
    if directions.shape[1] == 1:
        normals = directions[:, 0]
    cortex = Cortex(positions, normals, _faces(spaces, positions), sides.astype(int), vertices)
    return HeadModel(cortex, field, placement, surface)


def write_estimate(
    stem: Path, head: HeadModel, active: np.ndarray, values: np.ndarray, tmin: float, tstep: float
) -> None:
    """Write the active sources' values as `-lh.stc` and `-rh.stc`, or a volume's as `-vl.stc`."""
    order = np.argsort(active)
    vertices, sides = head.cortex.vertices[active[order]], head.cortex.hemispheres[active[order]]
    if head.surface:
        by_side = [vertices[sides == side] for side in (0, 1)]
        estimate = mne.SourceEstimate(values[order], by_side, tmin, tstep)
    else:
        rising = np.argsort(vertices, kind="stable")
        estimate = mne.VolSourceEstimate(values[order][rising], [vertices[rising]], tmin, tstep)
    stem.parent.mkdir(parents=True, exist_ok=True)
    estimate.save(stem, ftype="stc", overwrite=True, verbose="error")


def _rows(forward: mne.Forward, info: mne.Info, path: Path) -> list[int]:
    eeg = mne.pick_types(forward["info"], meg=False, eeg=True, exclude=[])
    names = {forward["info"]["ch_names"][row]: row for row in eeg}
    names = {standard_name(name) or name: row for name, row in names.items()} | names
    if missing := [name for name in info.ch_names if name not in names]:
        raise InputError(
            f"{path} lacks the EEG channels {listing(missing)}. Compute it for all channels, "
            "or choose some with `preprocess.channels`."
        )
    return [names[name] for name in info.ch_names]


def _to_mni(forward: mne.Forward, path: Path, subjects_dir: Path | None) -> tuple[np.ndarray, str]:
    """The affine from head coordinates to MNI millimetres, and what it rests on."""
    subject = forward["src"][0].get("subject_his_id") or ""
    to_mri = np.diag([1000, 1000, 1000, 1]) @ np.linalg.inv(forward["mri_head_t"]["trans"])
    if re.fullmatch(r"fsaverage\d?", subject):
        return to_mri, "fsaverage"
    if not subjects_dir:
        return head_to_mni(), "fiducials"
    try:
        talairach = mne.read_talxfm(subject, subjects_dir, verbose="error")["trans"].copy()
    except Exception as error:
        raise InputError(
            f"{subjects_dir} has no MNI transform for '{subject}', the subject of {path} "
            f"({error}). Correct `subjects_dir`, or leave it out."
        ) from error
    talairach[:3, 3] *= 1000
    return talairach @ to_mri, "talairach"


def _faces(spaces: mne.SourceSpaces, positions: np.ndarray) -> np.ndarray:
    """The source space's triangles; where it has none, fans over each source's six neighbours."""
    if any(space.get("use_tris") is None for space in spaces):
        near = KDTree(positions).query(positions, min(7, len(positions)))[1]
        fans = np.broadcast_arrays(near[:, :1], near[:, 1:-1:2], near[:, 2::2])
        return np.stack(fans, axis=-1).reshape(-1, 3)
    faces, first = [], 0
    for space in spaces:
        whole = space["use_tris"][np.isin(space["use_tris"], space["vertno"]).all(axis=1)]
        faces.append(first + np.searchsorted(space["vertno"], whole))
        first += space["nuse"]
    return np.concatenate(faces)
