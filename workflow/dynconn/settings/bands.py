"""One band, or several named ones, for an analysis of networks."""

from typing import Annotated

from pydantic import Field

from dynconn.errors import InputError
from dynconn.settings.base import Band, Settings

Bands = Annotated[dict[Annotated[str, Field(min_length=1)], Band], Field(min_length=1)]


def band_label(band: tuple[float, float] | None) -> str:
    return f"{band[0]:g}-{band[1]:g} Hz" if band else "broadband"


def require_one_way(settings: Settings, analysis: str) -> None:
    if "band" in settings.model_fields_set and all(map(vars(settings).get, ("band", "bands"))):
        raise InputError(f"`{analysis}` has both `band` and `bands`. Keep one of them.")
