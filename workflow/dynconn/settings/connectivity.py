"""All that the connectivity stage needs to know, gathered from a study's sections."""

from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.base import Settings
from dynconn.settings.preprocess import Reference

NETWORKS = {"states": ConnectivitySettings, "contrast": NetworkSettings}
"""The analyses whose networks the stage computes, with the part of their settings that says how."""


class Connectivity(Settings):
    networks: ConnectivitySettings | NetworkSettings
    reference: Reference | None = None
    min_trials: int = 1
