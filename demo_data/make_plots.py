"""Synthetic plots of disks, drawn from the model at known parameters, as a table and as a project."""

from dataclasses import replace
from pathlib import Path

from ..core.model.parameters import Parameters
from ..core.model.placement import generate_plot
from ..core.model.window import Window
from ..core.plots.disk_table import write_disks
from ..core.plots.reader import read_observations
from ..core.project import Project, save_project

TRUTH = Parameters(density=0.18, lengthscale=2.5, radius=0.85, radius_sd=0.22, amplitude=4.0, spacing=0.35)


def make(folder: Path) -> None:
    plots = [
        replace(generate_plot(TRUTH, Window(30, 30), 100 + k), name=f"Synthetic {k}") for k in range(1, 7)
    ]
    write_disks(plots, folder / "synthetic_plots.csv")
    observations, _ = read_observations(folder / "synthetic_plots.csv")
    save_project(Project(title="Demo", observations=observations), folder / "synthetic_project.midstory")
