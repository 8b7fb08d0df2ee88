"""Writing and reading a burn unit's disk table, beside pandas on the same rows."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import report, seconds

from midstory.core.model.observations import Mosaic
from midstory.core.model.window import Window
from midstory.core.plots.disk_table import write_disks
from midstory.core.plots.reader import read_observations

ROWS = 2_500_000


def main() -> None:
    window = Window(3162, 3162, 400_000, 3_950_000, "EPSG:32613")
    x, y, r, h = np.random.default_rng(0).uniform(0.01, 1, (4, ROWS))
    layout = Mosaic(window.x0 + x * window.width, window.y0 + y * window.height, r, window, h)
    frame = pd.DataFrame({name: getattr(layout, name) for name in "xyrh"})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "layout.csv"
        theirs = seconds(lambda: frame[: ROWS // 10].to_csv(path, index=False), 1) * 10
        ours = seconds(lambda: write_disks(layout, path))
        report(f"write {ROWS:,} shrubs", f"{ours:.2f} s (pandas, four columns, from a tenth: {theirs:.1f} s)")
        report("size of the file", f"{path.stat().st_size / ROWS:.0f} bytes a shrub")
        ours, theirs = seconds(lambda: read_observations(path)), seconds(lambda: pd.read_csv(path))
        report("read and check them", f"{ours:.1f} s (pandas, no checks: {theirs:.1f} s)")


if __name__ == "__main__":
    main()
