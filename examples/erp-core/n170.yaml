# ERP CORE's face task (Kappenman et al. 2021), its first subject. The files are downloaded.
# Addresses and checksums are those that MNE-Python lists. This example has not been run.
#   dynconn run examples/erp-core/n170.yaml -d n170
studies:
  n170:
    data:
      table: n170.tsv
      checksums: n170.sha256
      event_column: value
    preprocess:
      ica: true
    epochs:
      window: [-0.6, 0.8]
      conditions:
        face:
          [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22,
           23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40]
        car:
          [41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60,
           61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80]
    analyses:
      states: {band: [4, 7]}
