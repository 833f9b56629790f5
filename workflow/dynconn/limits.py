"""The largest inputs that dynconn takes, all far above real use. docs/clusters.md lists them."""

CONFIG_BYTES = 1_000_000
CONFIG_DEPTH = 20
CONFIG_VALUES = 100_000
TABLE_BYTES = 50_000_000
TABLE_COLUMNS = 1_000
TEXT_RECORDING_BYTES = 4_000_000_000
RECORDINGS = 100_000
SUBJECTS = 10_000
CHANNELS = 1_024
