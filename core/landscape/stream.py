"""A layout as a stream of pieces, so that a writer holds only a few of them at a time."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise

import numpy as np

from ..cluster import map_jobs
from ..model.candidate_rate import Level
from ..model.observations import Mosaic
from ..model.parameters import Parameters
from ..model.window import Bounds
from ..progress import Progress, silent
from .landscape import Landscape
from .tiles import Placement, expected_count, join_mosaics, plan_placement

# No normal draw of the generator lies further out than this many standard deviations.
FARTHEST_DRAW = 7.0


@dataclass(frozen=True)
class ShrubStream:
    """Shrubs with heights, to be read once.

    Attributes
    ----------
    pieces
        Mosaics, each with the y south of which no later piece has a centre.
    count, widest, tallest
        About how many shrubs will come, and bounds on their radius and height.
    """

    landscape: Landscape
    pieces: Iterator[tuple[Mosaic, float]]
    count: float
    widest: float
    tallest: float

    def mosaics(self) -> Iterator[Mosaic]:
        return (mosaic for mosaic, _ in self.pieces)

    def strips(self, edges: Sequence[float]) -> Iterator[Mosaic]:
        """For each band of ground between two rising `edges` of y, the shrubs that reach into it."""
        window, settled = self.landscape.window, -np.inf
        held: list[Mosaic] = []
        for south, north in pairwise(edges):
            while settled < north + self.widest and (piece := next(self.pieces, None)):
                held.append(piece[0])
                settled = piece[1]
            held = [part for part in held if (part.y + part.r > south).any()]
            reaching = (part.select((part.y + part.r > south) & (part.y - part.r < north)) for part in held)
            yield join_mosaics(reaching, window)
        for _ in self.pieces:  # whoever counts the pieces must see them all
            pass


def stream_mosaic(mosaic: Mosaic, landscape: Landscape, progress: Progress = silent) -> ShrubStream:
    """A layout that is already in memory, and has heights."""
    assert mosaic.h is not None

    def pieces() -> Iterator[tuple[Mosaic, float]]:
        starts = range(0, mosaic.count, 100_000)
        lowest_from = np.append(np.minimum.accumulate(mosaic.y[::-1])[::-1], np.inf)
        for start in starts:
            end = min(start + starts.step, mosaic.count)
            progress(start / mosaic.count, "Writing shrubs")
            yield mosaic.select(np.arange(start, end)), float(lowest_from[end])

    return ShrubStream(landscape, pieces(), mosaic.count, mosaic.r.max(initial=0), mosaic.h.max(initial=0))


def stream_layouts(
    landscape: Landscape,
    members: Sequence[tuple[Parameters, int]],
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Generator[ShrubStream, None, None]:
    """One stream for each pair of parameters and seed. Read each to its end before taking the next.

    All members' tiles form one queue, so that many small layouts keep a cluster as busy as a large one.
    """
    placements = []
    with closing(map_jobs(partial(_level, landscape), members, workers, scheduler)) as levels:
        for (parameters, seed), level in zip(members, levels, strict=True):
            progress(0, "Surveying the ground")
            placements.append(Placement(landscape, parameters, seed, level))
    jobs = ((each.parameters, each.seed, each.level, tile) for each in placements for tile in each.tiles())
    with closing(map_jobs(partial(_tile, landscape), jobs, workers, scheduler)) as results:
        for number, placement in enumerate(placements):

            def pieces(tiles: list[Bounds], number: int = number) -> Iterator[tuple[Mosaic, float]]:
                for index, mosaic in enumerate(islice(results, len(tiles))):
                    progress((number + (index + 1) / len(tiles)) / len(placements), "Placing shrubs")
                    yield mosaic, tiles[index + 1][1] if index + 1 < len(tiles) else np.inf

            yield replace(outline_stream(landscape, placement.parameters), pieces=pieces(placement.tiles()))


def outline_stream(landscape: Landscape, parameters: Parameters) -> ShrubStream:
    """A stream with the size of a generated one but no shrubs yet, to judge a request by."""
    return ShrubStream(
        landscape,
        iter(()),
        expected_count(landscape, parameters),
        parameters.radius + FARTHEST_DRAW * parameters.radius_sd,
        parameters.height + FARTHEST_DRAW * parameters.height_sd,
    )


def _level(landscape: Landscape, member: tuple[Parameters, int]) -> Level:
    return plan_placement(landscape, *member).level


def _tile(landscape: Landscape, job: tuple[Parameters, int, Level, Bounds]) -> Mosaic:
    parameters, seed, level, bounds = job
    return Placement(landscape, parameters, seed, level).shrubs(bounds)
