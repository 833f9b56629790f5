"""Extracts each subject's waveform, and scores it on data that it has not seen (Mahyari 2017, 5.4).

A subject's data are trial × electrode × time. An average counts as one trial.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from dynconn.methods.sparse.bases import atoms_of
from dynconn.methods.sparse.ksvd import Dictionaries, structured_ksvd
from dynconn.methods.sparse.pursuit import joint_pursuit

SPLITS = 8
_TRAINING_GROUPS = 200


@dataclass(frozen=True)
class Extractor:
    n_atoms: int
    sparsity: int
    iterations: int = 20

    @property
    def sizes(self) -> tuple[int, int]:
        """Atoms per common part and per innovation."""
        return self.sparsity, ceil(self.sparsity / 2)

    def learn(self, subjects: list[np.ndarray], rng: np.random.Generator) -> Dictionaries:
        """Dictionaries from averages of random halves of each subject's trials."""
        count = ceil(_TRAINING_GROUPS / len(subjects))
        groups = [
            trials if len(trials) == 1 else _halves(trials, count, rng) for trials in subjects
        ]
        training = np.concatenate(groups)
        return structured_ksvd(training, self.n_atoms, self.sizes, rng, self.iterations)

    def extract(self, method: str, groups: np.ndarray, learned: Dictionaries | None) -> np.ndarray:
        """Group × time waveforms from group × electrode × time averages."""
        if method == "average":
            return groups.mean(axis=1)
        if method == "dct":
            learned = Dictionaries(*[atoms_of("dct", groups.shape[2])] * 2)
        assert learned
        codes, _ = joint_pursuit(groups, learned.common, learned.innovation, self.sizes)
        return codes @ learned.common


@dataclass(frozen=True)
class Extracted:
    waveforms: np.ndarray
    """Subject × method × time."""
    errors: np.ndarray
    """Subject × method: the root mean square difference from the held-out data."""
    held_out: str
    """`trials`, or `electrodes` where a subject has only an average."""


def extract_waveforms(
    subjects: list[np.ndarray],
    methods: list[str],
    extractor: Extractor,
    n_folds: int,
    rng: np.random.Generator,
) -> Extracted:
    """Each subject's waveforms, with dictionaries learned from the subjects of the other folds.

    A lone subject's own trials must serve, but never those that score the waveform.
    """
    by_trials = min(map(len, subjects)) > 1
    learns, lone = "learned" in methods, len(subjects) == 1
    if learns and lone and not by_trials:
        raise ValueError("One average is too little to learn a dictionary from.")
    waveforms = np.zeros((len(subjects), len(methods), subjects[0].shape[2]))
    errors = np.zeros(waveforms.shape[:2])
    folds = rng.permutation(len(subjects)) % n_folds
    splitting, learning = rng.spawn(2)
    for fold in np.unique(folds):
        others = [subjects[index] for index in np.flatnonzero(folds != fold)] or subjects
        learned = extractor.learn(others, learning) if learns else None
        for index in np.flatnonzero(folds == fold):
            trials = subjects[index]
            whole = trials.mean(axis=0, keepdims=True)
            waveforms[index] = [extractor.extract(name, whole, learned)[0] for name in methods]
            tests = _trial_tests(trials, splitting) if by_trials else _electrode_tests(whole)
            for seen, target in tests:
                own = extractor.learn([seen], learning) if learns and lone else learned
                average = seen.mean(axis=0, keepdims=True)
                found = np.concatenate([extractor.extract(name, average, own) for name in methods])
                errors[index] += np.square(found - target).mean(axis=1) / len(tests)
    return Extracted(waveforms, np.sqrt(errors), "trials" if by_trials else "electrodes")


def _trial_tests(
    trials: np.ndarray, rng: np.random.Generator
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Half of the trials, and the plain average of the other half."""
    halves = (np.array_split(rng.permutation(trials), 2) for _ in range(SPLITS))
    return [(seen, unseen.mean(axis=(0, 1))) for seen, unseen in halves]


def _electrode_tests(average: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """All electrodes but one, and that one."""
    return [(np.delete(average, out, axis=1), average[0, out]) for out in range(average.shape[1])]


def _halves(trials: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    size = ceil(len(trials) / 2)
    drawn = rng.random((count, len(trials))).argsort(axis=1) < size
    return np.tensordot(drawn / size, trials, axes=1)
