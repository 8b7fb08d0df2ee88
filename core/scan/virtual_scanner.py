"""The released address of the virtual scanner, which lives in `virtual/`."""

from .virtual.scanner import FIVE_STATIONS, NINE_STATIONS, ONE_STATION, scan_scene, write_las
from .virtual.scene import Scene

__all__ = ["FIVE_STATIONS", "NINE_STATIONS", "ONE_STATION", "Scene", "scan_scene", "write_las"]
