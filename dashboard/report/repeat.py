"""What is needed to get the same numbers again."""

import platform
from importlib.metadata import version

from markupsafe import Markup

from ...core.calibration.fit import Fit
from ...core.progress import Progress
from ...core.project import Project
from ..markup import join
from .data import parameter_facts
from .pieces import block, facts, paragraph

LIBRARIES = ("midstory", "numpy", "scipy", "numba")
FILE = "PROJECT.midstory"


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
    return join(
        [
            paragraph(
                "Keep the project file with this report. It holds the plots, judgements, priors, layers and "
                f"seeds, and opening it gives the same numbers. With that file in place of {FILE}:"
            ),
            Markup("<pre>{}</pre>").format("\n".join(commands)),
            facts(settings),
            block("The sliders", facts(parameter_facts(project.parameters, project.units))),
        ]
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
    flags = f"--model {fit.model} --method {fit.method} --seed {fit.seed}"
    return f"midstory calibrate {FILE} {flags} -o refit.midstory"
