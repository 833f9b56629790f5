import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dynconn.methods import proximal

GROUPS = np.array([0, 0, 1, 2, 2, 2])
OPERATORS = {
    "entries": (proximal.soft_threshold, lambda z: np.abs(z).sum()),
    "nonnegative": (proximal.nonnegative_threshold, lambda z: z.sum() if z.min() >= 0 else np.inf),
    "rows": (proximal.shrink_rows, lambda z: np.linalg.norm(z, axis=1).sum()),
    "groups": (
        lambda x, t: proximal.shrink_groups(x, GROUPS, t),
        lambda z: sum(np.linalg.norm(z[group == GROUPS]) for group in range(3)),
    ),
    "sparse rows": (
        lambda x, t: proximal.shrink_rows(proximal.soft_threshold(x, t / 2), t),
        lambda z: np.abs(z).sum() / 2 + np.linalg.norm(z, axis=1).sum(),
    ),
    "singular values": (proximal.shrink_singular_values, lambda z: np.linalg.norm(z, "nuc")),
}


@pytest.mark.parametrize("name", OPERATORS)
@given(seed=st.integers(0, 999), threshold=st.floats(0.01, 3))
def test_no_nearby_point_beats_the_operator(name, seed, threshold):
    operator, penalty = OPERATORS[name]
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((6, 3))
    best = operator(values, threshold)
    rivals = best + 0.01 * rng.standard_normal((20, 6, 3)) * (rng.random((20, 6, 3)) < 0.2)
    costs = [((z - values) ** 2).sum() / 2 + threshold * penalty(z) for z in [best, *rivals]]
    assert costs[0] <= min(costs) + 1e-12
