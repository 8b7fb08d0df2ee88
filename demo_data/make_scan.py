"""The demo scan: a virtual scan of a known scene, beside the true disks of that scene."""

from dataclasses import replace
from pathlib import Path

from ..core.model.parameters import Parameters
from ..core.model.placement import generate_plot
from ..core.model.window import Window
from ..core.plots.disk_table import write_disks
from ..core.scan.virtual.scanner import scan_scene, write_las
from ..core.scan.virtual.scene import Scene

SHRUBS = Parameters(density=0.11, lengthscale=3, radius=0.9, radius_sd=0.22, amplitude=3, spacing=0.75)
PLOT = Window(30, 30)


def make(folder: Path) -> None:
    truth = replace(generate_plot(SHRUBS, PLOT, seed=7), name="synthetic_scan_truth")
    scans = scan_scene(Scene(truth, slope=12, trees=11, seed=7), step=0.5)
    # Cut square about the plot, so that the default plot is the true one.
    around = Window(PLOT.width + 6, PLOT.height + 6, -3, -3)
    write_las((scan[:, around.contains(scan[0], scan[1])] for scan in scans), folder / "synthetic_scan.laz")
    write_disks(truth, folder / "synthetic_scan_truth.csv")
