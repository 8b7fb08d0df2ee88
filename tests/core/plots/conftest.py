import pytest

from midstory.core.plots.reader import read_observations


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read a file that holds `data`."""
    folder = tmp_path_factory.mktemp("observations")

    def read_(data, *arguments, name="field.csv", **choices):
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_observations(folder / name, *arguments, **choices)

    return read_
