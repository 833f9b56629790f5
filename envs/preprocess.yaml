# Simulating, reading and cleaning recordings. Versions follow constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - defusedxml=0.7.1
  - edfio=0.4.18
  - mne-base=1.13.2
  - mne-bids=0.20.0
  - netcdf4=1.7.6
  - nibabel=5.5.0
  - nilearn=0.13.1
  - numpy=2.4.6
  - openpyxl=3.1.5
  - pandas=3.1.2
  - pooch=1.9.0
  - pybv=0.8.1
  - pydantic=2.14.4
  - pymatreader=1.3.2
  - pyyaml=6.0.5
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - xarray=2026.9.0
  - pip
  - pip:
      - antio==0.7.1
      - curryreader==0.1.2
      - mffpy==0.11.0
      - pyxdf==1.17.5
