"""`midstory generate`: fill a plot or a burn unit with shrubs."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..core.calibration.ensemble import ORIGINS, ParameterSource, Use, ZoneSource
from ..core.errors import ParameterError
from ..core.export.export import export_landscape, member_paths
from ..core.export.options import ExportOptions
from ..core.export.quicfire.existing import grids_domain
from ..core.export.record import Record, read_record, record_path
from ..core.export.restore import raster_folders, restore_landscape
from ..core.export.simulation import Simulation
from ..core.geo.file_kinds import is_raster
from ..core.geo.frames import Frame
from ..core.landscape.domain import coverage_notes, with_domain
from ..core.landscape.landscape import Landscape
from ..core.landscape.member import Member
from ..core.landscape.strata import strata
from ..core.landscape.summary import Summary, landscape_density_for_cover, summarise
from ..core.landscape.terrain import DERIVED
from ..core.landscape.tiles import plan_placement, shrub_doubts
from ..core.landscape.treatment.prescription import Prescription
from ..core.model.observations import Transect
from ..core.model.parameters import DESCRIPTIONS, Parameters
from ..core.model.sizes import FAMILIES
from ..core.model.window import Window
from ..core.progress import Progress
from .options import layers, treatment, zones
from .options.common import PATH, json_option, seed_option, size_option, workers_option
from .options.export import chosen_options, export_options, outcome, print_outcome, relative_folders
from .options.flags import given, keep_inputs
from .options.fuel import scaled_from
from .output import print_json, print_notes, progress_bar

if TYPE_CHECKING:
    from ..core.elicitation.workshop import Workshop

PLOT = Window(30, 30)
# An ensemble is scaled to a measured load by the mean of this many of its layouts, so that they still differ.
LOAD_LAYOUTS = 20


@dataclass
class Start:
    """What a project or a record gives, before the flags are laid over it."""

    source: ParameterSource = field(default_factory=ParameterSource)
    seed: int = 0
    landscape: Landscape | None = None
    plot: Window = PLOT
    options: ExportOptions = field(default_factory=ExportOptions)
    origin: str = ""
    folders: list[Path] = field(default_factory=list)
    weights: dict[str, float] = field(default_factory=dict)
    zone_sources: dict[str, ZoneSource] = field(default_factory=dict)
    workshop: "Workshop | None" = None
    prescription: Prescription | None = None


def model_options(command: Callable[..., None]) -> Callable[..., None]:
    for kind, label in reversed(DERIVED.items()):
        command = click.option(f"--{kind}", type=float, metavar="WEIGHT", help=f"{label}, from --terrain.")(
            command
        )
    for name, about in reversed(DESCRIPTIONS.items()):
        words = about.title + (f", {about.unit}" if about.unit else "")
        text = f"{words} [default: {getattr(Parameters, name)}]."
        command = click.option(f"--{name.replace('_', '-')}", type=float, help=text)(command)
    return command


@click.command(cls=treatment.Prescribing, epilog=treatment.STEP_HELP)
@click.option("--from", "project", type=PATH, help="Draw parameters from this fit or project.")
@click.option("--use", type=click.Choice(list(ORIGINS)), help="Which part of it [default: fit, if any].")
@click.option("--again", type=PATH, help="Make an earlier export again, from its .json record.")
@size_option
@click.option("--origin", nargs=2, type=float, metavar="X Y", help="The south-west corner of --size.")
@click.option("--crs", help="The coordinate system of --origin, such as EPSG:32613.")
@layers.boundary_option
@click.option("--cover", type=float, help="Solve for the density that gives this cover, such as 0.3.")
@click.option("--count-rule", type=click.Choice(["fixed", "thinned"]), help="[default: fixed]")
@click.option("--radius-family", type=click.Choice(list(FAMILIES)), help="Of radii [default: normal].")
@model_options
@layers.terrain_option
@layers.terrain_units_option
@layers.covariate_option
@layers.exclude_option
@layers.avoid_option
@click.option(
    "--weights", type=click.Choice(["drawn", "median"]), help="A fit's covariate weights, for each layout."
)
@zones.zones_option
@zones.zone_option
@treatment.treatment_options
@click.option("--untreated", is_flag=True, help="Leave out the prescription of the project or record.")
@click.option("--ensemble", type=int, default=1, metavar="N", help="Write N layouts, each its own draw.")
@seed_option
@workers_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@export_options
@json_option
def command(output: Path, as_json: bool, **flags: Any) -> None:
    """Generate a shrub layout, as CSV, GeoPackage or GeoTIFF, or for QUIC-Fire, FDS or LANL Trees."""
    start = _start(flags)
    if flags["again"] and not output.suffix:
        flags["format"] = flags["format"] or start.options.format
    options = chosen_options(flags | {"output": output}, start.options)
    rasters = layers.raster_paths(flags["covariates"], flags["terrain"])
    shapes = [each.path for each in (*flags["exclusions"], *flags["avoided"], flags["boundary"]) if each]
    named = [*treatment.treatment_inputs(flags), *([flags["zones"].path] if flags["zones"] else [])]
    keep_inputs(output, [flags["project"], flags["again"], *rasters, *shapes, *named])
    if flags["merge"] and start.landscape is None and not (flags["size"] or flags["boundary"]):
        start.landscape = Landscape(grids_domain(flags["merge"], options))
    landscape = _landscape(start, flags, rasters, shapes)
    landscape, source = _zoned(start, flags, landscape, options)
    prescription, landscape = treatment.chosen_prescription(
        flags, landscape, _earlier(start, flags, landscape)
    )
    canopies = [path for path in treatment.treatment_inputs(flags) if is_raster(path)]
    folders = relative_folders(
        [*start.folders, *(each.parent for each in rasters + canopies)], output, options
    )
    with progress_bar() as progress:
        members = _members(start, source, flags, landscape, progress)
        print_notes(shrub_doubts(strata(members[0].ground(landscape), members[0].parameters)))
        if flags.get("load") is not None:
            loads = [_summary(landscape, each, options).load for each in members[:LOAD_LAYOUTS]]
            landscape, options = scaled_from(sum(loads) / len(loads), flags["load"], landscape, options)
        records = export_landscape(
            landscape, members, output, options, merge=flags["merge"], progress=progress,
            record=Record(landscape.window, origin=start.origin, folders=folders),
            workers=flags["workers"], scheduler=flags["scheduler"], prescription=prescription,
        )  # fmt: skip
    by_zone = _summary(landscape, members[0], options) if landscape.zones else None
    written = list(zip(records, member_paths(output, len(records)), strict=True))
    if as_json:
        layouts = [
            outcome(record, path) | {"weights": {each.name: each.weight for each in record.covariates}}
            for record, path in written
        ]
        totals = {
            "count": sum(each.count for each in records),
            "mass_kg": sum(each.mass_kg for each in records),
        }
        ground = {"window": asdict(landscape.window), "area_m2": landscape.allowed.area}
        ground |= zones.zones_outcome(by_zone) if by_zone else {}
        print_json(layouts[0] | totals | ground | {"layouts": layouts})
    else:
        for each in written:
            print_outcome(*each)
        if by_zone:
            first, untreated = " of the first layout" * (len(members) > 1), ", untreated" * bool(prescription)
            click.echo(f"Zones{first}{untreated}:")
            zones.print_zones(by_zone)


def _start(flags: dict[str, Any]) -> Start:
    if flags["again"] and flags["project"]:
        raise ParameterError("--again and --from each give the parameters. Choose one.")
    if flags["again"]:
        return _recorded(flags["again"])
    if flags["use"] and not flags["project"]:
        raise ParameterError("--use picks a part of a project. Give the project with --from.")
    return _saved(flags["project"], flags["use"]) if flags["project"] else Start()


def _saved(path: Path, use: Use | None) -> Start:
    from ..core.project import load_project

    project = load_project(path)
    if use is None:
        use = "fit" if project.fit else "priors" if project.priors else "sliders"
        print_notes(
            [] if project.fit else [f"{path.name} holds no fit, so parameters come from {ORIGINS[use]}."]
        )
    weights = project.fit.weights() if project.fit and use in ("fit", "median") else {}
    landscape = project.landscape and project.landscape.with_weights(weights)
    source = ParameterSource(project.parameters, use, project.fit, project.priors)
    plots = [each.window for each in project.observations if not isinstance(each, Transect)]
    origin = f"{ORIGINS[use]} in {path.name}"
    sources = {
        name: replace(each, use="median") if use == "median" and each.use == "fit" else each
        for name, each in project.zone_sources.items()
    }
    return Start(
        source, project.seed, landscape, [*plots, PLOT][0], project.export, origin, [path.parent], weights,
        sources, project.workshop, project.prescription,
    )  # fmt: skip


def _recorded(path: Path) -> Start:
    path = path if path.suffix.lower() == ".json" else record_path(path)
    record = read_record(path)
    if record.parameters is None or record.seed is None:
        raise ParameterError(
            f"{path.name} records shrubs from {record.origin}, not generated ones. Export that."
        )
    if record.version != Record(record.window).version:
        print_notes([f"{path.name} was written by Midstory {record.version}, whose layouts may differ."])
    if record.merged_into:
        print_notes([f"That export was added to {record.merged_into}. Give --merge to add this one too."])
    folders = raster_folders(record, path.parent)
    least = record.shape[0] if record.format in ("quicfire", "trees") else 1
    options = ExportOptions(
        record.format, record.template, record.cell, least, record.simulation or Simulation()
    )
    landscape, source = restore_landscape(record, folders), ParameterSource(record.parameters)
    return Start(
        source,
        record.seed,
        landscape,
        record.window,
        options,
        record.origin,
        folders,
        prescription=record.prescription,
    )


def _landscape(start: Start, flags: dict[str, Any], rasters: list[Path], shapes: list[Path]) -> Landscape:
    placing = [flags[name] for name in ("size", "origin", "crs", "boundary")]
    landscape = start.landscape
    if any(placing) or landscape is None:
        if landscape is not None:
            but = ", but for its zones" * bool(landscape.zones)
            print_notes([f"A new domain was given, so the saved landscape and its layers are not used{but}."])
        masks = [path for path in shapes if is_raster(path)]
        landscape = layers.choose_domain(*placing, rasters=rasters + masks)  # type: ignore[misc]
        if landscape is None and flags["zones"]:
            landscape = zones.zoned_domain(flags["zones"])
        if landscape and start.landscape and start.landscape.zones:
            saved = Landscape(start.landscape.window, zones=start.landscape.zones)
            landscape = with_domain(saved, landscape.window, landscape.boundary)
    if landscape is None:
        landscape = Landscape(start.plot)
        size = f"{start.plot.width:g} × {start.plot.height:g} m"
        print_notes([f"No size or boundary was given, so one plot of {size} is filled."])
    covariates = [
        replace(each, number=start.weights.get(each.path.stem)) if each.number is None else each
        for each in flags["covariates"]
    ]
    others = given(flags, ("exclusions", "avoided", "terrain", "terrain_units"))
    landscape = layers.add_layers(landscape, covariates=covariates, **others, derived=given(flags, DERIVED))
    for name in start.weights.keys() - {each.name for each in landscape.covariates}:
        print_notes([f"The fit has a weight for {name}. Give that raster with --covariate to use it."])
    landscape = zones.add_zones(landscape, flags["zones"])
    print_notes(coverage_notes(landscape))
    return landscape


def _zoned(
    start: Start, flags: dict[str, Any], landscape: Landscape, options: ExportOptions
) -> tuple[Landscape, ParameterSource]:
    """The zones as --zone sets them, and where they and the unit get their parameters."""
    source, sources = start.source, start.zone_sources
    if flags["zone_settings"]:
        unit = replace(source.sliders, **given(flags, zones.MODEL_SETTINGS)), options.template
        landscape, sources = zones.set_zones(landscape, sources, flags["zone_settings"], unit, start.workshop)
    if flags["weights"]:
        if not start.weights:
            raise ParameterError("--weights is for a fit that has covariate weights. Give one with --from.")
        source = replace(source, draws_weights=flags["weights"] == "drawn")
    elif start.weights and source.use == "fit" and flags["ensemble"] > 1 and not source.weights(0):
        print_notes(["This fit keeps its median weights, as when it was saved. --weights drawn draws them."])
    return landscape, source.with_zones(landscape, sources)


def _earlier(start: Start, flags: dict[str, Any], landscape: Landscape) -> Prescription | None:
    """The prescription of the project or the record, on this ground."""
    if flags["untreated"] or flags["prescription"] or not (start.prescription and start.prescription.steps):
        return None
    steps = " ".join(each.words for each in start.prescription.steps)
    print_notes([f"The saved prescription is carried out; --untreated leaves it out. {steps}"])
    return start.prescription.moved(
        Frame.of((start.landscape or landscape).window), Frame.of(landscape.window)
    )


def _summary(landscape: Landscape, member: Member, options: ExportOptions) -> Summary:
    return summarise(
        plan_placement(member.ground(landscape), member.parameters, member.seed), options.template
    )


def _members(
    start: Start, source: ParameterSource, flags: dict[str, Any], landscape: Landscape, progress: Progress
) -> list[Member]:
    seed_given = (
        click.get_current_context().get_parameter_source("seed") != click.core.ParameterSource.DEFAULT
    )
    changes, cover = given(flags, zones.MODEL_SETTINGS), flags["cover"]
    if cover is not None:
        if "density" in changes:
            raise ParameterError("--cover sets the density. Give one or the other.")
        if not 0 < cover < 1:
            raise ParameterError(f"--cover is {cover:g}. Give a share between 0 and 1, such as 0.3 for 30%.")
        changes["density"] = 0.0  # the old density must not rule out a new spacing
    stated = {each.path.stem for each in flags["covariates"] if each.number is not None}
    stated |= {DERIVED[kind] for kind in given(flags, DERIVED)}
    members = []
    for member in source.members(flags["ensemble"], flags["seed"] if seed_given else start.seed):
        weights = {name: value for name, value in member.weights.items() if name not in stated}
        member = member._replace(parameters=replace(member.parameters, **changes), weights=weights)
        if cover is not None:
            ground, parameters = member.ground(landscape), member.parameters
            density = landscape_density_for_cover(ground, parameters, cover, member.seed, progress)
            member = member._replace(parameters=replace(parameters, density=density))
        members.append(member)
    return members
