# The replication experiments. Versions follow constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - matplotlib-base=3.11.2
  - mne-base=1.13.2
  - netcdf4=1.7.6
  - nibabel=5.5.0
  - nilearn=0.13.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - ruptures=1.1.10
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - statsmodels=0.15.0
  - tensorly=0.10.0
  - xarray=2026.9.0
  - pip
  - pip:
      - timescoring==0.0.7
