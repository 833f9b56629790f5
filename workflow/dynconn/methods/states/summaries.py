"""One network per state, from its subject × time × edge weights (Mahyari 2017, section 3.3).

Singular vectors have unit length, so the printed summaries grow with the state's duration and the
group's size. Each is divided by √(subjects × times), which puts it on the scale of the mean.
"""

import numpy as np


def mean_summary(edges: np.ndarray) -> np.ndarray:
    return edges.mean(axis=(0, 1), dtype=float)


def single_vector_summary(
    edges: np.ndarray, time_vector: int = 1, subject_vector: int = 1
) -> np.ndarray:
    """The state projected on its k-th time and l-th subject singular vector (section 3.3.1)."""
    n_subjects, n_times, _ = edges.shape
    by_subject = edges.reshape(n_subjects, -1)
    subject_weights = _singular_vector(by_subject @ by_subject.T, subject_vector)
    time_weights = _singular_vector((edges @ edges.transpose(0, 2, 1)).sum(axis=0), time_vector)
    mixed = (subject_weights.astype(edges.dtype) @ by_subject).reshape(n_times, -1)
    return time_weights @ mixed / np.sqrt(n_subjects * n_times)


def projection_summary(edges: np.ndarray) -> np.ndarray:
    """The leading subject component at each time, then the leading one over time (3.3.2)."""
    n_subjects, n_times, _ = edges.shape
    by_time = edges.transpose(1, 0, 2)
    common = np.array([_singular_vector(at @ at.T, 1) @ at for at in by_time])
    return _singular_vector(common @ common.T, 1) @ common / np.sqrt(n_subjects * n_times)


def _singular_vector(gram: np.ndarray, number: int) -> np.ndarray:
    """Signed so that it sums to a positive number, or else so that its largest entry is one."""
    vector = np.linalg.eigh(gram.astype(float))[1][:, -number]
    total = vector.sum()
    return vector * np.sign(total if abs(total) > 1e-6 else vector[np.abs(vector).argmax()])
