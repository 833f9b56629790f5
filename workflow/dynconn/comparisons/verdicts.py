"""For each comparison: coupling or activity."""

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.tables import holm_within
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import Verdict, judge, kind_of


def verdict_of(
    evidence: Evidence, comparison: Comparison, n_permutations: int, rng: np.random.Generator
) -> Verdict:
    """From the evidence of all rows."""
    if not comparison.model.testable:
        return Verdict(np.nan, np.nan)
    rows, own = comparison.on_own_rows()
    evidence = evidence.take(rows)

    def test(values: np.ndarray) -> float:
        return own.test(values, n_permutations, rng).p_value

    if own.less is None:
        return judge(evidence, test, None)
    verdict = judge(evidence, test, np.tile(own.less, 2), equal_votes=own.is_paired)
    if own.is_paired:
        return verdict
    # On each subject's own scale, one change of coupling looks smaller in those with more power.
    p_across = judge(evidence, test, None).p_coupling
    return verdict._replace(p_coupling=float(np.maximum(verdict.p_coupling, p_across)))


def with_kinds(tests: pd.DataFrame, family: list[str], alpha: float) -> pd.DataFrame:
    """Corrects the verdicts' p-values within each family of rows, and names their kind."""
    columns = list(Verdict._fields)
    corrected = pd.DataFrame({name: holm_within(tests, name, family) for name in columns})
    kinds = [kind_of(coupling, activity, alpha) for coupling, activity in corrected.to_numpy()]
    return tests.assign(**corrected, kind=kinds)
