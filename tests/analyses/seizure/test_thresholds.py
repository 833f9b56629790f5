import numpy as np
import pandas as pd

from dynconn.analyses.seizure.thresholds import left_out_rows


def tradeoff(chances=288, **subjects):
    """Each subject has the peak score of one seizure, and those of any false alarms."""
    rows = [
        {"subject": name, "detector": "graph", "primary": True, "threshold": threshold}
        | {"seizures": 1, "hits": int(peak >= threshold), "hours": 24.0}
        | {"false_alarms": sum(each >= threshold for each in false)}
        | dict.fromkeys(["sensitivity", "precision", "f1", "false_alarms_per_day", "latency"], 0.0)
        for name, (peak, *false) in subjects.items()
        for threshold in np.arange(1.0, 13)
    ]
    return pd.DataFrame([*rows, rows[0] | {"detector": "always_on", "false_alarms": chances}])


def chosen(table, most_per_day=None):
    return pd.DataFrame(left_out_rows(table, most_per_day)).set_index("subject")


def test_a_subject_has_no_say_in_their_own_threshold():
    rows = chosen(tradeoff(a=(10, 3), b=(10, 3), c=(5, 3)))
    assert rows["threshold"].to_dict() == {"a": 5, "b": 5, "c": 7, "all": 5}
    # At the common threshold all three would be found.
    assert rows["hits"].to_dict() == {"a": 1, "b": 1, "c": 0, "all": 2}


def test_a_limit_on_false_alarms_replaces_the_f1():
    table = tradeoff(a=(10, 7), b=(10, 7), c=(5, 7))
    assert [chosen(table, most)["threshold"]["all"] for most in (0, 1)] == [9, 3]


def test_two_patients_or_only_excerpts_are_too_little():
    assert not list(left_out_rows(tradeoff(0, a=(10,), b=(10,), c=(5,)), None))
    assert not list(left_out_rows(tradeoff(a=(10, 3), b=(10, 3)), None))
