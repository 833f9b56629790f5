"""From subject × feature values and a study's design to a table of tests."""

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import COMPARISON, Comparison
from dynconn.comparisons.questions import comparisons_of
from dynconn.methods.design.effects import slopes
from dynconn.methods.design.features import Ends, feature_tests
from dynconn.methods.design.multiplicity import holm
from dynconn.settings.design import StudyDesign

DESCRIPTION = [*COMPARISON, "adjusted_for", "n_a", "n_b"]
SUBJECTS = [*COMPARISON, "subject", "side", "score", "value"]
RESULTS = [
    *("mean_a", "mean_b", "change", "change_low", "change_high", "effect", "statistic"),
    *("p_value", "p_adjusted", "significant"),
]


def compare_features(
    values: np.ndarray,
    labels: pd.DataFrame,
    features: pd.DataFrame,
    design: StudyDesign,
    seed: int,
    n_permutations: int = 4999,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """One row per comparison and feature: `DESCRIPTION`, the columns of `features`, `RESULTS`.

    `values` is row × feature, and may hold NaN. `labels` gives each row's `subject` and, where a
    subject has several rows, its `condition` or `session`. `features` names each feature. `p_value`
    is corrected over the features, and `p_adjusted` also over the comparisons of one kind. Both are
    NaN where there are too few subjects. Without anything to compare, there are no rows.
    """
    tables = [
        feature_table(own, values, features, n_permutations, own.generator(seed, "features"))
        for own in comparisons_of(labels, design)
    ]
    return joined(tables, alpha).reindex(columns=[*DESCRIPTION, *features.columns, *RESULTS])


def feature_table(
    comparison: Comparison,
    data: np.ndarray,
    features: pd.DataFrame,
    n_permutations: int,
    rng: np.random.Generator,
    ends: Ends | None = None,
    threshold: float = 0.01,
) -> pd.DataFrame:
    """One comparison's tests. With `ends`, the features are edges, and none may be missing."""
    patterns: dict[bytes, list[int]] = {}
    for column, known in enumerate(np.isfinite(comparison.values(data)).T):
        patterns.setdefault(known.tobytes(), []).append(column)
    parts = []
    for pattern, columns in patterns.items():
        own, part = comparison.among(np.frombuffer(pattern, bool)), data[:, columns]
        values = own.values(part)
        tests = feature_tests(own.model, values, n_permutations, rng, ends, threshold)
        # Features that the same subjects have are tested together, with their share of the level.
        p_value = np.minimum(tests.p_value * (len(features) / len(columns)), 1)
        results = _means(own, part) | slopes(own.model, values)._asdict()
        results |= {"statistic": tests.t, "p_value": p_value}
        if ends:
            results |= {"component": tests.component, "p_component": tests.p_component}
        parts.append(pd.DataFrame(own.description | results, index=columns))
    return features.reset_index(drop=True).join(pd.concat(parts))


def subject_table(comparison: Comparison, labels: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    """The dots of a comparison's plot, from one value for each subject of its model."""
    model, names = comparison.model, comparison.labels
    table = pd.DataFrame(names | {"subject": labels["subject"].to_numpy()[comparison.rows]})
    if comparison.kind == "correlate":
        table["score"] = model.effect
    elif not comparison.is_paired:
        table["side"] = [names["ab"[int(side)]] for side in model.effect]
    return table.assign(value=values).reindex(columns=SUBJECTS)


def joined(tables: list[pd.DataFrame], alpha: float) -> pd.DataFrame:
    """The comparisons' feature tables in one, with Bonferroni's correction within each kind."""
    if not tables:
        return pd.DataFrame(columns=[*DESCRIPTION, *RESULTS])
    tested = [own["comparison"].iloc[0] for own in tables if own["p_value"].notna().any()]
    return bonferroni(pd.concat(tables, ignore_index=True), tested, alpha)


def bonferroni(table: pd.DataFrame, tested: list[str], alpha: float) -> pd.DataFrame:
    """Adds `p_adjusted` and `significant`. `tested` holds the kind of each test that was made."""
    family = table["comparison"].map(tested.count).astype(float)
    corrected = {
        new: (table[old].astype(float) * family).clip(upper=1)
        for old, new in (("p_value", "p_adjusted"), ("p_component", "p_component"))
        if old in table
    }
    return table.assign(**corrected, significant=corrected["p_adjusted"] <= alpha)


def with_holm(table: pd.DataFrame, families: list[str], alpha: float) -> pd.DataFrame:
    """Adds `p_adjusted` and `significant`, correcting within equal values of `families`."""
    adjusted = holm_within(table, "p_value", families)
    return table.assign(p_adjusted=adjusted, significant=adjusted <= alpha)


def holm_within(table: pd.DataFrame, column: str, families: list[str]) -> pd.Series:
    return table.groupby(families)[column].transform(lambda own: holm(own.to_numpy(float)))


def _means(comparison: Comparison, data: np.ndarray) -> dict[str, np.ndarray]:
    """As they were measured, without adjustment; for an interaction, the mean changes."""
    if comparison.kind == "correlate":
        return {}
    if sides := comparison.sides:
        sets = [data[rows] for rows in sides]
    else:
        sets = [comparison.values(data)[comparison.model.effect == side] for side in (0, 1)]
    return {
        f"mean_{side}": own.mean(axis=0) for side, own in zip("ab", sets, strict=True) if len(own)
    }
