"""The mesh and the lead field of one subject: prepared ones, or the template's."""

from typing import NamedTuple

import mne
import numpy as np
from scipy import sparse

from dynconn.analyses.fusion.eeg_spectrum import VolumeEeg
from dynconn.errors import InputError, concerning, listing
from dynconn.io.fmri.prepared import Prepared
from dynconn.io.head.template import require_positions, require_potentials
from dynconn.io.stored.bold import Bold
from dynconn.methods.head import mesh
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import along, template_lead_field
from dynconn.settings.recording import Recording

_BRAIN_SPAN_MM = (30, 300)


class Head(NamedTuple):
    positions: np.ndarray
    laplacian: sparse.csr_array
    lead_field: np.ndarray
    """Channel × source, in the reference of the spectrum."""
    template: bool


def given_lead_field(
    recording: Recording,
    prepared: Prepared | None,
    eeg: VolumeEeg | Prepared,
    info: mne.Info | None,
) -> np.ndarray | None:
    """A run's own `leadfield`, if it has one, with the channels and reference of the spectrum."""
    given = prepared.leadfield if prepared else None
    if given is None or isinstance(eeg, Prepared):
        return given
    assert info
    if len(given) != len(eeg.recorded):
        raise InputError(
            f"{recording.arrays}: `leadfield` has {len(given)} rows, but {recording.path} has "
            f"{len(eeg.recorded)} scalp channels. Give a row for each, bad ones included, in this "
            f"order: {', '.join(eeg.recorded)}."
        )
    if absent := [name for name in info.ch_names if name not in eeg.recorded]:
        raise InputError(
            f"{recording.arrays}: `leadfield` has no row for {listing(absent)}, which "
            f"{recording.path} lacks. List only recorded channels in `preprocess.channels`."
        )
    rows = given[[eeg.recorded.index(name) for name in info.ch_names]]
    return rows - rows.mean(axis=0)


def subject_head(
    bold: Bold, prepared: Prepared | None, given: np.ndarray | None, info: mne.Info | None
) -> Head:
    """Without a `given` lead field, the template's is computed for the channels of `info`."""
    if prepared and bold.kind == "prepared":
        prepared.require("vertices")
    if prepared and prepared.vertices is not None:
        with concerning(prepared.path):
            positions, laplacian, normals = _own_mesh(prepared, len(bold.series), given is None)
    else:
        cortex = template_cortex(len(bold.series))
        positions, laplacian, normals = cortex.positions, cortex.laplacian(), cortex.normals
    if prepared and given is not None:
        if given.shape[1] != len(positions):
            raise InputError(
                f"{prepared.path}: `leadfield` has {given.shape[1]} columns, but there are "
                f"{len(positions)} sources. Give a column per source."
            )
        return Head(positions, laplacian, given, False)
    assert info
    require_potentials(info)
    field = along(template_lead_field(require_positions(info), positions), normals)
    return Head(positions, laplacian, field - field.mean(axis=0), True)


def _own_mesh(
    prepared: Prepared, n_sites: int, needs_normals: bool
) -> tuple[np.ndarray, sparse.csr_array, np.ndarray]:
    positions, faces = prepared.vertices, prepared.faces
    if len(positions) != n_sites:
        raise InputError(
            f"it has {len(positions)} `vertices`, but the fMRI has {n_sites} sources. Give the "
            "fMRI as `bold` in this file or as a NIfTI image, or set `n_sources`."
        )
    if not _BRAIN_SPAN_MM[0] < (span := np.ptp(positions, axis=0).max()) < _BRAIN_SPAN_MM[1]:
        raise InputError(f"its `vertices` span {span:.3g}. Give them in MNI millimetres.")
    if faces is None and (needs_normals or prepared.laplacian is None):
        raise InputError("it lacks `faces` (triangles × corners). Add the mesh's triangles.")
    laplacian = mesh.laplacian(faces, n_sites) if prepared.laplacian is None else prepared.laplacian
    if not laplacian.diagonal().any():
        raise InputError("its `laplacian` has no diagonal. Give degree − adjacency, or `faces`.")
    normals = np.zeros_like(positions) if faces is None else mesh.vertex_normals(positions, faces)
    return positions, laplacian, normals / np.linalg.norm(normals, axis=1)[:, None].clip(1e-12)
