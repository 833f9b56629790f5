"""The t-product algebra of real third-order tensors (Kilmer and Martin 2011).

Tensors are row × column × tube. X ⋆ Y = fold(circ(X) · MatVec(Y)), and since the Fourier transform
along the tubes makes circ(X) block diagonal, each operation is its matrix form on those faces.
"""

import numpy as np


def to_faces(tensor: np.ndarray) -> np.ndarray:
    """Frequency × row × column. The other half of the frequencies are the conjugates."""
    return np.fft.rfft(np.moveaxis(tensor, 2, 0), axis=0)


def from_faces(faces: np.ndarray, depth: int) -> np.ndarray:
    return np.moveaxis(np.fft.irfft(faces, n=depth, axis=0), 0, 2)


def t_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """I × J × K times J × L × K gives I × L × K."""
    if left.shape[1:] != (right.shape[0], right.shape[2]):
        raise ValueError(f"Tensors of shapes {left.shape} and {right.shape} have no t-product.")
    return from_faces(to_faces(left) @ to_faces(right), left.shape[2])


def t_transpose(tensor: np.ndarray) -> np.ndarray:
    """Each slice transposed, and all but the first in reverse order."""
    return tensor.transpose(1, 0, 2)[:, :, -np.arange(tensor.shape[2])]


def t_inverse(tensor: np.ndarray) -> np.ndarray:
    """The tensor whose t-product with this one is the identity."""
    return from_faces(np.linalg.inv(to_faces(tensor)), tensor.shape[2])


def t_svd(tensor: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The thin U, D and V of X = U ⋆ D ⋆ Vᵀ: t-orthogonal U and V, and diagonal slices in D."""
    depth = tensor.shape[2]
    # A real face must get real factors, or the tensors would not be real.
    parts = [
        np.linalg.svd(face if 2 * index % depth else face.real, full_matrices=False)
        for index, face in enumerate(to_faces(tensor))
    ]
    return (
        from_faces(np.array([part.U for part in parts]), depth),
        from_faces(np.array([np.diag(part.S) for part in parts]), depth),
        from_faces(np.array([part.Vh.conj().T for part in parts]), depth),
    )


def circulant_embedding(tensor: np.ndarray) -> np.ndarray:
    """The I × I × 2K tensor whose circulant holds the block Toeplitz matrix of K slices."""
    mirrored = tensor.transpose(1, 0, 2)
    middle = (tensor[:, :, -1:] + mirrored[:, :, -1:]) / 2
    return np.concatenate([tensor, middle, mirrored[:, :, :0:-1]], axis=2)
