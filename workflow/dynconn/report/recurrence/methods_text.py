"""The methods text of the recurrence analysis."""

from dynconn.methods.recurrence.constants import N_SPLITS, SLIDING_WINDOWS, STABLE
from dynconn.methods.recurrence.features import N_COMPONENTS, N_FMRI_COMPONENTS
from dynconn.report.comparisons.wording import design_methods
from dynconn.report.cortex_text import region_methods
from dynconn.report.fmri import cleaning_text
from dynconn.report.recurrence.results import RecurrenceResults
from dynconn.report.words import REFERENCES, number, series


def methods_text(results: RecurrenceResults) -> str:
    parts = [
        _features(results),
        "The features were standardised for each subject and session, and reduced to the "
        "combinations that persisted most from one window to the next. The largest persistence was "
        f"compared with that of {results.test.n_surrogates} sets of stationary surrogates, which "
        "kept each session's spectra and cross-spectra (Prichard and Theiler 1994).",
    ]
    if results.n_states > 1:
        parts += [_model(results), _tests(results)]
    return " ".join(filter(None, parts))


def _features(results: RecurrenceResults) -> str:
    runs, count = results.recordings, len(results.nodes)
    windows = series(dict.fromkeys(number(run["window"], 2) for run in runs), "or")
    most = N_COMPONENTS if results.is_eeg else N_FMRI_COMPONENTS
    components = f"up to {most} principal components of all subjects"
    if not results.is_eeg:
        return (
            f"{cleaning_text([run['applied'] for run in runs])} Adjoining windows of {windows} s "
            f"were described by the log variance of {count} regions and the log-covariance of "
            f"{components}."
        )
    edges, nodes = runs[0]["bands"], "regions" if results.settings.space == "cortex" else "channels"
    bands = series(f"{edges[own][0]:g}–{edges[own][1]:g}" for own in results.maps["band"].values)
    return (
        f"Recurring states were sought in adjoining windows of {windows} s of "
        f"{REFERENCES[runs[0]['reference']]}. At {bands} Hz, each window was described by the log "
        f"power of {count} {nodes} and the cross-spectrum of {components}."
    ) + region_methods(results.settings, results.nodes)


def _model(results: RecurrenceResults) -> str:
    splits = f"up to {N_SPLITS} random splits into {results.halves}"
    kappa = "Cohen's κ between the two halves' timelines for the state where it was least"
    count = (
        f"The number of states was set to {results.n_states}. Their stability, over {splits}, was "
        f"{kappa}."
        if results.settings.n_states
        else f"From 2 to {results.selection['n_states'].max()} states were fitted in {splits}. The "
        "largest number was taken that clearly predicted the other half better and whose "
        f"stability, {kappa}, reached {STABLE:g}; failing that, the most stable."
    )
    return (
        "A hidden Markov model (Rabiner 1989) with Gaussian states of one covariance was fitted to "
        f"all subjects, with an offset and a gain for each. {count} Timelines are the likeliest "
        "paths. For comparison, k-means clustered the features' means over sliding stretches of "
        f"{SLIDING_WINDOWS} windows (after Allen et al. 2014). For the states' maps, each window "
        "was assigned from its two neighbours, by a model fitted without it."
    )


def _tests(results: RecurrenceResults) -> str:
    parts = []
    if results.states["kind"].notna().any():
        parts.append(
            "On those assignments, each state was compared with the mean of the others by sign "
            "flips, with Holm's correction (Holm 1979). Coupling counted as different where both "
            "squared lagged coherence (Pascual-Marqui 2007) and the squared imaginary "
            "cross-spectrum (Nolte et al. 2004) differed; activity was each node's log power."
        )
    if len(results.tests):
        parts.append(
            "Occupancy, dwell time, visit rate and transition probabilities were compared on "
            "stretches cut to a common length, by permutation, and corrected together by the "
            "maximum statistic (Nichols and Holmes 2002)."
        )
        parts.append(design_methods(results.tests, results.design))
    return " ".join(filter(None, parts))
