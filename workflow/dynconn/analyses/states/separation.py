"""The split into background and innovations, as the group steps share it."""

from dynconn.analyses.states.group import GroupNetworks
from dynconn.methods.states.innovation import Separation, edge_order
from dynconn.settings.analyses.states import SeparationSettings


def separation_of(group: GroupNetworks, settings: SeparationSettings) -> Separation:
    order = edge_order(group.channels, group.positions)
    return Separation(order, settings.common_basis, settings.innovation_basis, settings.recovery)
