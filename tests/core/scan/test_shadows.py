import numpy as np

from midstory.core.model.seen import Cell


def test_the_opening_in_which_the_tripod_stands_is_no_shrub(site, extract):
    place, angles = site(), np.arange(7) * 2 * np.pi / 7
    place.disks = np.column_stack([10 + 1.7 * np.cos(angles), 10 + 1.7 * np.sin(angles), [[0.9, 1.8]] * 7])
    ground = place.ground(400)
    ground = ground[:, np.hypot(ground[0] - 10, ground[1] - 10) > 0.85]
    plot = extract(place.on_slope([ground, place.shrubs()], relief=0), scanner=(10, 10)).mosaic
    row, column = int(10 * (10 - plot.window.y0)), int(10 * (10 - plot.window.x0))
    assert (plot.seen.cells[row - 3 : row + 4, column - 3 : column + 4] == Cell.OPEN).all()
    assert plot.count >= 5 and np.hypot(plot.x - 10, plot.y - 10).min() > 1
