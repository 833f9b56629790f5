"""Where a data set keeps its recordings: a table, BIDS, fMRIPrep, CHB-MIT or URLs."""
