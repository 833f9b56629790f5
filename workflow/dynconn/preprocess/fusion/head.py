"""The mesh and the lead field of one subject: prepared ones, or the template's."""

from typing import NamedTuple

import mne
import numpy as np
from scipy import sparse

from dynconn.errors import InputError, concerning
from dynconn.io.bold import Bold
from dynconn.io.head_model import require_positions, require_potentials
from dynconn.io.prepared import Prepared
from dynconn.methods.head import mesh
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import along, template_lead_field

_BRAIN_SPAN_MM = (30, 300)


class Head(NamedTuple):
    positions: np.ndarray
    laplacian: sparse.csr_array
    lead_field: np.ndarray
    """Channel × source, in the reference of the spectrum."""
    template: bool


def subject_head(bold: Bold, prepared: Prepared | None, info: mne.Info | None) -> Head:
    """`info` holds the channels of the cleaned EEG; None if the spectrum came prepared."""
    given = prepared.leadfield if prepared else None
    if prepared and bold.kind == "prepared":
        prepared.require("vertices")
    if prepared and prepared.vertices is not None:
        with concerning(prepared.path):
            positions, laplacian, normals = _own_mesh(prepared, len(bold.series), given is None)
    else:
        cortex = template_cortex(len(bold.series))
        positions, laplacian, normals = cortex.positions, cortex.laplacian(), cortex.normals
    if prepared and given is not None:
        wanted = (len(info.ch_names) if info else len(given), len(positions))
        if given.shape != wanted:
            raise InputError(
                f"{prepared.path}: `leadfield` is {given.shape[0]} × {given.shape[1]}, but there "
                f"are {wanted[0]} scalp channels and {wanted[1]} sources. Give a row per scalp "
                "channel, in the recording's order, and a column per source."
            )
        return Head(positions, laplacian, given - given.mean(axis=0) if info else given, False)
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
