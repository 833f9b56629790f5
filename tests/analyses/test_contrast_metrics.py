import numpy as np
import pandas as pd

from dynconn.analyses.contrast.metrics import graph_metrics, metric_table, with_notes
from dynconn.comparisons.questions import comparisons_of
from dynconn.comparisons.tables import joined
from dynconn.methods.edges import edge_nodes, to_matrices
from dynconn.settings.analyses.contrast import ComparisonSettings
from dynconn.settings.design import StudyDesign


def notes(first, second):
    labels = pd.DataFrame({"subject": [*range(20)] * 2, "condition": np.repeat(["a", "b"], 20)})
    (comparison,) = comparisons_of(labels, StudyDesign())
    values, features = graph_metrics(to_matrices(np.vstack([first, second])), list("abcdefghij"))
    whole, settings = (features["node"] == "all").to_numpy(), ComparisonSettings(permutations=199)
    table = joined([metric_table(comparison, values, features, whole, settings, 0)], 0.05)
    return (
        with_notes(table, 0.05).query("significant").set_index("metric")["note"].notna().to_dict()
    )


def test_a_metric_that_only_follows_strength_gets_a_note(rng):
    first, second = rng.uniform(0.2, 0.4, (2, 20, 45))
    gains = rng.uniform(1, 1.6, (20, 1))
    assert notes(first, second * gains) == {"strength": False, "efficiency": True}
    inside = np.equal(*(ends < 5 for ends in edge_nodes(10)))
    assert notes(first, second * gains * np.where(inside, 1.5, 0.6))["modularity"] is False
