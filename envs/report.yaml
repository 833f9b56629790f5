# Figures and pages. Versions follow constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - h5netcdf=1.9.0
  - h5py=3.16.0
  - jinja2=3.1.6
  - matplotlib-base=3.11.2
  - mne-base=1.13.2
  - nilearn=0.13.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - scipy=1.17.1
  - seaborn=0.13.2
  - xarray=2026.9.0
