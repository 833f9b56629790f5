"""The methods text on head models, atlases and the signals of regions."""

from pathlib import Path

from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.head.parcellation import LOBES
from dynconn.methods.sources.region_filters import REGULARISATION
from dynconn.settings.space import FEWEST_FOR_REGIONS, HeadSettings, SpaceSettings

_ATLASES = {
    "desikan_killiany": "the 68 of the Desikan–Killiany atlas (Desikan et al. 2006)",
    "lobes": "five lobes a side, merged from the Desikan–Killiany atlas (Desikan et al. 2006)",
    "coordinates": "22 areas defined by MNI coordinates",
}


def atlas_words(atlas: Path | str | None) -> str:
    """Completes "Regions were …"."""
    if isinstance(atlas, Path):
        return f"those of {atlas.name}"
    return _ATLASES[atlas or "desikan_killiany"]


def head_words(settings: HeadSettings) -> str:
    """Completes "Sources were dipoles …"."""
    if settings.forward:
        return "in the given forward solutions."
    return (
        "at 5,124 places on the fsaverage white surface (Fischl et al. 1999). Lead fields came "
        "from a three-layer boundary element model (0.3, 0.006 and 0.3 S/m) of fsaverage's inner "
        "skull and shells 6 and 12 mm outside it."
    )


def region_methods(settings: SpaceSettings, regions: list[str]) -> str:
    """Sentences to append to a methods text; none for the scalp."""
    if settings.space != "cortex":
        return ""
    return (
        f" Sources were freely turning dipoles {head_words(settings)} Regions were "
        f"{atlas_words('lobes' if _too_sparse(settings, regions) else settings.atlas)}. A region's "
        "signal came from the depth-weighted minimum-norm filter that drew the largest share of "
        f"its output from around the region's centre (λ = {REGULARISATION:g} λmax)."
    )


def region_caveats(settings: SpaceSettings, regions: list[str], measure: str) -> list[str]:
    if settings.space != "cortex":
        return []
    texts = [
        "An edge places its two ends to about 3 cm. Deep and medial regions mostly echo the cortex "
        "above them."
    ]
    if _too_sparse(settings, regions):
        texts.append(f"With under {FEWEST_FOR_REGIONS} channels, the regions are whole lobes.")
    if not MEASURES[measure].lagged:
        texts.append(
            f"Neighbouring regions share their signal, which {MEASURES[measure].label} takes for a "
            "connection. `dwpli` does not, and nor do the verdicts."
        )
    return [" ".join(texts)]


def _too_sparse(settings: SpaceSettings, regions: list[str]) -> bool:
    return not settings.atlas and len(regions) <= 2 * len(LOBES)
