"""Disjoint sets, for counting connected components."""

from ..arrays import Ints
from ..compiled import inlined


@inlined
def root(parents: Ints, i: int) -> int:
    while parents[i] != i:
        parents[i] = parents[parents[i]]
        i = parents[i]
    return i
