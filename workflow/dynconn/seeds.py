"""Random streams that depend on the config's seed and a job's labels, never on job order."""

import zlib

import numpy as np


def generator(seed: int, *labels: str) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(label.encode()) for label in labels)])
