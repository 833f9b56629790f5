"""Partial correlations that can be compared between subjects, sessions and conditions."""

import numpy as np

from dynconn.methods.granger.links import ridge_precision


def comparable_links(correlations: np.ndarray, n_independent: np.ndarray) -> np.ndarray:
    """Recording × pair Fisher z, from recording × region × region correlations.

    A recording's own partial correlations are shrunk by an amount that follows its length, so
    groups that differ in head motion would differ in every link. Here the other regions are
    regressed out of all recordings with the same weights, those of the pooled data.
    """
    pooled = np.average(correlations, axis=0, weights=n_independent)
    precision, _ = ridge_precision(pooled, n_independent.sum())
    a, b = np.triu_indices(len(pooled), 1)
    # Column a of the precision is what the others leave of a; this takes b out of those others.
    from_b, from_a = (precision[a, b] / precision[end, end] for end in (b, a))
    rows = []
    for own in correlations:
        left = precision @ own @ precision
        aa, ab, bb = left[a, a], left[a, b], left[b, b]
        shared = ab * (1 + from_a * from_b) - from_a * aa - from_b * bb
        sizes = (aa - 2 * from_b * ab + from_b**2 * bb) * (bb - 2 * from_a * ab + from_a**2 * aa)
        rows.append(np.arctanh((shared / np.sqrt(sizes)).clip(-0.999999, 0.999999)))
    return np.array(rows)
