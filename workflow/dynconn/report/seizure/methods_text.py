"""The methods paragraph of the seizure analysis."""

from dynconn.methods.seizure.alarms import MERGE_WITHIN
from dynconn.report.seizure.results import SeizureResults, unit
from dynconn.report.words import number

_DESCRIPTIONS = {
    "graph": "The graph detector took each derivation's rise of power in seven bands from 2 to 22 "
    "Hz, discounted what slow artefacts, muscle and posterior alpha explained, smoothed it "
    "over {smoothing:g} s, discounted {widespread:.0%} of the median derivation's rise, and "
    "averaged the strongest derivations without the most suspect electrode",
    "crv": "The CRV detector, reconstructed after Maheshwari (2022), took the {sides} the distance "
    "between consecutive characteristic response vectors of eigenvectors {first} to {last} of the "
    "heat-kernel Laplacian, whose width came from the {sigma}",
    "line_length": "The line-length detector (Esteller et al. 2001) took the mean rise of line "
    "length over the derivations",
    "amplitude": "The amplitude detector took the largest absolute value, without a baseline",
}


def methods_text(results: SeizureResults) -> str:
    settings = results.settings
    first, last = settings.crv_eigenvectors
    sides = "departure either way of" if settings.crv_two_sided else "rise of"
    sentences = [
        "Seizures were detected causally and without training. Referential channels were turned "
        "into bipolar derivations; all were filtered forwards only (Butterworth, 0.5–30 Hz) and "
        f"scored in {number(settings.window)} s windows every {number(settings.step)} s. The "
        f"baseline was the median of the last {number(settings.baseline)} s, allowed to rise by 1 "
        "dB a minute."
    ]
    details = {"smoothing": settings.graph_smoothing, "widespread": settings.graph_widespread}
    sentences += [
        _DESCRIPTIONS[name].format(
            first=first, last=last, sides=sides, sigma=settings.crv_sigma, **details
        )
        + f" (threshold {number(settings.threshold(name))} {unit(name)})."
        for name in settings.detectors
    ]
    sentences.append(
        "An alarm sounded once a score had reached its threshold for "
        f"{number(settings.min_duration)}"
        " s within "
        f"{number(round(1.25 * settings.min_duration / settings.step) * settings.step)} s; "
        f"alarms less than {MERGE_WITHIN:g} s apart were merged."
    )
    if len(results.unlabelled) < len(results.inventory):
        sentences.append(
            "Events were scored with timescoring by the SzCORE rules (Dan et al. 2024): a tolerance"
            " of 30 s before and 60 s after a seizure, and events split at 300 s. Figures were "
            "computed per subject and then averaged. Latency is a subject's median time from onset "
            "to alarm; a window counted as ictal if its middle lay in a seizure."
        )
    if len(results.thresholds):
        sentences.append(
            f"Each subject was also scored at the threshold that gave the others {results.aim}."
        )
    return " ".join(sentences)
