"""fMRI images, region tables, confounds and prepared arrays."""
