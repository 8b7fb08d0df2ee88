"""The Calibrate page's state: the choices and priors, and the calibration as it runs."""

from dataclasses import dataclass, replace
from typing import Any

import param

from ...core.calibration.fit import Fit
from ...core.calibration.from_settings import calibrate_from_settings
from ...core.calibration.gallery import gallery
from ...core.calibration.problem import model_priors, typical_window
from ...core.calibration.working_scale import Values
from ...core.landscape.covariate import Covariate
from ...core.model.observations import Mosaic
from ...core.model.window import Window
from ...core.priors.distribution import Distribution, Family
from ...core.priors.priors import Priors, paper_priors
from ...core.progress import Progress
from ..shell.jobs import Job, Live
from ..shell.state import Part, State
from ..shell.use_fit import use_fit

PICTURES = 4
PRIOR_DRAWS = 4000


@dataclass(frozen=True)
class Pictures:
    """Draws and layouts from the priors in force, and layouts from the fit."""

    prior: Values
    from_prior: list[Mosaic]
    from_fit: list[Mosaic]


class CalibrateState(Part):
    calibration = param.Parameter(doc="The `CalibrationSettings`.")
    interim = param.Parameter(doc="Draws of the posterior as it stands, while a calibration runs.")
    pictures = param.Parameter()
    edited = param.String(default="density", doc="The parameter whose prior is open for editing.")

    saved = ("calibration",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.job, self.drawing = Job(state, heavy=True), Live(state)

    @property
    def window(self) -> Window:
        return typical_window(self.state.observations)

    @property
    def covariates(self) -> tuple[Covariate, ...]:
        landscape = self.state.project().landscape if self.calibration.infer_weights else None
        return landscape.covariates if landscape else ()

    @property
    def priors(self) -> Priors:
        """The priors that a run would use now."""
        model, names = self.calibration.model, [layer.name for layer in self.covariates]
        return model_priors(self.state.project().priors_for(model), model, self.window, names)

    def choose(self, **changes: Any) -> None:
        self.calibration = replace(self.calibration, **changes)

    def choose_mcmc(self, **changes: Any) -> None:
        self.choose(mcmc=replace(self.calibration.mcmc, **changes))

    def use_default_priors(self) -> None:
        self.state.priors = None

    def use_paper_priors(self) -> None:
        self.state.priors = paper_priors(self.window.area**0.5)

    def set_prior(self, prior: Distribution) -> None:
        changed = self.state.project().priors_for(self.calibration.model).replacing(self.edited, prior)
        model_priors(changed, self.calibration.model, self.window).draw(10)  # refuses an impossible pairing
        self.state.priors = changed

    def set_family(self, family: Family) -> None:
        """Change the edited prior's family, keeping roughly its middle and spread."""
        old = self.priors
        if self.edited in old.fixed:
            old = model_priors(Priors(), "extended", self.window, [layer.name for layer in self.covariates])
        self.set_prior(
            Distribution.like(family, old.draw(PRIOR_DRAWS)[self.edited], old.marginals[self.edited])
        )

    def refresh_pictures(self) -> None:
        priors, fit, window = self.priors, self.state.fit, self.window

        def work() -> Pictures:
            drawn = {k: v for k, v in priors.draw(PRIOR_DRAWS).items() if k not in priors.fixed}
            return Pictures(
                drawn, gallery(priors, window, PICTURES), gallery(fit, fit.window, PICTURES) if fit else []
            )

        self.drawing.request(work, lambda pictures: self.param.update(pictures=pictures))

    def run(self) -> None:
        observations, settings, layers = self.state.observations, self.calibration, self.covariates
        priors = self.priors

        def show(draws: Values) -> None:
            self.job.post(lambda: self.param.update(interim=draws))

        def work(progress: Progress) -> Fit:
            return calibrate_from_settings(observations, settings, priors, layers, progress, on_update=show)

        self.interim = None
        self.job.start(work, lambda fit: self.state.param.update(fit=fit), "Calibrating")

    def use_fit(self) -> None:
        use_fit(self.state)
        self.state.page = "Tune"
        self.state.notify("The sliders now hold the fit's medians. Landscape fills a burn unit with them.")
