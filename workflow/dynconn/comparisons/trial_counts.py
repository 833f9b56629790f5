"""Keeps a difference in the number of trials from passing for one between people."""

import pandas as pd

from dynconn.settings.design import Entry, StudyDesign

NAME = "trial count"


def adjusting_for_trials(design: StudyDesign, labels: pd.DataFrame) -> StudyDesign:
    """For a measure whose chance level falls with the root of each row's `n_trials`, as PLV's."""
    if labels["n_trials"].nunique() < 2:
        return design
    entries = [
        Entry(
            subject=row.subject,
            session=row.session,
            condition=row.condition,
            values={NAME: row.n_trials**-0.5},
        )
        for row in labels.itertuples()
    ]
    covariates = [*(design.settings.covariates or []), NAME]
    settings = design.settings.model_copy(update={"covariates": covariates})
    return design.model_copy(update={"settings": settings, "entries": design.entries + entries})
