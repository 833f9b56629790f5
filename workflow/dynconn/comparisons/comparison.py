"""One question to the data, as a linear model with one value per subject."""

from dataclasses import dataclass, replace

import numpy as np

from dynconn.methods.design.model import Model
from dynconn.methods.design.whole import Outcome, inner_products, whole_test
from dynconn.seeds import generator

COMPARISON = ["comparison", "condition", "session", "a", "b"]


@dataclass(frozen=True)
class Comparison:
    labels: dict[str, str | None]
    """The columns `COMPARISON`. `condition` and `session` say where it is made; `y − x` there
    means in the change from x to y."""
    model: Model
    rows: np.ndarray
    """For each subject of the model, the row of the data."""
    less: np.ndarray | None = None
    """The row that is subtracted from it, where a change is tested."""
    adjusted_for: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        return str(self.labels["comparison"])

    @property
    def sides(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The rows of a and of b, where two sets of rows are compared as they are."""
        if self.less is not None:
            return (self.less, self.rows) if self.is_paired else None
        if self.kind == "correlate":
            return None
        return self.rows[self.model.effect == 0], self.rows[self.model.effect == 1]

    @property
    def is_paired(self) -> bool:
        return self.kind in ("conditions", "sessions") and self.less is not None

    @property
    def description(self) -> dict[str, object]:
        """The columns that every table of tests has."""
        n_a = n_b = len(self.model)
        if not self.is_paired and self.kind != "correlate":
            n_b = int(self.model.effect.sum())
            n_a -= n_b
        adjusted = ", ".join(self.adjusted_for) or None
        return {**self.labels, "adjusted_for": adjusted, "n_a": n_a, "n_b": n_b}

    def values(self, data: np.ndarray) -> np.ndarray:
        """From row × … data to the subject × … values that the model is fitted to."""
        own = data[self.rows].astype(float)
        return own if self.less is None else own - data[self.less]

    def products(self, of_rows: np.ndarray) -> np.ndarray:
        """The inner products of those values, from those of the rows."""
        return self.values(self.values(of_rows).T)

    def test(self, data: np.ndarray, n_permutations: int, rng: np.random.Generator) -> Outcome:
        """The whole-network test of row × feature data."""
        products = inner_products(self.model, self.values(data))
        return whole_test(self.model, products, n_permutations, rng)

    def change(self, data: np.ndarray) -> np.ndarray:
        """β for row × … data; for a score, per SD of it. Zero where there is none."""
        if not (len(self.model) and self.model.own_share > 1e-9):
            return np.zeros(data.shape[1:])
        return np.tensordot(self.model.step * self.model.weights, self.values(data), 1)

    def on_own_rows(self) -> tuple[np.ndarray, "Comparison"]:
        """The rows that it uses, and itself for data that hold only those."""
        places = np.arange(len(self.rows))
        if self.less is None:
            return self.rows, replace(self, rows=places)
        own = replace(self, rows=places + len(places), less=places)
        return np.concatenate([self.less, self.rows]), own

    def among(self, kept: np.ndarray) -> "Comparison":
        less = None if self.less is None else self.less[kept]
        return replace(self, model=self.model.among(kept), rows=self.rows[kept], less=less)

    def generator(self, seed: int, analysis: str) -> np.random.Generator:
        named = [own for key, own in self.labels.items() if own or key != "session"]
        return generator(seed, analysis, *map(str, named))
