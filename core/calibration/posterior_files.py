"""Writing a posterior's draws for other programs."""

from pathlib import Path

import numpy as np

from ..atomic import atomic_path
from ..errors import FileError
from ..paths import PathName
from ..tables.writer import write_csv
from .fit import Fit
from .samplers.diagnostics import import_arviz


def check_posterior_path(path: PathName) -> None:
    if Path(path).suffix.lower() not in (".csv", ".nc"):
        raise FileError(path, "draws are written as CSV or NetCDF. End the name with .csv or .nc.")


def write_posterior(fit: Fit, path: PathName) -> None:
    """Write the draws as a `.csv` table, or as a `.nc` file that `arviz.from_netcdf` opens."""
    check_posterior_path(path)
    draws = fit.draws | fit.height_draws
    if Path(path).suffix.lower() == ".csv":
        chains, length = next(iter(fit.draws.values())).shape
        places = np.divmod(np.arange(chains * length), length)
        columns = [values.ravel().tolist() for values in (*places, *draws.values())]
        write_csv(path, ("chain", "draw", *draws), zip(*columns, strict=True))
        return
    data = import_arviz().from_dict(posterior={k.replace("/", "_"): v for k, v in draws.items()})
    about = {key: str(getattr(fit, key)) for key in ("model", "method", "count_rule", "seed")}
    data.posterior.attrs |= about | {f"fixed_{name}": value for name, value in fit.priors.fixed.items()}
    with atomic_path(path) as scratch:
        data.to_netcdf(str(scratch))
