# Seizure detection on the CHB-MIT Scalp EEG Database (Shoeb 2009; doi:10.13026/C2K01R).
# Download it from PhysioNet, whole or in part, and point `chbmit` at the folder that holds
# RECORDS and the chbNN folders. A relative path counts from this file. See docs/seizure.md.
#
#   snakemake -c all --configfile examples/chbmit.yaml
studies:
  chbmit:
    data:
      chbmit: chbmit/1.0.0
      # subjects: [chb01, chb02]
    analyses:
      seizure: {}
