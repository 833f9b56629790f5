"""The four methods, each tuned on the earlier rows, scored on the later, and fitted to all."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from dynconn.methods.granger import ridge
from dynconn.methods.granger.atom_tests import direction_tests
from dynconn.methods.granger.edge_tests import EdgeTests, conditional_tests, pairwise_tests
from dynconn.methods.granger.lagged import Lagged, lagged, standardised
from dynconn.methods.granger.model import Autoregression, fit_own_past, region_means
from dynconn.methods.granger.nuisance import lagged_nuisance
from dynconn.methods.granger.pairwise import fit_best_pairs
from dynconn.methods.granger.parafac_blocks import Atom
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.methods.granger.t_product import choose_shrinkage, fit_t_product
from dynconn.methods.granger.validity import Validity, judge

HELD_OUT = 0.25


@dataclass(frozen=True)
class Estimate:
    coefficients: np.ndarray
    """Lag × source region × target region."""
    errors: np.ndarray
    """The squared error of each held-out row."""
    model: Autoregression | None = None
    tests: EdgeTests | None = None
    chosen: dict[str, float] = field(default_factory=dict)
    atoms: list[tuple[Atom, float, float]] = field(default_factory=list)
    """Each with its held-out p-values from sender to receiver, and back."""
    reversed_tests: EdgeTests | None = None
    """The same tests with time running backwards."""


class Comparison:
    """The rows and the number of lags that the methods share.

    `runs` are standardised site × volume series, and `regions` numbers each site's region from 0.
    Without a `rule`, all `most_lags` lags are used. `regressors` are the volume × term columns that
    the cleaning took out of each run; the tests allow for them.
    """

    def __init__(
        self,
        runs: list[np.ndarray],
        regions: np.ndarray,
        most_lags: int,
        rule: Literal["cv", "bic"] | None = "cv",
        regressors: list[np.ndarray] | None = None,
    ) -> None:
        self.regions, self._longest = regions, lagged(runs, most_lags)
        seen, unseen = self._longest.split(HELD_OUT)
        score = ridge.bic if rule == "bic" else lambda data: ridge.validation_errors(data).min()
        tried = range(1, most_lags + 1) if rule else []
        # The tests are made on the regions' means, and hold only with lags enough for those.
        means = self._region_series(seen)
        self.lag_scores = np.array([score(means.first_lags(n_lags)) for n_lags in tried])
        self.n_lags = int(self.lag_scores.argmin()) + 1 if rule else most_lags
        self.seen, self.unseen = seen.first_lags(self.n_lags), unseen.first_lags(self.n_lags)
        self.whole = self._longest if self.n_lags == most_lags else lagged(runs, self.n_lags)
        self._nuisance = lagged_nuisance(runs, regressors, self.n_lags) if regressors else None
        self._runs, self._regressors = runs, regressors

    @cached_property
    def validity(self) -> Validity:
        return judge(self._region_runs(), self._regressors, self.n_lags)

    def own_past(self) -> np.ndarray:
        """The held-out errors of the model with no cross-terms."""
        return fit_own_past(self.seen).errors(self.unseen)

    def ridge(self) -> Estimate:
        penalty = ridge.choose_penalty(self.seen)
        fit = partial(ridge.fit_ridge, penalty=penalty)
        estimate = self._scored(fit, {"penalty": penalty}, self.ridge_tests())
        return replace(estimate, reversed_tests=self._reversed(conditional_tests))

    def ridge_tests(self) -> EdgeTests:
        return self.validity.applied_to(
            conditional_tests(self._region_series(self.whole), self._nuisance)
        )

    def pairwise_tests(self) -> EdgeTests:
        return self.validity.applied_to(
            pairwise_tests(self._region_series(self.whole), nuisance=self._nuisance)
        )

    def t_product(self) -> Estimate:
        shrinkage = choose_shrinkage(self.seen)
        return self._scored(partial(fit_t_product, shrinkage=shrinkage), shrinkage._asdict())

    def pairwise(self) -> Estimate:
        tests = self.pairwise_tests()
        errors = fit_best_pairs(self.seen, self.regions).errors(self.unseen)
        return Estimate(
            tests.coefficients, errors, tests=tests, reversed_tests=self._reversed(pairwise_tests)
        )

    def parafac(
        self,
        search: ParafacSearch,
        sparsity: float | None = None,
        rng: np.random.Generator | None = None,
    ) -> Estimate:
        """The atoms span all lags, and start on all rows from where they ended on the earlier."""
        seen, unseen = self._longest.split(HELD_OUT)
        sparsity = search.choose_sparsity(seen) if sparsity is None else sparsity
        early = search.fit(seen, sparsity)
        final = search.fit(self._longest, sparsity, early.atoms)
        rng, untested = rng or np.random.default_rng(0), (np.nan, np.nan)
        test = partial(direction_tests, runs=self._runs, n_unseen=unseen.n_rows, rng=rng)
        atoms = [
            (atom, *(test(start) if self.validity.holds else untested))
            for atom, start in zip(final.atoms, early.atoms, strict=True)
            if atom.amplitude > 0
        ]
        summed, errors = final.model.between_regions(self.regions), early.model.errors(unseen)
        return Estimate(summed, errors, final.model, chosen={"sparsity": sparsity}, atoms=atoms)

    def _scored(
        self,
        fit: Callable[[Lagged], Autoregression],
        chosen: dict[str, float],
        tests: EdgeTests | None = None,
    ) -> Estimate:
        errors, model = fit(self.seen).errors(self.unseen), fit(self.whole)
        return Estimate(model.between_regions(self.regions), errors, model, tests, chosen)

    def _reversed(self, test: Callable[..., EdgeTests]) -> EdgeTests:
        runs = [run[:, ::-1] for run in self._region_runs()]
        regressors = [terms[::-1] for terms in self._regressors or []]
        nuisance = lagged_nuisance(runs, regressors, self.n_lags) if regressors else None
        return test(lagged(runs, self.n_lags), nuisance=nuisance)

    def _region_runs(self) -> list[np.ndarray]:
        return [standardised(region_means(self.regions).T @ run) for run in self._runs]

    def _region_series(self, data: Lagged) -> Lagged:
        means = region_means(self.regions)
        return data.mixed(means / (data.present @ means).std(axis=0))


def relative_error(errors: np.ndarray, reference: np.ndarray) -> tuple[float, float]:
    """The ratio of two models' mean errors, and its standard error from eight stretches of time."""
    ratio = errors.mean() / reference.mean()
    stretches = [part.mean() for part in np.array_split(errors - ratio * reference, 8)]
    return float(ratio), float(np.std(stretches, ddof=1) / np.sqrt(8) / reference.mean())
