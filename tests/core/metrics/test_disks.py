import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from midstory.core.metrics.cell_cover import cell_cover
from midstory.core.metrics.measure import measure, mosaic_cover
from midstory.core.metrics.pairs import BAND_EDGES, PAIR_METRICS, WIDEST_GAP, closest_gaps
from midstory.core.model.observations import Mosaic
from midstory.core.model.parameters import Parameters
from midstory.core.model.placement import generate_plot
from midstory.core.model.window import Window
from midstory.core.plots.reader import read_observations

SQUARE = Window(10, 10)


def mosaic(disks, window=SQUARE):
    return Mosaic(*np.array(disks, dtype=float).reshape(-1, 3).T, window)


def union(plot, grow=0.0):
    return shapely.union_all(shapely.buffer(shapely.points(plot.x, plot.y), plot.r + grow, quad_segs=256))


def topology(shape):
    parts = shapely.get_parts(shape)
    return len(parts), int(shapely.get_num_interior_rings(parts).sum())


def assert_matches_geos(plot):
    found, box = measure(plot), shapely.box(*plot.window.bounds)
    shape = union(plot)
    assert found["cover"] == pytest.approx(shape.intersection(box).area / box.area, abs=2e-5)
    assert found["perimeter"] == pytest.approx(shape.boundary.intersection(box).length, rel=2e-4, abs=0.03)
    # Polygons fall just inside their circles. Where growing them changes nothing, the answer is beyond doubt.
    if topology(union(plot, 1e-4)) == topology(union(plot, 1e-3)):
        assert (found["components"], found["holes"]) == topology(union(plot, 1e-4))


anywhere = st.tuples(st.floats(-1, 11), st.floats(-1, 11), st.floats(0.05, 3))
# Halves and 3-4-5 triangles make disks tangent, nested, identical and concurrent, to each other and the grid.
on_a_lattice = st.tuples(st.integers(0, 20), st.integers(0, 20), st.integers(1, 6)).map(
    lambda d: np.divide(d, 2)
)


@settings(max_examples=120)
@given(st.lists(anywhere, min_size=1, max_size=20) | st.lists(on_a_lattice, min_size=1, max_size=20))
def test_any_disks_match_geos(disks):
    assert_matches_geos(mosaic(disks))


@pytest.mark.parametrize("seed", range(3))
def test_generated_plots_match_geos_on_an_odd_window_far_from_the_origin(seed):
    assert_matches_geos(generate_plot(Parameters(0.9, radius_sd=0.4), Window(23.7, 17.2, 5e5, 4e6), seed))


RING = [(5 + np.cos(a), 5 + np.sin(a)) for a in np.arange(3) * 2 * np.pi / 3]


@pytest.mark.parametrize(
    ("disks", "area", "perimeter", "components", "holes"),
    [
        ([(5, 5, 1)], np.pi, 2 * np.pi, 1, 0),
        ([(4, 5, 1), (6, 5, 1)], 2 * np.pi, 4 * np.pi, 1, 0),
        ([(5, 5, 2), (5.5, 5, 1), (5, 5, 1)], 4 * np.pi, 4 * np.pi, 1, 0),
        ([(5, 5, 2), (6, 5, 1)], 4 * np.pi, 4 * np.pi, 1, 0),
        ([(5, 5, 1)] * 3, np.pi, 2 * np.pi, 1, 0),
        ([(5, 5, 1), (6, 5, 1)] * 2, 4 * np.pi / 3 + 3**0.5 / 2, 8 * np.pi / 3, 1, 0),
        ([(0, 0, 2), (10, 5, 1)], 1.5 * np.pi, 2 * np.pi, 2, 0),
        ([(5, 5, 50)], 100, 0, 1, 0),
        ([(x, y, 1) for x, y in RING], 2 * np.pi + 3 * 3**0.5 / 2, 4 * np.pi, 1, 0),
        ([(x, y, 1) for x in (4, 6) for y in (4, 6)], 4 * np.pi, 8 * np.pi, 1, 1),
        ([], 0, 0, 0, 0),
    ],
    ids=[
        *("one", "tangent", "nested", "tangent inside", "identical", "identical pairs"),
        *("over the edge", "all covered", "three through a point", "ring of tangents", "empty"),
    ],
)
def test_awkward_cases_have_their_closed_forms(disks, area, perimeter, components, holes):
    found = measure(mosaic(disks))
    assert found["cover"] * 100 == pytest.approx(area, abs=1e-7)
    assert found["perimeter"] == pytest.approx(perimeter, abs=1e-4)
    assert (found["components"], found["holes"]) == (components, holes)


