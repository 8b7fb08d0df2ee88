"""`midstory calibrate`: fit the model to observed plots and say how well it fits."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, get_args

import click

from ..core.atomic import check_writable
from ..core.calibration.fit import Fit, Method, Model
from ..core.calibration.from_settings import calibrate_from_settings
from ..core.calibration.posterior_files import check_posterior_path, write_posterior
from ..core.calibration.problem import typical_window
from ..core.calibration.settings import CalibrationSettings, Covariance, LengthscalePrior, RuleChoice
from ..core.errors import FileError
from ..core.geo.raster_reader import read_raster
from ..core.landscape.covariate import make_covariate
from ..core.plots.reader import read_observations
from ..core.priors.priors import Priors, paper_priors, parameter_label
from ..core.project import Project, load_project, save_project
from .options.common import PATH, center_option, json_option, size_option, workers_option
from .options.flags import given, keep_inputs
from .options.priors import edited_priors
from .output import print_json, print_notes, print_table, progress_bar

MCMC_FLAGS = ("steps", "realisations", "covariance", "augment_lengthscale")


def _choice(choices: object) -> click.Choice:
    return click.Choice(get_args(choices))


@click.command()
@click.argument("files", metavar="OBS...", nargs=-1, required=True, type=PATH)
@size_option
@center_option
@click.option("-o", "--output", type=PATH, required=True, help="The .midstory file to write.")
@click.option("--model", type=_choice(Model), help="extended, the default, adds clumping and spacing.")
@click.option("--method", type=_choice(Method), help="emulator, the default, or the paper's mcmc.")
@click.option("--count-rule", type=_choice(RuleChoice), help="[default: auto]")
@click.option("--priors", metavar="default|paper|FILE", help="A preset, or a project with priors or experts.")
@click.option(
    "--prior", "edits", multiple=True, metavar="NAME=FAMILY(...)", help="Such as radius=normal(1,.2)."
)
@click.option("--fix", "fixes", multiple=True, metavar="NAME=VALUE", help="Hold a parameter at a value.")
@click.option("--covariate", "covariates", multiple=True, type=PATH, help="Infer this raster's weight too.")
@click.option("--steps", type=int, help="mcmc: steps over all four chains [default: 10000].")
@click.option("--realisations", type=int, help="mcmc: plots simulated for each likelihood [default: 25].")
@click.option("--covariance", type=_choice(Covariance), help="mcmc: where it comes from [default: auto].")
@click.option("--augment-lengthscale", type=_choice(LengthscalePrior), help="mcmc: ρ's prior for augmenting.")
@click.option(
    "--augment", nargs=2, type=int, metavar="M K", help="mcmc: M settings × K plots [default: 25 25]."
)
@click.option("--draws", multiple=True, type=PATH, help="Also write the draws, as .csv or as .nc for ArviZ.")
@click.option("--seed", type=int, help="The same seed gives the same fit [default: 0].")
@workers_option
@json_option
def command(files: tuple[Path, ...], output: Path, as_json: bool, **flags: Any) -> None:
    """Fit the model to plots, or to those of a .midstory project, and check the fit."""
    projects = [file for file in files if file.suffix.lower() == ".midstory"]
    tables = [file for file in files if file not in projects]
    if len(projects) > 1:
        raise FileError(projects[1], "is a second project. Calibrate one project at a time.")
    for path in (output, *flags["draws"]):
        check_writable(path)
        keep_inputs(path, [*tables, *flags["covariates"]])
    for path in flags["draws"]:
        check_posterior_path(path)
    project = load_project(projects[0]) if projects else Project()
    added, notes = read_observations(tables, flags["size"], flags["center"])
    print_notes(notes)
    observations = (*project.observations, *added)
    settings = _settings(project.calibration, flags)
    side = typical_window(observations).area ** 0.5
    priors = edited_priors(
        _priors(flags["priors"], project, settings, side), flags["edits"], flags["fixes"], side
    )
    layers = [make_covariate(path.stem, read_raster(path)) for path in flags["covariates"]]
    if not layers and settings.infer_weights and project.landscape:
        layers = list(project.landscape.covariates)
    with progress_bar() as progress:
        fit = calibrate_from_settings(
            observations, settings, priors, layers, progress, workers=flags["workers"]
        )
    parameters = project.parameters if projects else fit.median_parameters()
    changes = {"observations": observations, "priors": priors, "calibration": settings, "fit": fit}
    save_project(replace(project, parameters=parameters, **changes), output)  # type: ignore[arg-type]
    for path in flags["draws"]:
        write_posterior(fit, path)
    if as_json:
        print_json(_outcome(fit) | {"notes": notes})
    else:
        rows = [(parameter_label(name), *interval) for name, interval in fit.summary().items()]
        print_table(("Parameter", "Median", "2.5%", "97.5%"), rows)
        click.echo("\n".join(["", *fit.verdict.sentences, "", f"Saved to {output}"]))


def _settings(saved: CalibrationSettings, flags: dict[str, Any]) -> CalibrationSettings:
    augment = dict(zip(("augment_settings", "augment_realisations"), flags["augment"] or (), strict=False))
    mcmc = replace(saved.mcmc, **given(flags, MCMC_FLAGS), **augment)
    return replace(saved, **given(flags, ("model", "method", "count_rule", "seed")), mcmc=mcmc)


def _priors(choice: str | None, project: Project, settings: CalibrationSettings, side: float) -> Priors:
    if choice in ("default", "paper"):
        return paper_priors(side) if choice == "paper" else Priors()
    source = load_project(choice) if choice else project
    if choice and source.priors is None and not source.workshop.experts:
        raise FileError(choice, "holds no priors and no experts. Choose another project, default or paper.")
    if choice and source.priors is None:
        from ..core.elicitation.pooling import pooled_prior

        return pooled_prior(source.workshop, settings.model)
    return source.priors_for(settings.model)


def _outcome(fit: Fit) -> dict[str, Any]:
    return {
        "parameters": {name: interval._asdict() for name, interval in fit.reported().items()},
        "fixed": fit.priors.fixed,
        "check": {name: asdict(check) | {"inside": check.inside} for name, check in fit.check.items()},
        "verdict": {"grade": fit.verdict.grade, "sentences": fit.verdict.sentences},
        "diagnostics": {name: asdict(diagnostic) for name, diagnostic in fit.diagnostics.items()},
        **{
            key: getattr(fit, key)
            for key in ("model", "method", "count_rule", "seed", "plots", "simulations")
        },
    }
