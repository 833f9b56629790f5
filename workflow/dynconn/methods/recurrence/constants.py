"""Numbers of the search that the report states too, without importing the search."""

STABLE = 0.45
"""The agreement, as Cohen's κ, from which a state counts as found in both halves."""
WORTHWHILE = 0.25
"""Each further state must add this share of what each earlier one gained. In a large study,
both halves would otherwise agree on splitting every state in two."""
N_SPLITS = 5
"""Random splits of the subjects into halves."""
SLIDING_WINDOWS = 5
"""How many windows make one sliding window of k-means."""
