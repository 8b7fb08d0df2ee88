from dataclasses import replace

from midstory.core.model.observations import Mosaic
from midstory.core.model.window import Window
from midstory.core.scan.edits import Disk, DiskEdit, apply_edits, disk_at

PLOT = Mosaic([2, 5, 8], [2, 5, 8], [1, 2, 1], Window(10, 10), [1, 2, 4])
EDITS = [DiskEdit(old=Disk(2, 2, 1)), DiskEdit(Disk(5, 5, 2), Disk(5, 5, 1.5)), DiskEdit(new=Disk(1, 9, 0.5))]


def test_delete_resize_and_add():
    edited = apply_edits(PLOT, EDITS)
    assert (edited.x.tolist(), edited.r.tolist(), edited.h.tolist()) == ([5, 8, 1], [1.5, 1, 0.5], [2, 4, 3])


def test_edits_outlive_a_refit_that_shifts_disks_or_finds_the_added_one():
    refitted = Mosaic([2.1, 5.2, 8, 1.05], [2, 5, 8, 9], [1.1, 1.9, 1, 0.5], PLOT.window)
    assert apply_edits(refitted, EDITS).r.tolist() == [1.5, 1, 0.5]


def test_an_edit_outside_a_moved_plot_has_no_effect():
    moved = replace(PLOT.select([2]), window=Window(4, 4, 6, 6))
    assert apply_edits(moved, EDITS).x.tolist() == [8]


def test_the_disk_under_a_point():
    assert [disk_at(PLOT, *place) for place in ((6, 6), (8.2, 8), (9, 1))] == [1, 2, None]
