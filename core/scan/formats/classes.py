"""The classes that a scan gives its points, by their numbers in the LAS standard."""

from collections.abc import Sequence

from ...arrays import Bools, Floats

GROUND, LOW_NOISE, HIGH_NOISE = 2, 7, 18
# Our own number, for a point of any class that is flagged as deleted.
WITHHELD = -1
# As PDAL, lidR and CloudCompare name the field in other formats.
FIELD_NAMES = ("classification", "scalar_classification")


def wanted_fields(names: Sequence[str]) -> list[int]:
    """Where x, y and z are among lower-case `names`, and then the class if there is one."""
    return [names.index(name) for name in (*"xyz", *(name for name in FIELD_NAMES if name in names))][:4]


def split_classes(block: Floats) -> tuple[Floats, Bools | None, int, int]:
    """The points that are kept, which of them are ground, and the numbers of noise and withheld points."""
    if len(block) == 3:
        return block, None, 0, 0
    points, classes = block[:3], block[3]
    noise, withheld = (classes == LOW_NOISE) | (classes == HIGH_NOISE), classes == WITHHELD
    ground = classes == GROUND
    if not (kept := ~(noise | withheld)).all():
        points, ground = points.compress(kept, axis=1), ground[kept]
    return points, ground if ground.any() else None, int(noise.sum()), int(withheld.sum())
