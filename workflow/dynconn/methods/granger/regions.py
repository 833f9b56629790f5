"""Regions for sites that come without a place on the cortex."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

MOST_NODES, _N_CLUSTERS = 400, 20


def unplaced_regions(
    series: np.ndarray, laplacian: sparse.csr_array | None
) -> tuple[np.ndarray, str]:
    """Each site's region number, and whether they are `components`, `sites` or `clusters`.

    A Laplacian that falls into parts was built from regions. Otherwise a few hundred sites are
    taken to be regions already, and more are clustered by their series.
    """
    if laplacian is not None:
        n_parts, parts = connected_components(laplacian != 0, directed=False)
        if 2 < n_parts <= min(len(series) // 2, MOST_NODES):
            return parts, "components"
    if len(series) <= MOST_NODES:
        return np.arange(len(series)), "sites"
    from scipy.cluster.hierarchy import fcluster, ward

    return fcluster(ward(series), _N_CLUSTERS, "maxclust") - 1, "clusters"
