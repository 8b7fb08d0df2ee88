"""What is needed to get the same numbers again."""

import platform
from dataclasses import asdict
from importlib.metadata import version

import numpy as np
from markupsafe import Markup

from ...core.calibration.fit import Fit, is_stale
from ...core.calibration.problem import model_priors
from ...core.priors.priors import STAND_PRIOR
from ...core.progress import Progress
from ...core.project import Project
from ..shell.markup import join
from .blocks import block, facts, paragraph, parameter_facts, short_facts

LIBRARIES = ("midstory", "numpy", "scipy", "numba")
FILE = "PROJECT.midstory"
CHANGED = (
    "The project's plots, priors or settings have changed since the fit, so calibrating it now gives another "
    "result. The fit's own priors are listed under Calibration, and its settings are below."
)


def repeat_section(project: Project, progress: Progress) -> Markup:
    versions = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    settings = {
        "Made with": f"{versions}, Python {platform.python_version()}",
        "Layout seed": str(project.seed),
    }
    commands = [f"midstory report {FILE} -o report.html"]
    if project.fit:
        settings |= _fit_facts(project.fit)
        commands.insert(0, _calibrate_command(project.fit))
    if project.landscape:
        flags = f"--use {project.landscape_uses} --seed {project.seed}"
        commands.insert(-1, f"midstory generate --from {FILE} {flags} -o layout.csv")
        if project.prescription.steps:
            commands[-2] = commands[-2].replace(" -o ", " --untreated -o ")
            commands.insert(-1, f"midstory treat {FILE} -o treated.csv")
        if project.export.is_whole_run:
            commands.insert(
                -1, f"midstory generate --from {FILE} {flags} --format {project.export.format} -o run"
            )
    return join(
        [
            paragraph(
                "Keep the project file with this report. It holds the plots, judgements, priors, layers and "
                f"seeds, and opening it gives the same numbers. With that file in place of {FILE}:"
            ),
            Markup("<pre>{}</pre>").format("\n".join(commands)),
            paragraph(CHANGED * _has_changed(project), "warning"),
            facts(settings),
            block("The sliders", short_facts(parameter_facts(project.parameters, project.units))),
        ]
    )


def _has_changed(project: Project) -> bool:
    fit, settings = project.fit, project.calibration
    if fit is None:
        return False
    now, then = (
        model_priors(project.priors_for(fit.model), fit.model, fit.window, list(fit.weights())),
        fit.priors,
    )
    joints = [np.empty(0) if priors.joint is None else priors.joint.means for priors in (now, then)]
    return is_stale(fit, project.observations) or not (
        {"stand_sd": STAND_PRIOR} | now.marginals == {"stand_sd": STAND_PRIOR} | then.marginals
        and now.radius_family in ("auto", then.family)
        and np.array_equal(joints[0], joints[1])
        and settings.count_rule in ("auto", fit.count_rule)
        and fit.settings in ({}, asdict(settings.mcmc))
    )


def _fit_facts(fit: Fit) -> dict[str, str]:
    more = "".join(f", {name.replace('_', ' ')} {value}" for name, value in fit.settings.items())
    return {
        "Calibration": f"{fit.model} model, {fit.method} method{more}, {fit.count_rule} count rule",
        "Calibration seed": str(fit.seed),
        "Plots fitted": str(fit.plots),
        "Plots simulated": f"{fit.simulations:,}",
    }


def _calibrate_command(fit: Fit) -> str:
    flags = f"--model {fit.model} --method {fit.method} --seed {fit.seed} --radius-family {fit.priors.family}"
    if fit.sampling.is_low or fit.sampling.seen_share is not None:
        flags += f" --scans {'disks' if fit.sampling.seen_share is None else 'seen'}"
    return f"midstory calibrate {FILE} {flags} -o refit.midstory"
