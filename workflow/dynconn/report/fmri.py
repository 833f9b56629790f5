"""The methods text of fMRI cleaning, from what was applied."""

from collections.abc import Iterator
from typing import Any

from dynconn.report.words import count, number, series

_SOURCES = {
    "nifti": "sampled from images in MNI space to the cortex with nilearn (Abraham et al. 2014)",
    "gifti": "averaged from the fsaverage surface to the source mesh",
    "atlas": "reduced from images to regions with nilearn (Abraham et al. 2014)",
    "cifti": "read from CIFTI files as the mean series of regions",
    "table": "given as region series",
    "arrays": "given as prepared arrays",
}


def warnings(runs: list[dict[str, Any]]) -> Iterator[str]:
    if n_suspect := sum("seems_transposed" in run for run in runs):
        yield (
            f"The fMRI of {count(n_suspect, 'run')} may be transposed, which would void the "
            "results: it is smoother from site to site than in time. The quality section names "
            "the files. A table needs a row for each volume, and prepared “bold” a column."
        )
    if n_without := sum("lacks_confounds" in run for run in runs):
        yield (
            f"No table of confounds was found for {count(n_without, 'run')} from fMRIPrep, so head "
            "motion was not removed, and it can link any regions. Put the table beside the image, "
            "or name it in the “confounds” column."
        )


def cleaning_text(applied: dict[str, Any] | list[dict[str, Any]]) -> str:
    """`applied` is `Bold.applied` of one run or of several."""
    runs = applied if isinstance(applied, list) else [applied]
    sources = series(dict.fromkeys(_SOURCES[run["source"]] for run in runs), "or")
    trs = series(map(number, sorted({run["tr"] for run in runs if run.get("tr")})), "or")
    text = "The fMRI data" + (f" (TR {trs} s)" if trs else "") + f" were {sources}."
    if atlases := dict.fromkeys(run["atlas"] for run in runs if "atlas" in run):
        text += f" The regions were those of the atlas {series(atlases)}."
    if any(run["detrended"] for run in runs):
        removed = ["a linear trend"]
        if cutoffs := sorted({run["high_pass"] for run in runs if run["high_pass"]}):
            removed.append(f"cosines below {series(map(number, cutoffs), 'or')} Hz")
        if names := list(dict.fromkeys(name for run in runs for name in run["confounds"])):
            listed = f" ({', '.join(names)})" if len(names) <= 12 else ""
            removed.append(count(len(names), "confound") + listed)
        text += f" One regression removed {series(removed)}."
    if left_out := sum(run["n_left_out"] for run in runs):
        limits = [run["max_motion"] for run in runs if "max_motion" in run]
        causes = ["missing values", "an unsteady signal"]
        causes += [f"a framewise displacement over {number(limits[0])} mm"] if limits else []
        text += f" For {series(causes, 'or')}, {count(left_out, 'volume')} took no part."
    return text
