# ERP CORE's flanker task (Kappenman et al. 2021): errors against correct responses.
# Fetch its BIDS files from https://erpinfo.org/erp-core into ERP_CORE, beside this file.
# The event codes are those of MNE-BIDS-Pipeline's config for it. This example has not been run.
#   dynconn run examples/erp-core/flanker.yaml -d flanker
studies:
  flanker:
    data:
      bids: ERP_CORE
      task: ERN
      event_column: value
    preprocess:
      ica: true
    epochs:
      window: [-1.0, 1.0]
      baseline: [-0.4, -0.2]
      conditions:
        error: [112, 122, 211, 221]
        correct: [111, 121, 212, 222]
      min_trials: 8
      incomplete: exclude
    analyses:
      states: {band: [4, 7]}
      contrast: {}
