"""The methods text of the fusion."""

from dynconn.report import fmri, preprocessing
from dynconn.report.fusion.results import FusionResults
from dynconn.report.words import count, number, series


def methods_text(results: FusionResults) -> str:
    return " ".join(part(results) for part in (_bold, _eeg, _model, _penalties, _tests))


def _bold(results: FusionResults) -> str:
    applied = [run["fmri"] for run in results.runs]
    images = any(run["source"] != "arrays" for run in applied)
    return fmri.cleaning_text(applied) + (
        " Each source's series was standardised." if images else ""
    )


def _eeg(results: FusionResults) -> str:
    runs = [run["eeg"] for run in results.runs if run["eeg"]]
    if not runs:
        return "The EEG spectrum at each volume was given as prepared arrays."
    ways = dict.fromkeys(
        "its volume markers" if run["marker"] else "the TR and an offset" for run in runs
    )
    text = f"The EEG was aligned to the fMRI by {series(ways, 'or')}."
    if n_subtracted := sum(run["subtracted"] for run in runs):
        text += (
            f" In {n_subtracted} of {count(len(runs), 'run')}, gradient artefacts were removed by "
            "subtracting the mean of the 24 nearest volumes (Allen et al. 2000)."
        )
    if n_pulsing := sum(run.get("pulse") == "subtracted" for run in runs):
        text += (
            f" In {n_pulsing} of {count(len(runs), 'run')}, the pulse artefact was removed by an "
            "optimal basis set (Niazy et al. 2005): the mean beat, and those of its first four "
            "principal components that were over twice as strong at the beats as between them."
        )
    frequencies = results.group_maps["frequency"].to_numpy()
    lengths = series(map(number, sorted({run["segment"] for run in runs})), "or")
    applied = [
        run["eeg"]["cleaning"] | {"subject": run["subject"]} for run in results.runs if run["eeg"]
    ]
    return (
        f"{text} {preprocessing.cleaning_text(applied, results.quality, results.cleaning)} "
        f"Multitaper spectra (Thomson 1982) from {number(frequencies[0])} to "
        f"{number(frequencies[-1])} Hz, with a bandwidth of {number(runs[0]['bandwidth'])} Hz, "
        f"were taken of {lengths} s of average-referenced EEG around each volume."
    )


def _model(results: FusionResults) -> str:
    settings = results.settings
    template = any(own["template_head"] for own in results.applied.values())
    head = "of a three-layer template head" if template else "that was supplied"
    eeg_order = (
        "the EEG's order from explained variance and core consistency (Bro and Kiers 2003), short "
        "of splitting a rhythm in two,"
    )
    eeg_order = count(settings.eeg_atoms, "EEG atom") if settings.eeg_atoms else eeg_order
    fmri_order = "the fMRI's order from explained variance"
    fmri_order = count(settings.fmri_atoms, "fMRI atom") if settings.fmri_atoms else fmri_order
    text = (
        "The spectra and the BOLD series were decomposed by coupled matrix–tensor factorisation "
        f"(Karahan 2015) on {count(results.group_maps.sizes['site'], 'cortical source')}, with "
        "non-negative, sparse, smooth maps that do not overlap within a modality. The lead field "
        f"{head} was {'squared entry by entry' if settings.square_lead_field else 'not squared'}. "
        f"The fit started from separate decompositions, with {eeg_order} and {fmri_order}"
    )
    if settings.common_atoms is None:
        text += (
            ". Two atoms were made common if the EEG topography and the projected fMRI map had a "
            f"concordance of at least {number(settings.min_agreement)}, which at most "
            f"{number(100 * settings.max_chance)}% of other placements of the map reached."
        )
    else:
        text += f". The {count(settings.common_atoms, 'best-agreeing pair')} became common."
    return text


def _penalties(results: FusionResults) -> str:
    settings, text = results.settings, ""
    names = {"sparsity": "sparsity", "smoothness": "smoothness", "fmri_weight": "the fMRI's weight"}
    given = {words: getattr(settings, name) for name, words in names.items()}
    if free := [words for words, value in given.items() if value in (None, "bic")]:
        text += f" The Bayesian information criterion chose {series(free)}."
    if fixed := [
        f"{words} to {number(value)}" for words, value in given.items() if words not in free
    ]:
        text += f" We set {series(fixed)}."
    return text.strip()


def _tests(results: FusionResults) -> str:
    settings, text = results.settings, ""
    if settings.restarts:
        text += (
            f"Stability is the share of {count(settings.restarts, 'restart')}, each on three "
            "quarters of the volumes, that returned an atom. "
        )
    text += (
        "The correlation of a common atom's two time courses was tested against "
        f"{count(settings.surrogates, 'phase-randomised surrogate')} (Theiler et al. 1992), at lag "
        f"0 and at its largest within ±{results.lag(float(results.shown[0].atoms['lag'].max()))}."
    )
    if results.n_subjects > 1:
        text += (
            " Atoms were matched across subjects by average-linkage clustering of their maps and "
            "spectra, and their correlations were tested by sign flips."
        )
    response = ", convolved with SPM's haemodynamic response," if results.lag_unit == "s" else ""
    return (
        f"{text} For comparison, band power averaged over channels{response} was the regressor of "
        "a general linear model with AR(1) noise (Goldman et al. 2002) in nilearn (Abraham et al. "
        f"2014), at a false discovery rate of {number(settings.alpha)}."
    )
