"""The results of the three companion methods."""

from markupsafe import Markup

from ...core.fire.study import CAVEAT
from ...core.progress import Progress
from ...core.project import Project
from ..markup import bullets, join
from ..plots import tool_results
from ..units import LENGTH, number
from .pieces import block, facts, paragraph


def hidden_section(project: Project, progress: Progress) -> Markup:
    result, units = project.hidden, project.units
    if result is None:
        return Markup()
    source = f"From {len(result.areas):,} detected crowns" + (
        f" in {result.crowns.name}" * bool(result.crowns.name)
    )
    return join(
        [
            paragraph(f"{source}, allowing for small plants that hide under large ones."),
            tool_results.hidden_figures(result, units),
            *(paragraph(warning, "warning") for warning in result.warnings),
            tool_results.hidden_fits(result, units),
            paragraph(" ".join(result.notes), "hint"),
        ]
    )


def spread_section(project: Project, progress: Progress) -> Markup:
    study, units = project.spread, project.units
    if study is None or not study.outcomes:
        return Markup()
    setup = study.setup
    settings = {
        "Spread radius": LENGTH.text(setup.radius, units)
        if isinstance(setup.radius, float | int)
        else "from a map",
        "New seats from each seat": number(study.outcomes[0].mean_seats),
        "Model": f"order {setup.order}, {setup.steps} steps, seed {setup.seed}",
    }
    return paragraph(CAVEAT, "info") + tool_results.spread_table(study.outcomes, units) + facts(settings)


def postfire_section(project: Project, progress: Progress) -> Markup:
    study, units = project.postfire, project.units
    if study is None or not study.rows:
        return Markup()
    chosen = study.chosen(project.postfire_choice)
    negative = "An estimate of the MSE is a difference, and can come out negative. It is shown as it is."
    return join(
        [
            block(
                tool_results.postfire_title(chosen, units),
                tool_results.postfire_estimates(study, chosen, units),
            ),
            block("Errors averaged over each region", errors)
            if (errors := tool_results.postfire_errors(study, units))
            else "",
            paragraph(negative * study.has_negative_mse, "hint"),
            bullets(study.notes),
        ]
    )
