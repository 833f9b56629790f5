import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dynconn.methods.granger.t_algebra import (
    circulant_embedding,
    t_inverse,
    t_product,
    t_svd,
    t_transpose,
)

sizes = st.integers(1, 6)


def circ(tensor):
    depth = range(tensor.shape[2])
    return np.block([[tensor[:, :, row - column] for column in depth] for row in depth])


def matvec(tensor):
    return np.vstack(tensor.transpose(2, 0, 1))


def random(*shape):
    return np.random.default_rng(shape).standard_normal(shape)


@given(sizes, sizes, sizes, sizes)
def test_the_t_product_is_the_block_circulant_product(i, j, k, depth):
    left, right = random(i, j, depth), random(j, k, depth)
    assert np.allclose(matvec(t_product(left, right)), circ(left) @ matvec(right), atol=1e-12)


@given(sizes, sizes)
def test_transpose_and_inverse_are_those_of_the_circulant(size, depth):
    tensor = random(size, size, depth)
    assert np.array_equal(circ(t_transpose(tensor)), circ(tensor).T)
    assert np.allclose(circ(t_inverse(tensor)), np.linalg.inv(circ(tensor)))


@given(sizes, sizes, sizes)
def test_the_t_svd_has_orthogonal_factors_that_restore_the_tensor(rows, columns, depth):
    tensor, rank = random(rows, columns, depth), min(rows, columns)
    u, d, v = t_svd(tensor)
    assert np.allclose(t_product(t_product(u, d), t_transpose(v)), tensor)
    assert not d[~np.eye(rank, dtype=bool)].any()
    for factor in (u, v):
        assert np.allclose(circ(t_product(t_transpose(factor), factor)), np.eye(rank * depth))


def test_the_embedding_holds_the_block_toeplitz_matrix():
    tensor = random(2, 2, 3)
    blocks = [
        [tensor[..., i - j] if i >= j else tensor[..., j - i].T for j in range(3)] for i in range(3)
    ]
    assert np.array_equal(circ(circulant_embedding(tensor))[:6, :6], np.block(blocks))


def test_tensors_of_unequal_depth_are_refused():
    with pytest.raises(ValueError, match="no t-product"):
        t_product(random(2, 2, 4), random(2, 2, 5))
