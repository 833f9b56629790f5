# Per-subject and group analyses. Versions follow constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - h5netcdf=1.9.0
  - h5py=3.16.0
  - mne-base=1.13.2
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - ruptures=1.1.10
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - tensorly=0.10.0
  - xarray=2026.9.0
  - pip
  - pip:
      - timescoring==0.0.7
