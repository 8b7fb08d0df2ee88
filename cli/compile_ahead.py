"""A first run compiles on two cores: a second process takes the kernels that the command will need later.

numba compiles one kernel at a time in a process. The two share the disk cache, and `core/compiled.py` has
each wait for a kernel that the other has begun. Tiny cases give the helper the real types.
"""

import atexit
import os
import subprocess
import sys
import threading
from contextlib import suppress

import click
import numpy as np
from numba.core import event

from ..core.model.observations import Mosaic
from ..core.model.window import Window
from ..core.threads import core_count

NOTICE = "Compiling for this computer, which happens only the first time. Later runs are much quicker."


def _plot() -> Mosaic:
    places = np.arange(1.0, 10.0)
    return Mosaic(places, places[::-1], np.ones(9), Window(10, 10))


def _cells() -> None:
    from ..core.metrics.cell_cover import sweep

    sweep(np.zeros((0, 9)), 1.0, 1.0)


def _patterns() -> None:
    from ..core.metrics.grid import GRID_METRICS, grid_statistics
    from ..core.metrics.pairs import PAIR_METRICS, pair_counts

    pair_counts(np.zeros(1), np.zeros(1), np.zeros(len(PAIR_METRICS)))
    grid_statistics(np.zeros((6, 6)), 6, 6, np.zeros(len(GRID_METRICS)))


def _cover() -> None:
    from ..core.metrics.measure import mosaic_cover

    mosaic_cover(_plot())


def _measures() -> None:
    from ..core.metrics.measure import measure

    measure(_plot())


def _layout() -> None:
    from ..core.model.parameters import Parameters
    from ..core.model.placement import generate_plot

    generate_plot(Parameters(), Window(10, 10))


def _spacing() -> None:
    from ..core.model.spacing import jumps, settle_in_place

    shrubs, bounds = (
        (np.ones(1), np.ones(1), np.ones(1), np.ones(1, np.uint64), np.ones(1)),
        _plot().window.bounds,
    )
    ground, waiting = settle_in_place(shrubs, 0.5, bounds)
    jumps(ground, shrubs, waiting, 1, 1.0, 0.5, bounds)


def _simulation() -> None:
    from ..core.calibration.bands import metric_bands
    from ..core.model.parameters import Parameters

    metric_bands(_plot(), Parameters(), 2)


# In the order of need, leaving to the command itself what it needs first.
AHEAD = {
    "serve": (_layout, _cells, _patterns, _measures, _spacing, _simulation),
    "extract": (_cover,),
    "metrics": (_patterns,),
    "calibrate": (_spacing, _layout, _simulation),
    "generate": (_cover,),
    "report": (_layout, _spacing),
}


class FirstCompile(event.Listener):
    """Hears real compilation only, so a command whose kernels are cached says nothing and starts nothing."""

    def __init__(self, command: str) -> None:
        self._command, self._heard = command, False
        event.register("numba:compile", self)

    def on_start(self, _: event.Event) -> None:
        if self._heard:
            return
        self._heard = True
        click.echo(NOTICE, err=True)
        if self._command in AHEAD and core_count() > 1:
            with suppress(OSError):  # the command then compiles everything itself
                _start_helper(self._command)

    def on_end(self, _: event.Event) -> None:
        pass


def _start_helper(command: str) -> None:
    # -P keeps the user's folder off the path, where a file of theirs could stand in for a library.
    words = [sys.executable, "-P", "-m", __name__, command, str(os.getpid())]
    helper = subprocess.Popen(
        words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    atexit.register(helper.kill)
    threading.Thread(target=helper.wait, daemon=True).start()


def _end_with(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        psutil.Process(parent).wait()
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=(int(sys.argv[2]),), daemon=True).start()
    for case in AHEAD[sys.argv[1]]:
        case()
