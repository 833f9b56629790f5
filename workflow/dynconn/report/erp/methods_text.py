"""The methods text of the waveform analysis."""

from dynconn.methods.erp.extraction import SPLITS
from dynconn.report.erp.results import ErpResults
from dynconn.report.words import REFERENCES, number, series


def methods_text(results: ErpResults) -> str:
    times, arrays = results.milliseconds.round(), results.arrays
    ways = {
        "learned": "their common part in learned dictionaries",
        "dct": "their common part in the discrete cosine basis",
        "average": "their plain average",
    }
    methods = results.labels("extraction")
    text = (
        f"Event-related waveforms from {number(times[0])} to {number(times[-1])} ms were computed "
        f"on {REFERENCES[arrays.attrs['reference']]} at {series(results.labels('electrode'))}, as "
        f"{series((ways[name] for name in methods), 'and as')}."
    )
    if len(methods) > 1:
        common, own = arrays.attrs["sparsity"]
        text += (
            f" Orthogonal matching pursuit chose {common} atoms for the common part and {own} for "
            f"each electrode's innovation (Mahyari 2017).{_learning(results)} {_scoring(results)}"
        )
    return text


def _learning(results: ErpResults) -> str:
    if not results.has_atoms:
        return ""
    folds = min(results.settings.folds, results.fewest_subjects)
    source = f"the other subjects ({folds} folds)" if folds > 1 else "the subject's own trials"
    return (
        f" For each condition, two dictionaries of {results.arrays.sizes['atom']} atoms were "
        f"learned from {source} by {results.settings.iterations} rounds of structured K-SVD "
        "(Aharon et al. 2006)."
    )


def _scoring(results: ErpResults) -> str:
    ways = {
        "trials": f"the average of the held-out half of the trials, in {SPLITS} random splits",
        "electrodes": "each electrode in turn, held out from the extraction",
    }
    text = (
        "Each method was scored by the root mean square difference from "
        f"{series((ways[name] for name in results.unseen), 'or from')}"
    )
    if results.fewest_subjects < 2:
        return f"{text}."
    return (
        f"{text}, and compared with averaging by two-sided sign-flip permutation across subjects, "
        "corrected over methods and conditions."
    )
