"""Putting a scan on a map with true lengths, where its own coordinates are stretched or Earth-centred."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import ParameterError
from ...geo.frames import Frame, frame_name, move_points, own_frame, parse_crs, utm_frame, working_frame
from .units import same_unit, unit_words

WGS84_CENTRED = "EPSG:4978"
# The distances of land from the Earth's centre, from the poles to the highest ground, in metres.
EARTH_RADII = (6.35e6, 6.39e6)
HIGHEST_GROUND = 9_000.0
# A scan this near its own origin is in the scanner's coordinates, whatever system its header names.
LOCAL_REACH = 10_000.0


@dataclass(frozen=True)
class Relocation:
    """From a file's coordinates around `middle`, which `scale` turns into metres, to those of `target`.

    `source` is None where they are Earth-centred, and `transformer` then takes all three.
    """

    middle: Floats
    scale: Floats
    source: Frame | None
    target: Frame
    note: str = ""
    transformer: Any = None

    def __call__(self, points: Floats) -> Floats:
        """Rows x and y in the target's unit, and z in metres."""
        x, y, z = points * self.scale[:, None]
        if self.source is None:
            return np.array(self.transformer.transform(x, y, z))
        x, y = np.divide(move_points(x, y, self.source, self.target), self.target.metres_per_unit)
        return np.array([x, y, z])

    def place(self, given: Sequence[float]) -> tuple[float, float]:
        """A user's x and y in the target's coordinates, whether they were given in those or in the file's."""
        own = np.array([*given, self.middle[2]])
        moved, middle = self(np.array([own, self.middle]).T).T
        is_own = self.source and math.dist(given, self.middle[:2]) < math.dist(given, middle[:2])
        x, y = moved[:2].tolist() if is_own else given
        return x, y


def find_relocation(place: Floats, scale: Floats, crs: str | None, centred: str | None) -> Relocation | None:
    """What a scan around `place` needs, if anything. `centred` is the Earth-centred system that it names."""
    x, y, z = metres = place * scale
    is_on_the_globe = EARTH_RADII[0] < np.linalg.norm(metres) < EARTH_RADII[1]
    if is_on_the_globe and (centred or abs(z) > HIGHEST_GROUND):
        return _from_centre(place, scale, centred)
    if crs is None or not np.hypot(x, y) > LOCAL_REACH or not parse_crs(crs).is_projected:
        return None
    own, note = own_frame(crs), ""
    # E57 should be in metres whatever its system counts in, but not every program converts.
    other_unit = not same_unit(own.metres_per_unit, scale[0])
    if other_unit and _is_in_use(place[:2] * own.metres_per_unit, own) and not _is_in_use(metres[:2], own):
        note = f"Its coordinates fit its coordinate system only as {unit_words(own.metres_per_unit)}"
        return Relocation(place, np.full(3, own.metres_per_unit), own, own, f"{note}, and were read so.")
    try:
        target, _ = working_frame(own, (x, y, x, y))
    except ParameterError:
        return None
    if target != own:
        note = f"It is in {frame_name(own)}, which stretches distances, {_moved_to(target)}"
    return Relocation(place, scale, own, target, note) if note or other_unit else None


def _from_centre(place: Floats, scale: Floats, centred: str | None) -> Relocation:
    from pyproj import Transformer

    source = parse_crs(centred or WGS84_CENTRED)
    scale = np.full(3, scale[0])
    x, y, z = (place * scale).tolist()
    longitude, latitude, _ = Transformer.from_crs(source, "EPSG:4979", always_xy=True).transform(x, y, z)
    target = utm_frame(longitude, latitude)
    transformer = Transformer.from_crs(source, parse_crs(target.crs).to_3d(), always_xy=True)
    note = f"Its coordinates {'are' if centred else 'look'} Earth-centred, {_moved_to(target)}"
    return Relocation(place, scale, None, target, note, transformer)


def _moved_to(target: Frame) -> str:
    return f"so it was moved to {frame_name(target)}. Its plot and disks are in that system."


def _is_in_use(place: Floats, frame: Frame) -> bool:
    """Whether a place lies in the region for which its coordinate system is meant."""
    area = parse_crs(frame.crs).area_of_use
    longitude, latitude = move_points(place[0], place[1], frame, Frame("EPSG:4326"))
    return bool(area and area.west <= longitude <= area.east and area.south <= latitude <= area.north)
