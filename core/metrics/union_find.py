"""Disjoint sets, for counting connected components."""

import numpy as np

from ..arrays import Ints
from ..compiled import inlined


@inlined
def root(parents: Ints, i: int) -> int:
    # Most members are within two steps of their root, so those are taken without asking.
    top = parents[np.uint64(parents[np.uint64(i)])]
    while parents[np.uint64(top)] != top:
        parents[np.uint64(top)] = parents[np.uint64(parents[np.uint64(top)])]
        top = parents[np.uint64(top)]
    parents[np.uint64(i)] = top
    return top
