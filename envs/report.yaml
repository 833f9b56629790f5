# Figures and pages. Versions follow constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - jinja2=3.1.6
  - matplotlib-base=3.11.2
  - mne-base=1.13.2
  - netcdf4=1.7.6
  - nibabel=5.5.0
  - nilearn=0.13.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - scipy=1.17.1
  - seaborn=0.13.2
  - xarray=2026.9.0
