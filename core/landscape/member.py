"""What sets one layout of a landscape apart from the others of its ensemble."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..model.parameters import Parameters
from .landscape import Landscape


class Member(NamedTuple):
    """Parameters and a seed, and by name what was drawn with them: covariate `weights`, and `zones`' own."""

    parameters: Parameters
    seed: int
    weights: Mapping[str, float] = {}
    zones: Mapping[str, "Member"] = {}

    def ground(self, landscape: Landscape) -> Landscape:
        """`landscape` with this member's weights and zones."""
        if not (self.weights or self.zones):
            return landscape
        zones = tuple(
            replace(zone, parameters=own.parameters, weights=dict(own.weights))
            if (own := self.zones.get(zone.name))
            else zone
            for zone in landscape.zones
        )
        return replace(landscape.with_weights(self.weights), zones=zones)
