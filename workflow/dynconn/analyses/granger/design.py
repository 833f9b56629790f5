"""The links under the study's design: groups, conditions, sessions and scores."""

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.granger.pairs import PAIR
from dynconn.comparisons.questions import comparisons_of
from dynconn.comparisons.tables import (
    DESCRIPTION,
    RESULTS,
    SUBJECTS,
    feature_table,
    joined,
    subject_table,
)
from dynconn.methods.granger.contrasts import comparable_links
from dynconn.settings.analyses.granger import GroupSettings
from dynconn.settings.design import StudyDesign

CELL_VARIABLES = ["cell_correlation", "cell_independent", "cell_condition", "cell_session"]
TEST_COLUMNS = (*DESCRIPTION, *PAIR, *RESULTS)
DOT_COLUMNS = (*SUBJECTS, *PAIR)


def link_tests(
    cells: dict[str, xr.Dataset], design: StudyDesign, settings: GroupSettings, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A test per comparison and pair, and each subject's value in a comparison's clearest pair.

    `cells` holds each subject's correlations by condition and session. Only the regions that all
    subjects have take part.
    """
    names = [own["source"].to_numpy().tolist() for own in cells.values()]
    shared = [name for name in names[0] if all(name in own for own in names)] if names else []
    labels = pd.DataFrame(
        [
            (subject, str(condition), str(session))
            for subject, own in cells.items()
            for condition, session in zip(
                own["cell_condition"].to_numpy(), own["cell_session"].to_numpy(), strict=True
            )
        ],
        columns=["subject", "condition", "session"],
    )
    if len(shared) < 2 or not (comparisons := list(comparisons_of(labels, design))):
        return pd.DataFrame(), pd.DataFrame()
    every = [own.sel(dict.fromkeys(PAIR, shared)) for own in cells.values()]
    values = comparable_links(
        *(np.concatenate([own[name] for own in every]) for name in CELL_VARIABLES[:2])
    )
    pairs = pd.DataFrame(np.array(shared)[np.column_stack(np.triu_indices(len(shared), 1))])
    pairs.columns = list(PAIR)
    tables, dots = [], []
    for each in comparisons:
        rng = each.generator(seed, "links")
        tables.append(feature_table(each, values, pairs, settings.permutations, rng))
        if each.model.smallest_p > settings.alpha:  # No data could pass, so p would mislead.
            tables[-1]["p_value"] = np.nan
        clearest = int(tables[-1]["statistic"].abs().fillna(0).argmax())
        own = subject_table(each, labels, each.values(values)[:, clearest])
        dots.append(own.assign(**pairs.iloc[clearest]))
    return joined(tables, settings.alpha), pd.concat(dots)
