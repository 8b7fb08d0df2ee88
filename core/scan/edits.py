"""Corrections to disks, kept apart from the disks so that they outlive a new extraction."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ParameterError
from ..model.observations import Mosaic


@dataclass(frozen=True)
class Disk:
    x: float
    y: float
    r: float


@dataclass(frozen=True)
class DiskEdit:
    """Replace the `old` disk by the `new`. With no `old` it adds one, and with no `new` it deletes one."""

    old: Disk | None = None
    new: Disk | None = None


def disk_at(mosaic: Mosaic, x: float, y: float) -> int | None:
    """The disk under a point; of several, the one whose centre is nearest for its size."""
    depth = np.hypot(mosaic.x - x, mosaic.y - y) / mosaic.r
    return int(depth.argmin()) if (depth <= 1).any() else None


def apply_edits(mosaic: Mosaic, edits: Iterable[DiskEdit]) -> Mosaic:
    """The mosaic after each edit in turn. An edit finds its disk by place, so a refit may have shifted it."""
    for edit in edits:
        mosaic = _apply(mosaic, edit)
    return mosaic


def check_disk(disk: Disk, mosaic: Mosaic) -> None:
    if not mosaic.contains(np.array([disk.x]), np.array([disk.y]))[0]:
        raise ParameterError("That place is outside the plot. Put the shrub's centre inside the outline.")
    if not 0 < disk.r < math.inf:
        raise ParameterError(f"The radius is {disk.r:g} m. Give one above 0.")


def _apply(mosaic: Mosaic, edit: DiskEdit) -> Mosaic:
    table = np.column_stack(
        [mosaic.x, mosaic.y, mosaic.r, mosaic.r * np.nan if mosaic.h is None else mosaic.h]
    )
    known = table[np.isfinite(table[:, 3]), 3]
    place, height = mosaic.count, np.median(known) if len(known) else np.nan
    # A refit may find by itself a shrub that had been added, which must not then be there twice.
    target = edit.old or edit.new
    if target and mosaic.count:
        distance = np.linalg.norm(table[:, :3] - [target.x, target.y, target.r], axis=1)
        if distance.min() < (0.75 if edit.old else 0.4) * target.r:
            place = int(distance.argmin())
            height, table = table[place, 3], np.delete(table, place, axis=0)
    if edit.new and mosaic.contains(np.array([edit.new.x]), np.array([edit.new.y]))[0]:
        table = np.insert(table, place, [edit.new.x, edit.new.y, edit.new.r, height], axis=0)
    x, y, r, h = table.T
    return replace(mosaic, x=x, y=y, r=r, h=None if mosaic.h is None else h)
