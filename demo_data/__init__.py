"""Small synthetic files for the demo. None of them is a measurement."""

from pathlib import Path


def demo_path(name: str) -> Path:
    """Where the demo file of that name is installed, such as "synthetic_plots.csv"."""
    return Path(__file__).with_name(name)


def demo_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("synthetic_*"))
