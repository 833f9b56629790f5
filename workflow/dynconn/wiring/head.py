"""The input files of a rule that may work on the cortex."""

from collections.abc import Iterable

from dynconn.settings.space import SpaceSettings

TEMPLATE_HEAD = "results/template_head.nc"


def head_inputs(settings: SpaceSettings, subjects: Iterable[str]) -> dict[str, list[str]]:
    """`template` is for the step. The user's own files are listed so that a change reruns it."""
    on_template = settings.space == "cortex" and not settings.forward
    own = {str(file) for subject in subjects for file in settings.head_files(subject)}
    return {"template": [TEMPLATE_HEAD] if on_template else [], "head_files": sorted(own)}