@given(st.lists(anywhere | on_a_lattice, min_size=1, max_size=6), st.sampled_from([1.0, 2.5, 3.0]))
def test_each_cell_has_the_area_that_geos_gives(disks, cell):
    plot = mosaic(disks)
    found = cell_cover(plot, cell)
    south, west = np.indices(found.shape) * cell
    cells = shapely.box(west, south, np.minimum(west + cell, 10), np.minimum(south + cell, 10))
    np.testing.assert_allclose(
        found, shapely.area(shapely.intersection(cells, union(plot))) / cell**2, atol=1e-4
    )
    assert mosaic_cover(plot) == pytest.approx(measure(plot)["cover"], abs=1e-7)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("neighbours", ["rook", "queen"])
def test_autocorrelation_matches_pysal(size, neighbours):
    import esda
    from libpysal.weights import lat2W

    plot = generate_plot(Parameters(), Window(30, 18), 1)
    cover, found = cell_cover(plot, size), measure(plot)
    weights = lat2W(*cover.shape, rook=neighbours == "rook")
    assert found[f"moran_{neighbours}_{size}m"] == pytest.approx(esda.Moran(cover, weights, permutations=0).I)
    assert found[f"geary_{neighbours}_{size}m"] == pytest.approx(esda.Geary(cover, weights, permutations=0).C)


def test_grid_and_empirical_metrics():
    plot = generate_plot(Parameters(), Window(30, 30), 2)
    cover, found = cell_cover(plot), measure(plot)
    expected = {
        "grid_sum": cover.sum(),
        "grid_full": (cover > 1 - 1e-7).sum(),
        "grid_empty": (cover < 1e-7).sum(),
        "grid_variance": cover.var(ddof=1),
        "density": plot.count / 900,
        "radius": plot.r.mean(),
        "radius_sd": plot.r.std(ddof=1),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_pairs_match_scipy():
    plot = generate_plot(Parameters(radius_sd=0.3), Window(70, 45), 3)
    distances, found = pdist(np.c_[plot.x, plot.y]), measure(plot)
    np.testing.assert_allclose(
        [found[k] for k in PAIR_METRICS], np.histogram(distances, BAND_EDGES)[0], atol=1
    )
    first, second = np.triu_indices(plot.count, 1)
    gaps = distances / (plot.r[first] + plot.r[second])
    assert found["deep_overlaps"] == pytest.approx((gaps < 0.5).sum() / (gaps < 1).sum())
    least = np.full(plot.count, WIDEST_GAP)
    np.minimum.at(least, np.r_[first, second], np.r_[gaps, gaps])
    np.testing.assert_allclose(
        sorted(closest_gaps(plot.x.copy(), plot.y.copy(), plot.r.copy())), sorted(least)
    )


def test_santa_fe_has_its_published_values(reference_data):
    [plot], _ = read_observations(reference_data / "mosaics" / "santa_fe.csv", (30, 30))
    found = measure(plot)
    assert found["cover"] == pytest.approx(0.386646, abs=1e-6)
    assert found["perimeter"] == pytest.approx(513.380, abs=1e-3)
    assert (found["components"], found["holes"]) == (47, 11)
