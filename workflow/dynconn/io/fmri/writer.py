"""Writes simulated fMRI as the files that fMRIPrep would leave."""

from pathlib import Path

import numpy as np
from nibabel import gifti

from dynconn.io.fmri.coarse_meshes import freesurfer_order
from dynconn.io.fmri.files import hemisphere_files


def write_surface_bold(path: Path, series: np.ndarray, tr: float) -> None:
    """Write site × volume data, left hemisphere first, to `path` and its other hemisphere."""
    path.parent.mkdir(parents=True, exist_ok=True)
    timing = gifti.GiftiMetaData(TimeStep=f"{1000 * tr:f}")
    for file, half in zip(hemisphere_files(path), np.split(series, 2), strict=True):
        volumes = [
            gifti.GiftiDataArray(volume, intent="NIFTI_INTENT_TIME_SERIES", meta=timing)
            for volume in half[freesurfer_order(len(half))].T.astype(np.float32)
        ]
        gifti.GiftiImage(darrays=volumes).to_filename(file)
