"""Domains of burnt ground, by region and burn period, and the plots that each has or may borrow."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import ParameterError
from .inventory import PostfireData

EVERYWHERE = "All"


class Domain(NamedTuple):
    """The ground of one region that burnt in the years `first` to `last`, which are None where not known."""

    region: str
    first: int | None
    last: int | None


class Samples(NamedTuple):
    """Rows of the inventory. A borrowing sample includes the direct one, and is None where not possible."""

    direct: Ints
    time: Ints | None
    space: Ints | None


class Domains:
    """Each plot's region, latest fire and lag, and each domain's extent as later fires cut into it."""

    def __init__(self, data: PostfireData, period: int) -> None:
        self.data, self.period = data, period
        plots = data.inventory
        self.next_burn = np.full(len(plots.values), np.inf)
        self.burn_year, self.lag = plots.burn_year, plots.lag
        self.region = np.array(plots.region or [EVERYWHERE] * len(plots.values), dtype=object)
        self._extents: dict[tuple[Domain, int], Any] = {}
        if data.regions:
            self.region[:] = ""
            rows, shapes = self._plots_in(data.regions.shapes())
            # Reversed, so that a plot on a border goes to the first of its regions.
            order = np.argsort(-shapes)
            self.region[rows[order]] = np.array(data.regions.labels, dtype=object)[shapes[order]]
        if data.burns:
            self._date_plots()
        elif plots.year is not None and self.burn_year is None and self.lag is not None:
            self.burn_year = plots.year - self.lag
        if plots.year is not None and self.burn_year is not None:
            self.lag = plots.year - self.burn_year

    @cached_property
    def fires(self) -> tuple[Any, Ints]:
        assert self.data.burns
        if not all(
            label.isascii() and label.isdigit() and len(label) == 4 for label in self.data.burns.labels
        ):
            raise ParameterError("A burn perimeter has no year. Label each with one, such as 2005.")
        return self.data.burns.shapes(), np.array([int(label) for label in self.data.burns.labels], np.int64)

    @cached_property
    def _points(self) -> Any:
        import shapely

        plots = self.data.inventory
        if plots.x is None or plots.y is None:
            raise ParameterError(
                "The plots have no positions to place on the map. Add x and y, or lon and lat."
            )
        return shapely.points(plots.x, plots.y)

    def _plots_in(self, shapes: Any) -> tuple[Ints, Ints]:
        import shapely

        found, rows = shapely.STRtree(self._points).query(shapes, "intersects")
        return rows, found

    def _date_plots(self) -> None:
        """Tie each measurement to the latest fire before it, and note the first one after."""
        measured = self.data.inventory.year
        if measured is None:
            raise ParameterError("The plots have no year of measurement, so no lag. Add a year column.")
        shapes, years = self.fires
        rows, fires = self._plots_in(shapes)
        past = years[fires] <= measured[rows]
        self.burn_year = np.full(len(measured), np.nan)
        np.fmax.at(self.burn_year, rows[past], years[fires[past]])
        np.minimum.at(self.next_burn, rows[~past], years[fires[~past]])

    def listed(self) -> list[Domain]:
        """Every domain with a plot or, where the maps say, with burnt ground."""
        years = np.zeros(len(self.region)) if self.burn_year is None else self.burn_year
        pairs = {
            pair for pair in zip(self.region, years.tolist(), strict=True) if pair[0] and pair[1] == pair[1]
        }
        if self.data.burns and self.data.regions:
            import shapely

            regions, fires = shapely.STRtree(self.fires[0]).query(self.data.regions.shapes(), "intersects")
            pairs |= {
                (self.data.regions.labels[a], self.fires[1][b]) for a, b in zip(regions, fires, strict=True)
            }
        starts = {(region, int(year) // self.period * self.period) for region, year in pairs}
        ordered = sorted(
            starts, key=lambda pair: (pair[0].zfill(12) if pair[0].isdigit() else pair[0], pair[1])
        )
        if self.burn_year is None:
            return [Domain(region, None, None) for region, _ in ordered]
        return [Domain(region, first, first + self.period - 1) for region, first in ordered]

    def members(self, domain: Domain) -> Bools:
        """The measurements made in the domain, at any lag."""
        inside = self.region == domain.region
        if self.burn_year is None or domain.first is None or domain.last is None:
            return inside
        return inside & (self.burn_year >= domain.first) & (self.burn_year <= domain.last)

    def samples(self, domain: Domain, lag: int | None, min_lag: int, delta: int, buffer: float) -> Samples:
        own = self.members(domain)
        same_lag, time = np.ones(len(own), np.bool_), None
        if lag is not None and self.lag is not None:
            if self.burn_year is not None:
                own &= (
                    self.next_burn > self.burn_year + lag
                )  # ground that burns again by then has left the domain
            same_lag = self.lag == lag
            time = np.flatnonzero(own & (np.abs(self.lag - lag) <= delta) & (self.lag >= min_lag))
        direct = np.flatnonzero(own & same_lag)
        if self.data.inventory.x is None:
            return Samples(direct, time, None)
        import shapely

        extent = self.extent(domain, lag)
        ground = self._points[own] if extent is None else shapely.get_parts(extent)
        rows = np.flatnonzero(same_lag)
        near = shapely.STRtree(ground).query_nearest(
            self._points[rows], max(buffer, 1e-9), all_matches=False
        )[0]
        return Samples(direct, time, np.union1d(direct, rows[near]))

    def extent(self, domain: Domain, lag: int | None) -> Any:
        """A(d, l): the domain's burns, each less what burnt again within `lag` years. None without maps."""
        import shapely

        unmapped = self.data.inventory.region is not None and not self.data.regions
        if not self.data.burns or unmapped or lag is None or domain.first is None or domain.last is None:
            return None
        shapes, years = self.fires
        own = (years >= domain.first) & (years <= domain.last)
        earlier, later = self._reburns
        cutting = own[earlier] & (years[later] <= years[earlier] + lag)
        key = domain, int(cutting.sum())
        if key not in self._extents:
            regions = self.data.regions
            outline = (
                shapely.union_all(regions.shapes()[np.array(regions.labels) == domain.region])
                if regions
                else None
            )
            left = [
                shapes[fire].difference(shapely.union_all(shapes[later[cutting & (earlier == fire)]]))
                for fire in np.flatnonzero(own)
                if outline is None or outline.intersects(shapes[fire])
            ]
            whole = (
                shapely.union_all(left) if outline is None else shapely.union_all(left).intersection(outline)
            )
            parts = shapely.get_parts(shapely.get_parts(whole))
            self._extents[key] = shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
        return self._extents[key]

    @cached_property
    def _reburns(self) -> tuple[Ints, Ints]:
        """Pairs of an earlier and a later fire that overlap."""
        import shapely

        shapes, years = self.fires
        first, second = shapely.STRtree(shapes).query(shapes, "intersects")
        ordered = years[first] < years[second]
        return first[ordered], second[ordered]

    def lags(self, domain: Domain, min_lag: int) -> list[int | None]:
        """The lags at which the inventory could have measured the domain."""
        if self.lag is None:
            return [None]
        known: Floats = self.lag[self.lag >= min_lag]
        if not len(known):
            return []
        lowest, highest, measured = known.min(), known.max(), self.data.inventory.year
        if measured is not None and domain.first is not None and domain.last is not None:
            lowest, highest = (
                max(lowest, measured.min() - domain.last),
                min(highest, measured.max() - domain.first),
            )
        return list(range(int(lowest), int(highest) + 1))
