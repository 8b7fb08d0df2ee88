"""The released address of the scene that `scan_scene` takes, which lives in `virtual/`."""

from .virtual.scene import Scene

__all__ = ["Scene"]
