"""All that the connectivity stage needs to know, gathered from a study's sections."""

from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.base import Settings
from dynconn.settings.preprocess import Reference
from dynconn.settings.space import SpaceSettings

NETWORKS = {"states": ConnectivitySettings, "contrast": NetworkSettings}
"""The analyses whose networks the stage computes, with the part of their settings that says how."""


class Connectivity(Settings):
    networks: ConnectivitySettings | NetworkSettings
    space: SpaceSettings = SpaceSettings()
    reference: Reference | None = None
    min_trials: int = 1
